import { closedError } from "@x/channel/internal";
import type { DecodedPiece } from "../decoded/contract";
import type { BlockRead, InternalFile } from "../decoded/internal-contract";
import type { Whole } from "./contract";

/** It stands apart, because V8 takes longer to make a generator function than a small file takes to read. */
async function* allOf(
  { bytes, checks }: Whole,
  size: number,
  checkOpen: (signal?: AbortSignal) => void,
  { signal, onProgress, onChecked }: BlockRead,
): AsyncGenerator<DecodedPiece, void, void> {
  checkOpen(signal);
  if (bytes.length > 0) yield { bytes, block: 0, storedUpTo: size };
  checkOpen(signal);
  onProgress?.({ stored: size, total: size, decoded: bytes.length });
  onChecked?.(checks);
}

/** The same file, whose head and whose reads from start to end come from bytes that are decoded already. */
export function withWhole(file: InternalFile, whole: Whole): InternalFile {
  const { bytes } = whole;
  const size = file.storedSize ?? 0;
  let isClosed = false;

  function checkOpen(signal: AbortSignal | undefined): void {
    if (isClosed) throw closedError("the file");
    signal?.throwIfAborted();
  }

  function close(): Promise<void> {
    if (!isClosed) whole.release();
    isClosed = true;
    return file.close();
  }

  return {
    ...file,
    blocks(options = {}) {
      const isWhole = !options.start && options.end === undefined && !options.trim;
      return isWhole ? allOf(whole, size, checkOpen, options) : file.blocks(options);
    },
    async head(length, options) {
      checkOpen(options?.signal);
      return new Uint8Array(bytes.subarray(0, length));
    },
    close,
    [Symbol.asyncDispose]: close,
  };
}
