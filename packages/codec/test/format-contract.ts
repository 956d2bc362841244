// What holds for every format, as a suite to run on a sample.
import { gzipSync } from "node:zlib";
import { limitByDelimiter } from "@x/channel";
import { expectBytes } from "@x/harness";
import { awkwardChannel, awkwardSource } from "@x/harness/misbehaving";
import { expect, it } from "vitest";
import { wholeReading } from "../src/engine/decoder";
import { Input } from "../src/engine/input";
import { runInline } from "../src/engine/run-inline";
import { MORE } from "../src/engine/steps";
import { type FormatName, formatNamed } from "../src/formats/table";
import { type ReadBlocksOptions, readBlocks } from "../src/read-blocks";

/** The bytes that came before the end or the error, and the blocks that they came from. */
async function outcome(pieces) {
  const parts: Buffer[] = [];
  const blocks = new Set<number>();
  let error: (Error & { code: string }) | undefined;
  try {
    for await (const { bytes, block } of pieces) {
      parts.push(Buffer.from(bytes));
      blocks.add(block);
    }
  } catch (thrown) {
    error = thrown;
  }
  return { bytes: Buffer.concat(parts), blocks: [...blocks], error, code: error?.code };
}

export async function read(stored, options: ReadBlocksOptions = {}) {
  const input = stored instanceof Uint8Array ? awkwardSource(stored) : stored;
  return outcome(await readBlocks(input, { threads: 1, ...options }));
}

export async function expectDecoded(stored, expected: Uint8Array, options?: ReadBlocksOptions) {
  const { bytes, error } = await read(stored, options);
  if (error) throw error;
  expectBytes(bytes, expected);
}

/** Reads the splits between `cuts` and joins them. The code is that of the first split that fails. */
export async function readSplits(stored: Uint8Array, cuts: number[], options: ReadBlocksOptions = {}) {
  const splits = [];
  for (const [i, start] of [0, ...cuts].entries()) {
    const end = cuts[i] ?? Number.POSITIVE_INFINITY;
    const blocks = await readBlocks(awkwardSource(stored), { threads: 1, ...options, start, end: cuts[i] });
    splits.push(await outcome(limitByDelimiter(blocks, { end, skipFirst: i > 0 })));
  }
  const sizes = splits.map(({ bytes }) => bytes.length);
  return {
    bytes: Buffer.concat(splits.map(({ bytes }) => bytes)),
    sizes,
    code: splits.find(({ code }) => code)?.code,
  };
}

export const evenCuts = (stored: Uint8Array, count: number): number[] =>
  Array.from({ length: count - 1 }, (_, i) => Math.floor(((i + 1) * stored.length) / count));

export function flipped(stored: Uint8Array, at: number, bits = 1): Buffer {
  const copy = Buffer.from(stored);
  copy[at < 0 ? copy.length + at : at] ^= bits;
  return copy;
}

export async function findingsOf(format: FormatName, stored: Uint8Array) {
  const reading = wholeReading();
  Array.from(runInline((await formatNamed(format).load())(Input.of(stored), reading)));
  return reading.findings;
}

export interface Sample {
  text: Buffer;
  /** Whole streams, frames or Hadoop blocks, which are joined to make the file. */
  parts: Buffer[];
}

interface Loaded extends Sample {
  stored: Buffer;
}

/** Where a format differs from most. Each trait puts other tests in the place of those that can't apply. */
export interface Traits {
  /** It can only be decoded from the start. */
  isOneBlock?: boolean;
  /** It has no structure, so no bytes are foreign to it. */
  takesAnyBytes?: boolean;
  /** The runtime decodes it, asynchronously, so it has no `Decompressor` that stops after one part. */
  isAsynchronous?: boolean;
}

export function formatContract(format: FormatName, sample: () => Sample, traits: Traits = {}): void {
  const load = (): Loaded => {
    const { text, parts } = sample();
    return { text, parts, stored: Buffer.concat(parts) };
  };

  it("reads a stream that gives one byte at a time", async () => {
    const { text, stored } = load();
    for (const threads of [1, 2])
      await expectDecoded(awkwardChannel(stored, { most: 1 }), text, { format, threads });
  });

  it("gives each record once, wherever the file is split", async () => {
    const { text, stored } = load();
    for (let cut = 1; cut < stored.length; cut++) {
      const cuts = [cut, Math.min(stored.length, cut + (cut % 97))];
      const { bytes, code } = await readSplits(stored, cuts, { format, threads: 1 + (cut % 2) });
      expect(code, `cut at ${cuts}`).toBeUndefined();
      expectBytes(bytes, text, `splits at ${cuts}`);
    }
  });

  it("gives a true prefix and ERR_TRUNCATED wherever it is cut off, but between parts", async () => {
    const { text, parts, stored } = load();
    const ends = parts.map((_, i) => Buffer.concat(parts.slice(0, i + 1)).length);
    let longest = 0;
    for (let length = 1; length < stored.length; length++) {
      const cutOff = stored.subarray(0, length);
      const { bytes, code } = await read(cutOff, { format, threads: 1 + (length % 2) });
      expect(code, `cut at ${length}`).toBe(ends.includes(length) ? undefined : "ERR_TRUNCATED");
      expectBytes(bytes, text.subarray(0, bytes.length));
      expect(bytes.length).toBeGreaterThanOrEqual(longest);
      longest = bytes.length;
      expect((await readSplits(cutOff, [Math.ceil(length / 2)], { format })).code).toBe(code);
    }
    expect(longest).toBeGreaterThan(text.length - 100);
  });

  it("keeps the bytes of readers that take turns apart", async () => {
    const { text, parts, stored } = load();
    const paused = await readBlocks(awkwardSource(stored), { format, threads: 1 });
    const first = await paused.next();
    expect((await read(Buffer.concat(parts.toReversed()), { format })).bytes).toHaveLength(text.length);
    const kept = Buffer.from(first.bytes);
    expectBytes(Buffer.concat([kept, (await outcome(paused)).bytes]), text);
  });

  if (traits.isOneBlock) oneBlockContract(format, load);
  else manyBlocksContract(format, load);
  if (traits.takesAnyBytes) anyBytesContract(format, load);
  else streamsContract(format, load, traits);
}

function oneBlockContract(format: FormatName, load: () => Loaded): void {
  it("is one block, so a read from any later byte gives nothing", async () => {
    const { stored } = load();
    expect((await read(stored, { format })).blocks).toEqual([0]);
    for (let start = 1; start < stored.length; start++)
      await expectDecoded(stored, Buffer.alloc(0), { format, start });
  });
}

function manyBlocksContract(format: FormatName, load: () => Loaded): void {
  it("starts at a known block as it would have without it", async () => {
    const { stored } = load();
    // Of plain data, where each byte is a block, only those that begin a piece are seen.
    const { blocks } = await read(awkwardChannel(stored, { most: 1 }), { format });
    expect(blocks.length).toBeGreaterThan(2);
    const decoder = await formatNamed(format).load();
    const reading = wholeReading({ known: blocks[1], start: blocks[1] + 1 });
    const input = new Input(stored.length);
    const parts: Buffer[] = [];
    for (const step of runInline(decoder(input, reading))) {
      if (step !== MORE) parts.push(Buffer.from(step.bytes));
      else {
        input.detach();
        if (input.filled < stored.length) input.push(stored.subarray(input.filled));
        else input.finish();
      }
    }
    expectBytes(Buffer.concat(parts), (await read(stored, { format, start: blocks[2] })).bytes);
  });
}

function anyBytesContract(format: FormatName, load: () => Loaded): void {
  it("takes any bytes for data, also those of another format", async () => {
    const followed = Buffer.concat([load().stored, gzipSync("packed\n"), Buffer.alloc(9)]);
    await expectDecoded(followed, followed, { format });
    expect(await readSplits(followed, evenCuts(followed, 5), { format })).toMatchObject({
      bytes: followed,
      code: undefined,
    });
  });
}

/** For a format that marks where its data starts and ends. */
function streamsContract(format: FormatName, load: () => Loaded, traits: Traits): void {
  it("gives all the data before foreign bytes, which can be ignored", async () => {
    const { text, stored } = load();
    const followed = Buffer.concat([stored, Buffer.from("and then some text\n\n")]);
    expect(await read(followed, { format, threads: 2 })).toMatchObject({
      bytes: text,
      code: "ERR_TRAILING_DATA",
    });
    expect((await readSplits(followed, evenCuts(followed, 5), { format })).code).toBe("ERR_TRAILING_DATA");
    const ignoring = await readSplits(followed, evenCuts(followed, 5), { format, trailing: "ignore" });
    expect(ignoring).toMatchObject({ bytes: text, code: undefined });
  });

  it("refuses other data", async () => {
    expect((await read(Buffer.from("just some lines\nof text\n"), { format })).code).toBe("ERR_CORRUPT");
  });

  if (traits.isAsynchronous) return;
  it("stops just past a single part without asking for more", async () => {
    const [part] = load().parts;
    const input = new Input();
    input.push(part);
    const decoder = await formatNamed(format).load();
    expect([...runInline(decoder(input, wholeReading({ single: true })))].includes(MORE)).toBe(false);
    expect(input.position).toBe(part.length);
  });
}
