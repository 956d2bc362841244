import { type Channel, readFully, type Source, type WaitOptions, XioError } from "@x/channel";
import { FEXTRA } from "./bgzf/header";
import { hasBytes } from "./format";
import { GZIP_MAGIC } from "./gzip/format";
import { FORMATS, type FormatName } from "./table";

const HEAD_BYTES = 4096;
/** Enough for every magic number, and few enough not to hold up a slow stream. */
const LEAST_HEAD_BYTES = 64;

const ascii = (text: string): number[] => Array.from(text, (character) => character.charCodeAt(0));

/** Formats that would otherwise be read as meaningless lines. */
function foreignFormat(head: Uint8Array): string | undefined {
  const known: [name: string, magic: string][] = [
    ["a zip archive", "PK\x03\x04"],
    ["a zip archive", "PK\x05\x06"],
    ["a zip archive", "PK\x07\x08"],
    ["a 7z archive", "7z\xbc\xaf\x27\x1c"],
    ["a rar archive", "Rar!\x1a\x07"],
    ["a Parquet file", "PAR1\x15"],
    ["a compress (.Z) file", "\x1f\x9d"],
    ["an lzip file", "LZIP\x01"],
    ["an lzop file", "\x89LZO\0\r\n"],
    ["an lzma file", "\x5d\0\0\x80\0"],
    ["a framed Snappy (.sz) file", "\xff\x06\0\0sNaPpY"],
  ];
  return known.find(([, magic]) => hasBytes(head, ascii(magic)))?.[0];
}

/**
 * The format of data that starts with `head`, by its magic bytes, and by the extension of `name` only
 * for formats that have none. Throws `ERR_UNSUPPORTED` for zip, 7z, rar, Parquet and the like.
 */
export function detectFormat(head: Uint8Array, name = ""): FormatName {
  const foreign = foreignFormat(head);
  if (foreign) {
    const message = `this is ${foreign}, which xio does not read; unpack it first, or read its bytes with --format plain (format: "plain")`;
    throw new XioError("ERR_UNSUPPORTED", message);
  }
  const start = head.subarray(0, HEAD_BYTES);
  return FORMATS.find((format) => format.detect(start, name.toLowerCase()))?.name ?? "plain";
}

/** The first bytes of a source, for `detectFormat`. */
export async function readSourceHead(source: Source, options?: WaitOptions): Promise<Uint8Array> {
  const head = new Uint8Array(Math.min(source.size, HEAD_BYTES));
  await readFully(source, head, 0, options);
  return head;
}

/** Whether so few bytes already tell the format, so that a slow stream need not send more. */
function isTelling(head: Uint8Array): boolean {
  // Without an extra field, gzip is not BGZF.
  if (hasBytes(head, GZIP_MAGIC)) return head.length > 3 && !(head[3] & FEXTRA);
  if (head.at(-1) !== 0x0a) return false;
  // A line of printable text starts no format. Only zlib, after its "x", could look like UTF-8 beyond ASCII.
  const isPrintable = head.every(
    (byte) => byte >= 0x09 && byte !== 0x1f && (byte < 0x7f || head[0] !== 0x78),
  );
  return isPrintable && !new TextDecoder().decode(head).includes("\ufffd");
}

/**
 * Takes the first bytes of a channel, for `detectFormat`. `rest` is the channel after them. If a read
 * fails after some bytes, `rest` fails in its place, so that those bytes are delivered first.
 */
export async function readChannelHead(
  channel: Channel,
  { signal, bufferSize = 65536 }: WaitOptions & { bufferSize?: number } = {},
): Promise<{ head: Uint8Array; rest: Channel }> {
  const buffer = new Uint8Array(bufferSize + LEAST_HEAD_BYTES);
  let head = buffer.subarray(0, 0);
  const ending = (read: () => Promise<null>): Channel => ({ read, close: () => channel.close() });
  try {
    while (head.length < LEAST_HEAD_BYTES && !isTelling(head)) {
      const count = await channel.read(buffer.subarray(head.length, head.length + bufferSize), { signal });
      if (count === null) return { head, rest: ending(async () => null) };
      head = buffer.subarray(0, head.length + count);
    }
  } catch (error) {
    if (head.length === 0 || signal?.aborted) throw error;
    return { head, rest: ending(() => Promise.reject(error)) };
  }
  return { head, rest: channel };
}
