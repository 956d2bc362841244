// The three ways through a block's data: skip it, give it to a job, or stream it. Each starts after the
// header, ends after the check, and gives the block's sizes as the index must list them.
import { corrupt } from "../../engine/faults";
import type { Input } from "../../engine/input";
import { type Assignment, DRAIN, type Piece, type Steps } from "../../engine/steps";
import { Kernel } from "../../kernel/kernel";
import type { BlockHeader } from "./block-header";
import { CHECK_SIZES, Check } from "./check";
import { gatherChunks, passChunks, peekChunk } from "./chunks";
import { demand, isZero, paddingAfter } from "./fields";
import { LARGEST_JOB } from "./format";
import { Lzma2, type Lzma2Exports } from "./lzma2";
import base64 from "./lzma2.generated";
import { type Lzma2Params, lzma2Block } from "./lzma2.job";
import type { Sizes } from "./stream";

/** The start of a large block that is decoded ahead of the rest, and the least block that has one. */
const PREVIEW = 2 * 2 ** 20;
const PREVIEWED = 3 * PREVIEW;
const LARGEST_IDLE_INSTANCE = 4 * 2 ** 20;
/** A job's output is checked and delivered in pieces that stay in the processor's cache. */
const PIECE_BYTES = 256 * 1024;

type Lzma2Assignment = Assignment<Lzma2Params, void>;

const library = /* @__PURE__ */ new Kernel<Lzma2Exports>("reading xz", base64);

const wrongSize = ({ block }: BlockHeader): Error =>
  corrupt("xz", block, "the block is not of the size in its header");
const wrongCheck = ({ block }: BlockHeader): Error => corrupt("xz", block, "the block's checksum is wrong");

function agrees(header: BlockHeader, { stored, decoded }: Sizes): boolean {
  return (header.stored ?? stored) === stored && (header.decoded ?? decoded) === decoded;
}

/** Reads the padding and the check that follow LZMA2 data of these sizes. */
function* readTrailer(
  input: Input,
  header: BlockHeader,
  type: number,
  data: Sizes,
  check?: Check,
): Steps<Sizes> {
  if (!agrees(header, data)) throw wrongSize(header);
  const padding = paddingAfter(data.stored);
  const trailer = (yield* demand(input, padding + CHECK_SIZES[type])).subarray(
    0,
    padding + CHECK_SIZES[type],
  );
  if (!isZero(trailer.subarray(0, padding)))
    throw corrupt("xz", input.position, "the block's padding is not zero");
  if (check && !check.matches(trailer.subarray(padding))) throw wrongCheck(header);
  input.skip(trailer.length);
  return { stored: header.length + data.stored + CHECK_SIZES[type], decoded: data.decoded };
}

export function* passBlock(input: Input, header: BlockHeader, type: number): Steps<Sizes> {
  const { stored, decoded } = header;
  if (stored === undefined || decoded === undefined) {
    return yield* readTrailer(input, header, type, yield* passChunks(input));
  }
  input.skip(stored);
  return yield* readTrailer(input, header, type, { stored, decoded });
}

export function* streamBlock(input: Input, header: BlockHeader, type: number): Steps<Sizes> {
  const { block, dictionary, decoded: most = Number.POSITIVE_INFINITY } = header;
  const instance = library.acquire();
  const lzma2 = new Lzma2(instance, Math.min(dictionary, most));
  const check = new Check(type);
  try {
    const start = input.position;
    for (let decoded = 0; ; ) {
      const chunk = yield* peekChunk(input);
      decoded += chunk.decoded;
      if (decoded > most) throw wrongSize(header);
      for (const end = input.position + chunk.stored; input.position < end; ) {
        const part = (yield* demand(input, 1)).subarray(0, end - input.position);
        for (const bytes of lzma2.decode(part, input.position)) {
          check.update(bytes);
          yield { bytes, block };
        }
        input.skip(part.length);
      }
      if (chunk.decoded > 0) continue;
      return yield* readTrailer(input, header, type, { stored: input.position - start, decoded }, check);
    }
  } finally {
    check.close();
    lzma2.close();
    if (instance.memory.buffer.byteLength <= LARGEST_IDLE_INSTANCE) library.release(instance);
  }
}

/**
 * A reader's first job runs on its own thread. Giving it only the start of a large block keeps that short,
 * and lets a reader that wants little stop early. The result is how many bytes were delivered.
 */
function* preview(assignment: Omit<Lzma2Assignment, "finish">, params: Lzma2Params): Steps<number> {
  let delivered = 0;
  yield {
    ...assignment,
    params: { ...params, decoded: PREVIEW },
    *finish({ output, error }): Iterable<Piece> {
      delivered = output.length;
      yield { bytes: output, block: assignment.block };
      if (error) throw error;
    },
  } satisfies Lzma2Assignment;
  yield DRAIN;
  return delivered;
}

/** A block that is too large to hold is streamed. So is a faulty one, which delivers all that it can. */
export function* delegateBlock(
  input: Input,
  header: BlockHeader,
  type: number,
  isFirstJob: boolean,
): Steps<Sizes> {
  const { block, dictionary, stored = 0, decoded = 0 } = header;
  const data = stored + decoded <= LARGEST_JOB ? yield* gatherChunks(input, LARGEST_JOB) : undefined;
  const checkAt = data ? data.stored + paddingAfter(data.stored) : 0;
  if (!data || !agrees(header, data) || !(yield* input.need(checkAt + CHECK_SIZES[type]))) {
    return yield* streamBlock(input, header, type);
  }
  const expected = Uint8Array.from(input.view.subarray(checkAt, checkAt + CHECK_SIZES[type]));
  const params = {
    at: input.position,
    decoded: data.decoded,
    dictionary: Math.min(dictionary, data.decoded),
  };
  const size = data.stored + data.decoded;
  const assignment = {
    job: lzma2Block,
    module: library.module,
    input: input.view.subarray(0, data.stored),
    block,
    size,
  };
  const delivered = isFirstJob && data.decoded >= PREVIEWED ? yield* preview(assignment, params) : 0;
  yield {
    ...assignment,
    params,
    *finish({ output, error }): Iterable<Piece> {
      const check = new Check(type);
      try {
        check.update(output.subarray(0, delivered));
        for (let at = delivered; at < output.length; at += PIECE_BYTES) {
          const bytes = output.subarray(at, at + PIECE_BYTES);
          check.update(bytes);
          yield { bytes, block };
        }
        if (error) throw error;
        if (!check.matches(expected)) throw wrongCheck(header);
      } finally {
        check.close();
      }
    },
  } satisfies Lzma2Assignment;
  input.skip(data.stored);
  return yield* readTrailer(input, header, type, data);
}
