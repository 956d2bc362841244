// A zip may have foreign bytes around it, such as a program that unpacks it. But if a zip that holds another is cut
// off, the last end record is the inner zip's, and the rest of the outer zip looks like such bytes.
import { XioError } from "@x/channel";
import { type DirectoryPlace, severalPartsError } from "./end-record";
import {
  DIRECTORY_ENTRY_SIGNATURE,
  LOCAL_HEADER_SIGNATURE,
  SIGNATURE_BYTES,
  SPLIT_MARKER,
  UNSPLIT_MARKER,
  uint32,
} from "./fields";
import { localHeaderLength } from "./local-header";
import type { Tail } from "./tail";

/** How far before an inner zip the header of the member that holds it is looked for. */
const HEADER_SEARCH_BYTES = 32 * 1024;
/** Deflate leaves data that it can't shrink as it is, after a block header of this size (RFC 1951, 3.2.4). */
const STORED_BLOCK_HEADER_BYTES = 5;

/** Where the first local header is, if `head` starts with one or with a marker and one. */
function firstHeaderIn(head: Uint8Array): number | undefined {
  const at = [SPLIT_MARKER, UNSPLIT_MARKER].includes(uint32(head, 0)) ? SIGNATURE_BYTES : 0;
  return uint32(head, at) === LOCAL_HEADER_SIGNATURE ? at : undefined;
}

const readHead = (tail: Tail): Promise<Uint8Array> => tail.read(0, 2 * SIGNATURE_BYTES);

/** Whether the data of some member starts at `position`. */
async function followsLocalHeader(tail: Tail, position: number): Promise<boolean> {
  const length = Math.min(position, HEADER_SEARCH_BYTES);
  const before = await tail.read(position - length, length);
  return before.some((_, at) => {
    if (uint32(before, at) !== LOCAL_HEADER_SIGNATURE) return false;
    const gap = length - at - localHeaderLength(before, at);
    return gap === 0 || gap === STORED_BLOCK_HEADER_BYTES;
  });
}

function isMemberRecord(bytes: Uint8Array, at: number): boolean {
  const signature = uint32(bytes, at);
  return signature === LOCAL_HEADER_SIGNATURE || signature === DIRECTORY_ENTRY_SIGNATURE;
}

async function isPartOfAnother(tail: Tail, { shift, zipEnd, members }: DirectoryPlace): Promise<boolean> {
  const after = tail.bytes.subarray(zipEnd - tail.start);
  // Offsets that count from the start of the file can't be those of an inner zip.
  if (shift === 0) return isMemberRecord(after, 0);
  // Any signature followed by zeros passes for an empty zip, so for one of those the bytes before it count too.
  const foreign = members === 0 ? tail.bytes : after;
  if (foreign.some((_, at) => isMemberRecord(foreign, at))) return true;
  const firstHeader = firstHeaderIn(await readHead(tail));
  return (firstHeader !== undefined && firstHeader < shift) || followsLocalHeader(tail, shift);
}

/** Throws if the directory that was found covers only some of the file's members. */
export async function checkSurroundings(tail: Tail, place: DirectoryPlace): Promise<void> {
  if (!(await isPartOfAnother(tail, place))) return;
  if (place.shift > 0 && place.shift % 2 ** 32 === 0) {
    throw new XioError(
      "ERR_UNSUPPORTED",
      "this zip is larger than 4 GiB but was written without zip64, so its offsets have overflowed",
    );
  }
  throw new XioError(
    "ERR_TRUNCATED",
    `the zip is cut off, or several are joined: its last directory covers only bytes ${place.shift}-${place.zipEnd}, and there are members outside those`,
  );
}

/** The error for a file that has no end record. */
export async function missingEndError(tail: Tail): Promise<XioError> {
  if (uint32(await readHead(tail), 0) === SPLIT_MARKER)
    return severalPartsError("this is the first part of a zip, or it is cut off");
  return new XioError("ERR_TRUNCATED", "the zip is cut off, or this is no zip: it has no end record");
}
