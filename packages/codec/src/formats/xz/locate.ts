// Finds blocks by the indexes, going from the end of the file back through every stream.
import { XioError } from "@x/channel";
import type { Input } from "../../engine/input";
import type { Steps } from "../../engine/steps";
import type { BlockLister } from "../format";
import { demand, paddingAfter } from "./fields";
import {
  NO_BLOCKS,
  parseFooter,
  readIndex,
  readStreamHeader,
  type Sizes,
  STREAM_FOOTER,
  STREAM_HEADER,
  type Tally,
  tallied,
} from "./stream";

/** How far before a position a read begins, so that small streams do not cost a read each. */
const LOOK_BACK = 60 * 1024;

/** A block, with what is needed to go on decoding its stream from there. */
export interface Place {
  readonly block: number;
  readonly check: number;
  /** Of the blocks before it in its stream. */
  readonly tally: Tally;
}

/** The first block in or after each end of a split, where there is one. */
export interface Places {
  first?: Place;
  next?: Place;
}

interface Stream {
  readonly start: number;
  readonly check: number;
  readonly blocks: Sizes[];
}

const padded = ({ stored }: Sizes): number => stored + paddingAfter(stored);

/** Moves to `position`, and lends at least `count` bytes from there. */
function* goBack(input: Input, position: number, count: number): Steps<Uint8Array> {
  input.seek(position);
  if (input.available < count) {
    input.seek(Math.max(0, position - LOOK_BACK));
    yield* demand(input, position - input.position + count);
    input.seek(position);
  }
  return input.view;
}

/** The stream that ends, with its padding, at `position`. */
function* streamBefore(input: Input, position: number): Steps<Stream | undefined> {
  let footerAt = position - STREAM_FOOTER;
  // A footer's last byte is not zero.
  while (footerAt > 0 && (yield* goBack(input, footerAt, STREAM_FOOTER))[STREAM_FOOTER - 1] === 0)
    footerAt -= 4;
  const footer = footerAt > 0 ? parseFooter(input.view) : undefined;
  if (!footer || footer.indexSize > footerAt) return undefined;

  const blocks: Sizes[] = [];
  let start = footerAt - footer.indexSize - STREAM_HEADER;
  yield* goBack(input, footerAt - footer.indexSize, 1);
  yield* readIndex(input, (sizes) => {
    start -= padded(sizes);
    if (start >= 0) blocks.push(sizes);
  });
  if (input.position !== footerAt || start < 0) return undefined;
  yield* goBack(input, start, STREAM_HEADER);
  return (yield* readStreamHeader(input)) === footer.check
    ? { start, check: footer.check, blocks }
    : undefined;
}

function placeIn({ start, check, blocks }: Stream, position: number): Place | undefined {
  let block = start + STREAM_HEADER;
  let tally = NO_BLOCKS;
  for (const sizes of blocks) {
    if (block >= position) return { block, check, tally };
    block += padded(sizes);
    tally = tallied(tally, sizes);
  }
  return undefined;
}

/** Shows `visit` each stream and where it ends, the last one first. False unless they chain back to the first byte. */
function* visitStreams(
  input: Input,
  size: number,
  visit: (stream: Stream, end: number) => void,
): Steps<boolean> {
  if (size % 4 !== 0) return false;
  try {
    for (let position = size; position > 0; ) {
      const stream = yield* streamBefore(input, position);
      if (!stream) return false;
      visit(stream, position);
      position = stream.start;
    }
  } catch (error) {
    if (error instanceof XioError) return false;
    throw error;
  }
  return true;
}

/**
 * Undefined for a file that is cut off, damaged or followed by foreign bytes. It is then walked from its
 * start, which also finds what is wrong with it.
 */
export function* locate(input: Input, size: number, start: number, end: number): Steps<Places | undefined> {
  const places: Places = {};
  const isWhole = yield* visitStreams(input, size, (stream, streamEnd) => {
    if (start < streamEnd) places.first = placeIn(stream, start) ?? places.first;
    if (end < streamEnd) places.next = placeIn(stream, end) ?? places.next;
  });
  return isWhole ? places : undefined;
}

export const listBlocks: BlockLister = (input, size, visit) =>
  visitStreams(input, size, ({ blocks }) => {
    for (const block of blocks) visit(block);
  });
