import type { Decoder, Reading } from "../../engine/decoder";
import type { Input } from "../../engine/input";
import { type Assignment, DRAIN, type Piece, type Steps } from "../../engine/steps";
import { withInflation } from "../../inflate/engine";
import type { Inflation } from "../../inflate/inflation";
import { findNextMember, inflateMember } from "../gzip/member";
import { uint32 } from "../little-endian";
import { END_MARKER_BYTES, LARGEST_MEMBER, memberSize } from "./header";
import { bgzfMembers, type MembersParams } from "./members.job";
import { findMember, sizeAhead } from "./search";
import { SplitEnd } from "./split-end";

/** A job inflates members up to about this many decoded bytes, which makes up for the cost of sending it to a thread. */
const LARGEST_BATCH = 1.75 * 2 ** 20;
/** The first batch is one member, for a reader that wants little. Each later one is twice as large. */
const FIRST_BATCH = LARGEST_MEMBER / 2;
/** A member counts as at least this much, so that a batch of empty ones ends too. */
const LEAST_WEIGHT = 1024;

interface Member {
  /** The block that its bytes belong to. */
  readonly block: number;
  readonly size: number;
  readonly decodedSize: number;
}

function batchAssignment(
  input: Input,
  members: Member[],
  module: WebAssembly.Module,
  everyBlock: boolean,
): Assignment<MembersParams, void> {
  const sizes = members.map(({ size }) => size);
  const storedSize = sizes.reduce((sum, size) => sum + size);
  const decodedSize = members.reduce((sum, member) => sum + member.decodedSize, 0);
  const { block } = members[0];
  return {
    job: bgzfMembers,
    module,
    input: input.view.subarray(0, storedSize),
    params: { at: input.position, sizes, decodedSize },
    block,
    size: decodedSize,
    *finish({ output, error }): Iterable<Piece> {
      let at = 0;
      for (const member of everyBlock ? members : [{ block, decodedSize }]) {
        yield { bytes: output.subarray(at, at + member.decodedSize), block: member.block };
        at += member.decodedSize;
      }
      if (error) throw error;
    },
  };
}

/** The whole members at the start of the input's view that make one batch: about `most` bytes, all of one zone. */
function gatherBatch(input: Input, split: SplitEnd, most: number): Member[] {
  const { view, position } = input;
  const zoneEnd = split.zoneEnd(position);
  const members: Member[] = [];
  for (let at = 0, weight = 0; weight < most && position + at < zoneEnd; ) {
    const size = memberSize(view, at);
    if (size === 0 || at + size > view.length) break;
    const decodedSize = uint32(view, at + size - 4);
    if (decodedSize > LARGEST_MEMBER) break;
    members.push({ block: split.addMember(position + at), size, decodedSize });
    weight += Math.max(decodedSize, size, LEAST_WEIGHT);
    at += size;
  }
  return members;
}

function* decodeBgzf(
  input: Input,
  reading: Reading,
  inflation: Inflation,
  module?: WebAssembly.Module,
): Steps {
  const { start, end, known, single, findings } = reading;
  findings.checked = true;
  const first = start === 0 || start === known ? start : yield* findMember(input, start, end);
  if (first === undefined) return;
  input.seek(first);

  const split = new SplitEnd(input, end, first);
  let batchBytes = FIRST_BATCH;
  /** The size that the latest member states; 0 if it is ordinary gzip. */
  let statedSize = 0;
  do {
    const { position } = input;
    yield* split.checkMember();
    statedSize = yield* sizeAhead(input);
    yield* input.need(statedSize);
    const wantsOne = single || split.zoneOf(position) !== "own";
    const members = module ? gatherBatch(input, split, wantsOne ? 1 : batchBytes) : [];
    if (module && members.length > 0) {
      const assignment = batchAssignment(input, members, module, reading.everyBlock);
      yield assignment;
      input.skip(assignment.input?.length ?? 0);
      statedSize = members[members.length - 1].size;
      batchBytes = Math.min(batchBytes * 2, LARGEST_BATCH);
    } else {
      // An ordinary member, which belongs to the block before it, or a BGZF member that is cut off or odd.
      yield DRAIN;
      yield* inflateMember(input, inflation, statedSize > 0 ? split.addMember(position) : split.block);
    }
  } while (yield* findNextMember(input, reading));

  yield* split.checkDataEnd();
  if (statedSize > 0 && statedSize !== END_MARKER_BYTES) {
    findings.warnings.add("the BGZF end marker is missing, so the file may be cut off between two blocks");
  }
}

export const load = (): Promise<Decoder> => withInflation(decodeBgzf);
