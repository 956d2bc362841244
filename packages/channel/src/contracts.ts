/** Options of any call that waits. */
export interface WaitOptions {
  /** Rejects the call with the signal's reason. */
  signal?: AbortSignal;
}

/** Which file a source reads, and which version of it. */
export interface SourceIdentity {
  /** Tells this file from any other. It may be a hash, and never holds a secret. */
  readonly key: string;
  /** Changes whenever the content does: an ETag, or a modification time. */
  readonly version: string;
}

/**
 * Items that can be read at any position. A source has no cursor, and is safe to use concurrently.
 * Any object with `size`, `readAt` and `close` is one; the other members are hints.
 */
export interface Source<A = Uint8Array> {
  /** The number of items, which never changes. */
  readonly size: number;
  /** Fills `into` from `position` and returns the count, which is short only at the end. */
  readAt(into: A, position: number, options?: WaitOptions): Promise<number>;
  /** Frees what the source holds. It may be called twice. */
  close(): Promise<void>;

  /** A path or an address without its secrets, for messages and for the file's extension. */
  readonly name?: string;
  /** Absent when the file's version can't be told. */
  readonly identity?: SourceIdentity;
  /** True when each read costs a round trip, so that a cache pays. */
  readonly remote?: boolean;
  /** The largest gap between two ranges that is cheaper to read than to skip. */
  readonly mergeGap?: number;
  /** The largest read that merging ranges may make. */
  readonly maxRead?: number;
  /** Reads `[start, end)` in order, where the source does that better than repeated `readAt`. */
  channel?(start: number, end: number): Channel<A>;
  /** Rejects with `ERR_SOURCE_CHANGED` if what was read may be a mix of two versions. */
  assertUnchanged?(): Promise<void>;
}

/** Items that are read in order, by one reader that waits for each call. */
export interface Channel<A = Uint8Array> {
  /** Reads at least one item, unless `into` is empty, and returns the count; null at the end. */
  read(into: A, options?: WaitOptions): Promise<number | null>;
  /** Frees what the channel holds, at its end or before. It may be called twice. */
  close(): Promise<void>;
}

/** Where bytes go, in order, from one writer that waits for each call. */
export interface Sink {
  /** Takes all the bytes. They are borrowed until the promise settles: copy what must be kept. */
  write(bytes: Uint8Array): Promise<void>;
  /** Completes the output. */
  close(): Promise<void>;
  /** Gives up instead of closing, and discards the output where that is possible. */
  abort?(reason?: unknown): Promise<void>;
}
