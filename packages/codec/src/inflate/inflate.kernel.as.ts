// Inflate (RFC 1951) that can pause at any symbol, stop at block ends, and start from a bit and a window. It can
// also work in two stages, of which the first needs no window: see `ahead/`.
import { crc32, prepareCrc32 } from "../checksum/crc32.as";
import { copySequences } from "./ahead/copy.as";
import { copyStored, expectHeader, isLastBlock, Phase, phase, readBlockHeader } from "./blocks.as";
import { INPUT, INPUT_SLACK, LITERALS, OUTPUT, OUTPUT_LIMIT, PAGES, SEQUENCES, WINDOW } from "./layout.as";
import { prepareMatches } from "./matches.as";
import { place, Status } from "./state.as";
import { decodeSymbols } from "./symbols.as";
import { prepareMeanings } from "./tables.as";

export { findBlock } from "./ahead/find.as";
export { literalsEnd, sequencesEnd, tokenizeBlock } from "./ahead/tokenize.as";
export { findableBlocks } from "./blocks.as";
export { CHUNK_CAPACITY, INPUT, INPUT_CAPACITY, LITERALS, OUTPUT, SEQUENCES } from "./layout.as";

/** The address at which the output of the last `inflate` or `copyTokens` starts. */
export let outputStart: usize = 0;
/** The CRC-32 of the stream's output so far. */
export let crc: u32 = 0;

if (__heap_base > INPUT) unreachable();
memory.grow(PAGES - memory.size());
prepareCrc32(false);
prepareMatches();
prepareMeanings();

/** Starts a stream at a block header, after `windowLength` bytes that the caller put at `OUTPUT`. */
export function begin(windowLength: usize, crcSoFar: u32): void {
  place().out = OUTPUT + windowLength;
  expectHeader();
  crc = crcSoFar;
}

/** Tells how many bytes the caller put at `INPUT`. */
export function setInput(length: u32): void {
  memory.fill(INPUT + length, 0, INPUT_SLACK);
  place().endBit = length << 3;
}

export function bitPosition(): u32 {
  return place().bit;
}

export function outputEnd(): usize {
  return place().out;
}

function decodeBlocks(stopBit: u32): Status {
  while (true) {
    let status = phase === Phase.Header ? readBlockHeader() : Status.Going;
    if (status === Status.Going) status = phase === Phase.Stored ? copyStored(OUTPUT_LIMIT) : decodeSymbols();
    if (status !== Status.BlockEnd) return status;
    expectHeader();
    if (isLastBlock) return Status.StreamEnd;
    if (place().bit >= stopBit) return Status.BlockEnd;
  }
}

/** Makes room, if need be, by dropping all output but the window. */
function beginOutput(): void {
  const at = place();
  if (at.out >= OUTPUT_LIMIT) {
    memory.copy(OUTPUT, at.out - WINDOW, WINDOW);
    at.out = OUTPUT + WINDOW;
  }
  outputStart = at.out;
}

/** Decodes from input bit `bit` on, no further than the first block end in or after `stopBit`. */
export function inflate(bit: u32, stopBit: u32): Status {
  const at = place();
  beginOutput();
  at.bit = bit;
  const status = bit > at.endBit ? Status.NeedsInput : decodeBlocks(stopBit);
  crc = crc32(crc, outputStart, at.out - outputStart);
  return status;
}

/** Chooses where in the tokens, which the caller put at `SEQUENCES` and `LITERALS`, `copyTokens` starts. */
export function seekTokens(sequences: usize, literals: usize): void {
  place().sequence = SEQUENCES + sequences;
  place().literal = LITERALS + literals;
}

/** The second stage: turns tokens into output, up to that offset in the sequences. A fault leaves no output. */
export function copyTokens(sequences: usize): Status {
  const at = place();
  beginOutput();
  const status = copySequences(SEQUENCES + sequences);
  if (status === Status.BadDistance) at.out = outputStart;
  crc = crc32(crc, outputStart, at.out - outputStart);
  return status;
}

/** Reads the header at `bit`, so that `inflate` can go on from any symbol of that block. */
export function enterBlock(bit: u32): void {
  place().bit = bit;
  readBlockHeader();
}
