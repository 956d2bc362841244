// Decodes the blocks of a zstd frame (RFC 8878, section 3.1.1.2), one a call. The caller reads the
// headers, and must begin a new frame after any fault.
import {
  append,
  appendLastLiterals,
  appendRun,
  execute,
  openBlock,
  preparePatterns,
  resetHistory,
  useLiterals,
  written,
} from "./history.as";
import { prepareWeights } from "./huffman-table.as";
import { BATCH, HISTORY, INPUT, SEQUENCES } from "./layout.as";
import {
  forgetHuffmanTable,
  literalsEnd,
  literalsStart,
  readLiterals,
  sectionEnd,
  useHuffmanTable,
} from "./literals.as";
import { prepareRepeats, resetRepeats } from "./repeats.as";
import { forgetSequenceTables, prepareCodes, restoreSequenceTables } from "./sequence-tables.as";
import { decodeBatch, openSequences, sequencesLeft } from "./sequences.as";
import { Status } from "./status.as";
import { executeTokens, makeTokens } from "./tokens.as";
import { addToHash, resetHash } from "./xxh64.as";

export { isLapFull } from "./history.as";
export { HISTORY, INPUT, TOKENS } from "./layout.as";
export { checksum } from "./xxh64.as";

enum BlockType {
  Raw = 0,
  Run = 1,
  /** Not a type of the format: a compressed block whose tokens lie at `TOKENS`. */
  Tokenized = 3,
}

let hashing = false;

memory.grow(<i32>(HISTORY >> 16) + 1 - memory.size());
prepareCodes();
prepareWeights();
prepareRepeats();
preparePatterns();

/** `window` is at most 2 GiB. */
export function beginFrame(window: usize, hasChecksum: bool): void {
  hashing = hasChecksum;
  resetHistory(window);
  resetHash();
  resetRepeats();
  forgetTables();
}

export function forgetTables(): void {
  forgetHuffmanTable();
  forgetSequenceTables();
}

/** Takes the Huffman table into use that the `size` bytes at `INPUT` start with. */
export function restoreHuffmanTable(size: usize): void {
  useHuffmanTable(INPUT, INPUT + size);
}

/** The same for the tables of a sequences section, from its byte of modes on. */
export function restoreTables(size: usize): void {
  restoreSequenceTables(INPUT, INPUT + size);
}

/** Makes the tokens of the compressed block at `INPUT`, at `TOKENS`. Gives their length, or 0 if it can't. */
export function tokenize(size: usize): usize {
  return makeTokens(INPUT + size);
}

function decompress(end: usize): Status {
  let status = readLiterals(end);
  if (status !== Status.Ok) return status;
  useLiterals(literalsStart);
  status = openSequences(sectionEnd, end);
  while (status === Status.Ok && sequencesLeft > 0) {
    const count = min(sequencesLeft, BATCH);
    status = decodeBatch(SEQUENCES, count) ? execute(SEQUENCES, count) : Status.BadSequences;
  }
  return status === Status.Ok ? appendLastLiterals(literalsEnd) : status;
}

/**
 * Decodes the block at `INPUT` (or `TOKENS`), with the `size` of its header, to at most `most` bytes. Both are at
 * most 128 KiB. Gives the number of bytes, or a `Status` negated.
 */
export function decodeBlock(type: BlockType, size: usize, most: usize): i32 {
  if (!openBlock(most)) return -Status.NoMemory;
  const start = written;
  let status: Status;
  if (type === BlockType.Raw) status = append(INPUT, size);
  else if (type === BlockType.Run) status = appendRun(load<u8>(INPUT), size);
  else if (type === BlockType.Tokenized) status = executeTokens();
  else status = decompress(INPUT + size);
  if (status !== Status.Ok) return -status;
  if (hashing) addToHash(HISTORY + start, HISTORY + written);
  return <i32>(written - start);
}
