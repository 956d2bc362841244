import { reviveError } from "@x/channel/internal";
import type { Reading } from "../../engine/decoder";
import { splitsDisagree } from "../../engine/faults";
import type { Input } from "../../engine/input";
import type { Assignment, Piece, Steps } from "../../engine/steps";
import { Kernel } from "../../kernel/kernel";
import { type Extent, planBatch, TINY_FRAME } from "./batch";
import { FrameHolder } from "./checked-first";
import { LARGEST_JOB } from "./format";
import { decodeFrame } from "./frame";
import { FrameKernel, type ZstdExports } from "./frame-kernel";
import { type FramesInfo, type FramesParams, zstdFrames } from "./frames.job";
import { findFrame } from "./headers";
import base64 from "./kernel/zstd.generated";
import { lookUpFrames } from "./seek-table";
import { LOOKAHEAD, SharedFrame } from "./shared-frame";
import { passFrame } from "./walk";

/** An instance can't give memory back, so one that a large window has grown is dropped. */
const LARGEST_KEPT = 10.5 * 2 ** 20;

const KERNEL = /* @__PURE__ */ new Kernel<ZstdExports>("reading zstd", base64);

function framesAssignment(
  input: Input,
  { stored, decoded }: Extent,
  everyBlock: boolean,
): Assignment<FramesParams, FramesInfo> {
  const block = input.position;
  return {
    job: zstdFrames,
    module: KERNEL.module,
    input: input.view.subarray(0, stored),
    params: { at: block, size: decoded, checksFirst: input.size !== undefined },
    block,
    size: stored + decoded,
    *finish({ output, info, error }): Iterable<Piece> {
      if (!info) throw error;
      const marks = everyBlock ? info.marks : [block, 0];
      for (let i = 0; i < marks.length; i += 2)
        yield { bytes: output.subarray(marks[i + 1], marks[i + 3]), block: marks[i] };
      if (info.fault) throw reviveError(info.fault);
    },
  };
}

/** The frames from the input's position on that make one job, or undefined to stream one. */
function* gatherBatch(input: Input, { end, parallel, findings }: Reading): Steps<Extent | undefined> {
  // Past the end of a split only one record is wanted.
  if (input.position >= end) return undefined;
  for (;;) {
    const plan = planBatch(input.view, end - input.position, parallel ? LARGEST_JOB : TINY_FRAME, findings);
    if (!plan || !("needs" in plan)) return plan;
    // A frame on a live stream may stay open for long, and what it holds is wanted now.
    const mayWait = parallel && (plan.isSized || input.size !== undefined);
    if (!mayWait || !(yield* input.need(plan.needs))) return undefined;
  }
}

/** What lets other threads help with the frame at the input's position, unless the read is too small for them. */
function sharingFor(input: Input, reading: Reading, kernel: FrameKernel): SharedFrame | undefined {
  const { parallel, start, end, lookahead: { chunkBytes, leastBytes } = LOOKAHEAD } = reading;
  const { position, size } = input;
  if (!parallel || position >= end || (size !== undefined && size - start < leastBytes)) return undefined;
  // That a stream is large shows only once that much of it has come.
  const from = size === undefined ? leastBytes : 0;
  return new SharedFrame(input, { kernel, module: KERNEL.module, chunkBytes, from, end });
}

/** Moves to the first frame in or after `start`. False if there is none before `limit`. */
function* walkToStart(input: Input, reading: Reading, limit: number): Steps<boolean> {
  while (input.position < reading.start) {
    if (!(yield* findFrame(input, reading)) || !(yield* passFrame(input, limit))) return false;
  }
  return true;
}

export function* decodeZstd(input: Input, reading: Reading): Steps {
  const { start, end, known, single } = reading;
  const { size = 0 } = input;
  const sought = [known === undefined ? start : 0, end];
  const isSplit = sought.some((position) => position > 0 && position < size);
  const [first, neighbour] = isSplit ? yield* lookUpFrames(input, size, sought) : [];
  // The next split trusts the table for its start, so this one must arrive just there.
  let owed = neighbour;
  let kernel: FrameKernel | undefined;
  const holder = input.size === undefined ? undefined : new FrameHolder();
  try {
    input.seek(first ?? known ?? 0);
    for (let more = yield* walkToStart(input, reading, owed ?? end); more; ) {
      if (owed !== undefined && input.position >= end) {
        if (input.position !== owed) break;
        owed = undefined;
      }
      if (start > 0 && !kernel && input.position >= end) return;
      if (!(yield* findFrame(input, reading))) break;
      // The first frame is streamed: many files have no other, and its first bytes come sooner.
      const batch = kernel && (yield* gatherBatch(input, reading));
      if (batch) {
        yield framesAssignment(input, batch, reading.everyBlock);
        input.skip(batch.stored);
      } else {
        kernel ??= new FrameKernel(KERNEL.acquire());
        yield* decodeFrame(input, kernel, {
          findings: reading.findings,
          sharing: sharingFor(input, reading, kernel),
          holder,
        });
      }
      more = !single;
    }
    if (owed !== undefined) throw splitsDisagree("zstd", owed);
  } finally {
    if (kernel && kernel.exports.memory.buffer.byteLength <= LARGEST_KEPT) KERNEL.release(kernel.exports);
  }
}
