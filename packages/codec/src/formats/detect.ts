import { type Channel, readFully, type Source, type WaitOptions, XioError } from "@x/channel";
import { option, remedy } from "@x/channel/internal";
import { FOREIGN_NAMINGS, type ForeignFormat, foreignFormatOf } from "../lookalikes/foreign";
import { standInError, standInFor } from "../lookalikes/stand-ins";
import { FEXTRA } from "./bgzf/header";
import { hasBytes } from "./format";
import { GZIP_MAGIC } from "./gzip/format";
import { plain } from "./plain/format";
import { FORMATS, type FormatName } from "./table";

const HEAD_BYTES = 4096;
/** Enough for every magic number, and few enough not to hold up a slow stream. */
const LEAST_HEAD_BYTES = 64;

/** The error for a format that xio knows of and does not read. That for a zip has `isZip`, so that a caller who reads zips can say more. */
export function foreignError({ title, isZip }: ForeignFormat): XioError {
  const error = new XioError("ERR_UNSUPPORTED", `this is ${title}, which xio does not read`, {
    remedy: remedy`unpack or convert it first, or read its bytes with ${option("format", "plain")}`,
  });
  return isZip ? Object.assign(error, { isZip }) : error;
}

let namings: typeof FOREIGN_NAMINGS | undefined;

/** What people and other tools call the compression that a file's name promises, if it does. */
export function compressionNamedBy(name: string | undefined): string | undefined {
  namings ??= [...FORMATS.flatMap(({ naming }) => naming ?? []), ...FOREIGN_NAMINGS];
  const lowerName = name?.toLowerCase() ?? "";
  return namings.find(({ ending }) => ending.test(lowerName))?.title;
}

/** A format without magic bytes would take any other data for damage, and say no more than that. */
function checkNamedFormat(head: Uint8Array, name: string): void {
  const named = FORMATS.find(({ isKnownByName, naming }) => isKnownByName && naming?.ending.test(name));
  if (!named?.naming) return;
  const foreign = foreignFormatOf(head);
  if (foreign) throw foreignError(foreign);
  // Hadoop writes an empty file as a few zeros.
  const standIn = head.length >= LEAST_HEAD_BYTES ? standInFor(name, head) : undefined;
  if (standIn) throw standInError(named.naming.title, standIn);
}

/**
 * The format of data that starts with `head`, by its magic bytes, and by the extension of `name` only
 * for formats that have none. Throws `ERR_UNSUPPORTED` for zip, 7z, rar, Parquet and the like.
 */
export function detectFormat(head: Uint8Array, name = ""): FormatName {
  const [start, lowerName] = [head.subarray(0, HEAD_BYTES), name.toLowerCase()];
  const foreign = foreignFormatOf(start);
  if (foreign?.refusesBytes) throw foreignError(foreign);
  const format = FORMATS.find((candidate) => candidate.detect(start, lowerName)) ?? plain;
  if (format.isKnownByName) checkNamedFormat(start, lowerName);
  return format.name;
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
