import { constants, createBrotliDecompress } from "node:zlib";
import type { BrotliEvent, BrotliStream } from "./stream";

/** Each chunk of output costs a trip to libuv's threads. */
const OUTPUT_BYTES = 256 * 1024;

export const hasBrotli = (): boolean => typeof createBrotliDecompress === "function";

export function startBrotli(): BrotliStream {
  const decoder = createBrotliDecompress({
    chunkSize: OUTPUT_BYTES,
    params: { [constants.BROTLI_DECODER_PARAM_LARGE_WINDOW]: 1 },
  });
  let given = 0;
  let state: "hungry" | "busy" | "ended" | NodeJS.ErrnoException = "hungry";
  let wake = (): void => {};
  const become = (next: typeof state): void => {
    if (state === "hungry" || state === "busy") state = next;
    wake();
  };
  decoder.on("readable", () => wake());
  decoder.on("end", () => become("ended"));
  decoder.on("error", become);

  return {
    async next(): Promise<BrotliEvent> {
      for (;;) {
        const bytes: Uint8Array | null = decoder.read();
        if (bytes) return { kind: "output", bytes };
        if (state === "hungry") return { kind: "needs-input" };
        if (state === "ended") return { kind: "end", trailing: given - decoder.bytesWritten };
        if (state !== "busy") {
          return state.code === "Z_BUF_ERROR"
            ? { kind: "cut-off" }
            : { kind: "damaged", detail: state.message };
        }
        await new Promise<void>((resolve) => (wake = resolve));
      }
    },
    give(bytes) {
      become("busy");
      if (!bytes) return void decoder.end();
      given += bytes.length;
      // `bytesWritten` counts the input that was used. Some is left only at the stream's end.
      decoder.write(bytes, (error) => become(error ?? (decoder.bytesWritten < given ? "ended" : "hungry")));
    },
    close: () => void decoder.destroy(),
  };
}
