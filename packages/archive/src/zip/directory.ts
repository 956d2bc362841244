import { checkMemberCount, checkSize, LARGEST_DIRECTORY } from "../limits";
import { describeMember } from "../members/names";
import type { DirectoryPlace } from "./end-record";
import { type Entry, entryLength, LONGEST_ENTRY, parseEntry } from "./entry";
import { corruptZip, DIRECTORY_ENTRY_SIGNATURE, FULL_16, uint32 } from "./fields";
import { LOCAL_HEADER_BYTES } from "./local-header";
import { nameOf } from "./metadata";
import type { Tail } from "./tail";

/** A directory is fetched in steps that grow, so that memory is taken only for one that has proved real so far. */
const FIRST_STEP_BYTES = 4 * 2 ** 20;
const GROWTH = 4;

/** An entry, and the bytes of the source that its member may take. */
export interface PlacedEntry {
  readonly entry: Entry;
  /** Where its local header starts. */
  readonly start: number;
  /** Where the next member starts, or the directory. */
  readonly limit: number;
}

/** The entries in the order of their members. They are kept as bytes, and parsed when they are asked for. */
export interface Directory {
  readonly length: number;
  at(index: number): PlacedEntry;
}

/** The entries of a directory, found but not parsed. */
interface RawEntries {
  readonly bytes: Uint8Array;
  /** Where each entry starts in `bytes`. */
  readonly positions: number[];
  /** Whether the entries reach the end records. */
  readonly fillsDirectory: boolean;
}

/** Takes entries for as long as there are any, whatever number the end record states. */
async function findEntries(tail: Tail, { start, end }: DirectoryPlace): Promise<RawEntries> {
  const size = end - start;
  const positions: number[] = [];
  let bytes = new Uint8Array(0);
  let at = 0;
  while (at < size) {
    if (bytes.length < Math.min(size, at + LONGEST_ENTRY)) {
      const grown = new Uint8Array(Math.min(size, Math.max(FIRST_STEP_BYTES, GROWTH * bytes.length)));
      grown.set(bytes);
      await tail.fill(grown.subarray(bytes.length), start + bytes.length);
      bytes = grown;
    }
    if (uint32(bytes, at) !== DIRECTORY_ENTRY_SIGNATURE) break;
    checkMemberCount(positions.push(at));
    at += entryLength(bytes, at);
  }
  if (at > size) throw corruptZip("the last entry of the directory runs past its end");
  return { bytes, positions, fillsDirectory: at === size };
}

function checkEntryCount(
  { positions: { length }, fillsDirectory }: RawEntries,
  { members, isZip64 }: DirectoryPlace,
): void {
  // Writers without zip64 let a count of over 65,535 wrap around, or stop it there.
  const hasOverflowed = length > FULL_16 && (members === length % 2 ** 16 || members === FULL_16);
  if (length === members || (hasOverflowed && fillsDirectory && !isZip64)) return;
  throw corruptZip(`its directory has ${length} entries, but its end record says ${members}`);
}

/** Few directories are out of order, so most are spared the sorting. */
function inStoredOrder({ bytes, positions }: RawEntries): { positions: Uint32Array; offsets: Float64Array } {
  const offsets = Float64Array.from(positions, (at) => parseEntry(bytes, at).offset);
  if (offsets.every((offset, i) => i === 0 || offsets[i - 1] <= offset))
    return { positions: Uint32Array.from(positions), offsets };
  const order = Uint32Array.from(positions.keys()).sort((a, b) => offsets[a] - offsets[b]);
  return { positions: order.map((i) => positions[i]), offsets: offsets.sort() };
}

/** Members that share bytes can make a small zip unpack to any size. */
function checkOverlaps(directory: Directory): void {
  for (let index = 0; index < directory.length; index++) {
    const { entry, start, limit } = directory.at(index);
    if (start + LOCAL_HEADER_BYTES + entry.storedSize <= limit) continue;
    const isLast = index === directory.length - 1;
    const other = isLast ? "the directory" : describeMember(nameOf(directory.at(index + 1).entry));
    throw corruptZip(`${describeMember(nameOf(entry))} overlaps ${other}`);
  }
}

export async function readDirectory(tail: Tail, place: DirectoryPlace): Promise<Directory> {
  checkMemberCount(place.members);
  checkSize("the directory of the zip", place.end - place.start, LARGEST_DIRECTORY);
  const entries = await findEntries(tail, place);
  checkEntryCount(entries, place);
  const { bytes } = entries;
  const { positions, offsets } = inStoredOrder(entries);
  const directory: Directory = {
    length: positions.length,
    at: (index) => ({
      entry: parseEntry(bytes, positions[index]),
      start: place.shift + offsets[index],
      limit: index + 1 < offsets.length ? place.shift + offsets[index + 1] : place.start,
    }),
  };
  checkOverlaps(directory);
  return directory;
}
