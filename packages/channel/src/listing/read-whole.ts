import { XioError } from "../error";
import type { OpenedLocation } from "../location";
import { readFully } from "../reading/read-fully";

const CHUNK_BYTES = 64 * 1024;
/** A file that is listed as small can decode to any length, and some of the kernel's have no end. */
const MOST_BYTES = 2 ** 30;

/** All the bytes of what was opened, which is then closed. */
export async function readWhole(input: OpenedLocation, signal?: AbortSignal): Promise<Uint8Array> {
  if ("channel" in input) {
    const { channel } = input;
    const buffer = new Uint8Array(CHUNK_BYTES);
    return joinChunks(async () => {
      const count = await channel.read(buffer, { signal });
      return count === null ? null : buffer.slice(0, count);
    }).finally(() => channel.close());
  }
  const { source } = input;
  try {
    const bytes = new Uint8Array(source.size);
    await readFully(source, bytes, 0, { signal });
    await source.assertUnchanged?.();
    return bytes;
  } finally {
    await source.close();
  }
}

/** Joins the chunks that `next` gives before null, in a new buffer. Rejects with `ERR_LIMIT` beyond `most`. */
export async function joinChunks(
  next: () => Promise<Uint8Array | null>,
  most = MOST_BYTES,
): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for (let chunk = await next(); chunk; chunk = await next()) {
    length += chunk.length;
    if (length > most) throw new XioError("ERR_LIMIT", `Over ${most} bytes came, too many to hold at once`);
    chunks.push(chunk);
  }
  const bytes = new Uint8Array(length);
  let filled = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, filled);
    filled += chunk.length;
  }
  return bytes;
}
