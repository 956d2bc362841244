/** What a `BrotliStream` has to say. `trailing` counts the bytes that it was given after the stream's end. */
export type BrotliEvent =
  | { readonly kind: "output"; readonly bytes: Uint8Array }
  | { readonly kind: "needs-input" }
  | { readonly kind: "end"; readonly trailing: number }
  | { readonly kind: "cut-off" }
  | { readonly kind: "damaged"; readonly detail: string };

/** The runtime's decoder for one stream, in the shape that Node and browsers have in common. */
export interface BrotliStream {
  /** Decodes on until there is something to say. It never rejects. */
  next(): Promise<BrotliEvent>;
  /** After `needs-input`: takes over the next bytes, or null at the end of the data. */
  give(bytes: Uint8Array | null): void;
  close(): void;
}
