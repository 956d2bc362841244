// Holds the threaded way through a zstd frame against the way of one thread, and that against the zstd tool.
// The stretches are so small that every case crosses several. Jobs run on this thread, so a case can be repeated.
import { tool } from "@x/harness/programs";
import { Seeded } from "@x/harness/seeded";
import {
  BLOCK_HEADER_BYTES,
  frameHeaderLength,
  parseBlockHeader,
  parseFrameHeader,
} from "../../../packages/codec/src/formats/zstd/headers";
import { MAGIC_BYTES } from "../../../packages/codec/src/formats/zstd/magic";
import { type Outcome, simulate } from "../../../packages/codec/src/formats/zstd/shared-frame.testing";
import type { Finding, Report } from "./fuzz";
import { mutate } from "./mutate";
import { TARGETS } from "./targets";

const SEEDS = 100;
/** One case in this many is also given to the tool, if xio accepts it. Files for all would take most of the time. */
const TOOL_EVERY = 4;
/** The tool decodes this many inputs at once. */
const BATCH = 500;

/** An input that xio read without an error, and what it gave. */
type Claim = Omit<Finding, "problem"> & { readonly output: Buffer };

/** A frame of small blocks of every type. Many repeat an earlier block's tables, or use only repeat offsets. */
function soundFrame(random: Seeded): Buffer {
  const record = (): Buffer => Buffer.from(`{"id":${random.below(10)},"level":"${random.below(10)}"}\n`);
  const part = (): Uint8Array =>
    random.pick([
      () => random.text(20 + random.below(40)),
      () => random.bytes(random.below(2500), random.pick([3, 40, 256])),
      () => Buffer.alloc(random.below(3000), random.pick(["a", "abc"])),
      () => Buffer.concat(Array.from({ length: 90 }, record)),
    ])();
  const bytes = Buffer.concat([random.text(30), part(), part(), random.text(30)]);
  const flags = [
    random.pick(["--fast=2", "-1", "-3", "-7", "-13", "-19"]),
    // Without a checksum or a size, a change reaches the output.
    random.pick(["--no-check", "--no-check", "--no-check", "--check", `--stream-size=${bytes.length}`]),
    ...random.pick([["--zstd=wlog=10"], ["--zstd=wlog=11", "--target-compressed-block-size=150"]]),
  ];
  return tool("zstd", ["-q", ...flags], bytes);
}

/** A sound frame as its header, each block but the last, and the rest. */
function partsOf(frame: Buffer): Buffer[] {
  let at = frameHeaderLength(frame[MAGIC_BYTES]);
  const parts = [frame.subarray(0, at)];
  for (let block = parseBlockHeader(frame, at); block && !block.isLast; block = parseBlockHeader(frame, at)) {
    parts.push(frame.subarray(at, at + BLOCK_HEADER_BYTES + block.stored));
    at += BLOCK_HEADER_BYTES + block.stored;
  }
  return [...parts, frame.subarray(at)];
}

/** Drops, adds or replaces a block, so that later ones inherit other tables and offsets than they were made for. */
function withOtherBlock(frame: Buffer, other: Buffer, random: Seeded): Buffer {
  const parts = partsOf(frame);
  const added = random.below(3) > 0 ? [random.pick(partsOf(other).slice(1, -1))] : [];
  parts.splice(1 + random.below(parts.length - 2), random.below(2), ...added);
  return Buffer.concat(parts);
}

function changedFile(seeds: Buffer[], random: Seeded): Buffer {
  const [frame, other] = [random.pick(seeds), random.pick(seeds)];
  const flipBit = (): Buffer => {
    const at = random.below(frame.length);
    return Buffer.from(frame).fill(frame[at] ^ (1 << random.below(8)), at, at + 1);
  };
  const changed = random.pick([
    flipBit,
    () => mutate(frame, other, random),
    () => mutate(frame, other, random),
    () => withOtherBlock(frame, random.pick([frame, other]), random),
  ])();
  return random.below(8) === 0 ? Buffer.concat([changed, other]) : changed;
}

function difference(one: Outcome, many: Outcome): string | undefined {
  if (one.error !== many.error)
    return `one thread ends with "${one.error}", and several with "${many.error}"`;
  if (!one.bytes.equals(many.bytes))
    return `one thread gives ${one.bytes.length} bytes, and several ${many.bytes.length} others`;
  return one.frames === many.frames ? undefined : "the frames differ";
}

/** The tool refuses a window over 2 GiB, which xio reads if the frame says that its content is smaller. */
const hasHugeWindow = (input: Buffer): boolean => (parseFrameHeader(input, 0)?.window ?? 0) > 2 ** 31;

function disputed(claims: Claim[]): Finding[] {
  const outputs = TARGETS.zstd.reference(claims.map(({ input }) => input));
  return claims
    .filter(({ output }, i) => !outputs[i]?.equals(output))
    .map(({ index, input }) => ({ index, input, problem: "the zstd tool does not give these bytes" }));
}

/** Runs the cases `[first, first + count)`. `begin` is told of each before it runs. */
export async function fuzzThreadedZstd(
  first: number,
  count: number,
  begin?: (index: number) => void,
): Promise<Report> {
  const report: Report = { accepted: 0, findings: [] };
  const seeds = Array.from({ length: SEEDS }, (_, i) => soundFrame(new Seeded(i)));
  const claims: Claim[] = [];
  for (let index = first; index < first + count; index++) {
    begin?.(index);
    const random = new Seeded(index);
    const input = changedFile(seeds, random);
    try {
      const isFile = random.below(2) > 0;
      const one = simulate(input, random, { isFile });
      const problem = difference(one, simulate(input, random, { isFile, chunkBytes: 1 + random.below(400) }));
      if (problem) throw new Error(problem);
      if (one.error) continue;
      report.accepted++;
      if (index % TOOL_EVERY === 0 && !hasHugeWindow(input)) claims.push({ index, input, output: one.bytes });
    } catch (error) {
      report.findings.push({ index, input, problem: (error as Error).message });
    }
    if (claims.length === BATCH) report.findings.push(...disputed(claims.splice(0)));
  }
  report.findings.push(...disputed(claims));
  return report;
}
