// Holds the threaded way through gzip, zlib and raw deflate against the way of one thread, and that against zlib.
// The chunks are so small that every case crosses several. Jobs run on this thread, so a case can be repeated.
import { createHash } from "node:crypto";
import zlib from "node:zlib";
import { Seeded } from "@x/harness/seeded";
import { type Decoder, type Reading, wholeReading } from "../../../packages/codec/src/engine/decoder";
import { Input } from "../../../packages/codec/src/engine/input";
import { runInline } from "../../../packages/codec/src/engine/run-inline";
import { MORE, type Steps } from "../../../packages/codec/src/engine/steps";
import { formatNamed } from "../../../packages/codec/src/formats/table";
import type { Report } from "./fuzz";
import { mutate } from "./mutate";
import { TARGETS } from "./targets";

const PACKERS = { gzip: zlib.gzipSync, zlib: zlib.deflateSync, deflate: zlib.deflateRawSync };
type Name = keyof typeof PACKERS;

/** All that a reader can tell of a read. */
interface Outcome {
  readonly bytes: Buffer;
  /** Each block with its decoded offset and its state, where every block was asked for. */
  readonly blocks: string;
  readonly error?: string;
}

/** Deflate data in blocks of a few hundred bytes, of every kind, with flushes and with matches across them. */
function deflated(name: Name, random: Seeded): Buffer {
  const parts = Array.from({ length: 2 + random.below(3) }, () =>
    random.pick([
      () => random.text(20 + random.below(40)),
      () => random.text(60),
      () => random.bytes(random.below(900), random.pick([3, 40, 256])),
      () => Buffer.alloc(random.below(random.pick([600, 40_000])), "ab"),
      () => zlib.gzipSync(random.text(20), { memLevel: 1 }),
    ])(),
  );
  const { Z_DEFAULT_STRATEGY, Z_HUFFMAN_ONLY, Z_RLE } = zlib.constants;
  const strategy = random.pick([Z_DEFAULT_STRATEGY, Z_DEFAULT_STRATEGY, Z_HUFFMAN_ONLY, Z_RLE]);
  return PACKERS[name](Buffer.concat(parts), {
    memLevel: 1 + random.below(2),
    level: 1 + random.below(9),
    strategy,
  });
}

function soundFile(name: Name, random: Seeded): Buffer {
  if (name === "deflate" || random.below(3) === 0) return deflated(name, random);
  if (random.below(2) === 0) return Buffer.concat([deflated(name, random), deflated(name, random)]);
  const padding = (): Buffer => Buffer.alloc(name === "gzip" && random.below(12) === 0 ? 3 : 0);
  const member = (): Buffer[] => [PACKERS[name](random.text(random.below(5)), { memLevel: 1 }), padding()];
  return Buffer.concat(Array.from({ length: 30 }, member).flat());
}

/** Leaves some of the optional jobs out, as happens when no thread has room. */
function* someJobsLeftOut(steps: Steps, random: Seeded): Steps {
  for (const step of steps) {
    const isLeftOut = typeof step === "object" && "isOptional" in step && random.below(4) === 0;
    yield isLeftOut ? { ...step, job: undefined } : step;
  }
}

function read(decoder: Decoder, stored: Buffer, changes: Partial<Reading>, random: Seeded): Outcome {
  const input = new Input(stored.length);
  const parts: Buffer[] = [];
  const blocks = createHash("sha1");
  let [length, error]: [number, string?] = [0];
  try {
    for (const step of runInline(someJobsLeftOut(decoder(input, wholeReading(changes)), random))) {
      if (step === MORE) {
        input.detach();
        const chunk = stored.subarray(input.filled, input.filled + 1 + random.below(3000));
        if (chunk.length > 0) input.push(chunk);
        else input.finish();
        continue;
      }
      const isPastEnd = step.block >= (changes.end ?? Number.POSITIVE_INFINITY);
      if (isPastEnd && step.bytes.length > 0) break;
      // Whether the first piece past the end is empty depends on where the input's chunks happen to end.
      if (changes.everyBlock && step.snapshot && !isPastEnd)
        blocks.update(`${step.block} ${length}`).update(step.snapshot());
      parts.push(Buffer.from(step.bytes));
      length += step.bytes.length + (step.discarded ?? 0);
    }
  } catch (thrown) {
    const { code, message } = thrown as Error & { code?: string };
    if (!code) throw thrown;
    error = `${code}: ${message}`;
  }
  return { bytes: Buffer.concat(parts), blocks: `${length} ${blocks.digest("hex")}`, error };
}

function difference(one: Outcome, many: Outcome): string | undefined {
  if (one.error !== many.error)
    return `one thread ends with "${one.error}", and several with "${many.error}"`;
  if (!one.bytes.equals(many.bytes))
    return `one thread gives ${one.bytes.length} bytes, and several ${many.bytes.length} others`;
  return one.blocks === many.blocks ? undefined : "the blocks or their states differ";
}

/** Runs the cases `[first, first + count)`. `begin` is told of each before it runs. */
export async function fuzzThreadedDeflate(
  first: number,
  count: number,
  begin?: (index: number) => void,
): Promise<Report> {
  const report: Report = { accepted: 0, findings: [] };
  const names: Name[] = ["gzip", "gzip", "gzip", "zlib", "deflate"];
  const seeds = new Map(
    names.map((name) => [name, Array.from({ length: 200 }, (_, i) => soundFile(name, new Seeded(i)))]),
  );
  for (let index = first; index < first + count; index++) {
    begin?.(index);
    const random = new Seeded(index);
    const name = random.pick(names);
    const sound = (): Buffer => random.pick(seeds.get(name) as Buffer[]);
    const input = random.below(4) === 0 ? sound() : mutate(sound(), sound(), random);
    const decoder = await formatNamed(name).load();

    const start = random.below(input.length);
    const split = name === "gzip" &&
      random.below(3) === 0 && { start, end: start + 1 + random.below(input.length) };
    const asked = { ...split, everyBlock: random.below(3) === 0 };
    const lookahead = { chunkBytes: 200 + random.below(800), leastBytes: 0 };
    try {
      const one = read(decoder, input, asked, random);
      const problem = difference(one, read(decoder, input, { ...asked, parallel: true, lookahead }, random));
      if (problem) throw new Error(problem);
      if (one.error || split) continue;
      report.accepted++;
      if (!TARGETS[name].reference([input])[0]?.equals(one.bytes))
        throw new Error("zlib does not give these bytes");
    } catch (error) {
      report.findings.push({ index, input, problem: `${name}: ${(error as Error).message}` });
    }
  }
  return report;
}
