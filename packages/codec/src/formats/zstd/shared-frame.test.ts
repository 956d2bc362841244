import { openSource } from "@x/channel";
import { describeWith, expectBytes, Seeded, tool } from "@x/harness";
import { awkwardChannel } from "@x/harness/misbehaving";
import { afterEach, describe, expect, it, vi } from "vitest";
import { wholeReading } from "../../engine/decoder";
import { Input } from "../../engine/input";
import { runInline } from "../../engine/run-inline";
import { MORE } from "../../engine/steps";
import { readPieces } from "../../read-pieces";
import { warmUp } from "../../threads/pool";
import { decodeZstd } from "./decoder";
import { FrameKernel } from "./frame-kernel";
import { compressed, constantSequences, frame, join, match, raw, run } from "./handmade.testing";
import { simulate } from "./shared-frame.testing";

const random = new Seeded(3);
const text = random.text(3000);
const pack = (bytes, ...flags) => tool("zstd", ["-q", ...flags], bytes);
const unpack = (stored) => tool("zstd", ["-dq", "--long=31"], stored);
const sharing = (chunkBytes) => ({ parallel: true, lookahead: { chunkBytes, leastBytes: 0 } });
/** Small blocks, most of which repeat the tables of an earlier one and have literals without a tree. */
const REPEATING = "--target-compressed-block-size=200";

afterEach(() => vi.restoreAllMocks());

/** With all jobs run, none, and some, the outcome must be that of one thread, which is returned. */
function expectAsOnOneThread(stored, chunkSizes = [1, 300, 2000]) {
  const { bytes, ...rest } = simulate(stored, random);
  for (const chunkBytes of chunkSizes) {
    for (const runsJob of [() => true, () => false, undefined]) {
      const { bytes: sharedBytes, ...sharedRest } = simulate(stored, random, { chunkBytes, runsJob });
      expect(sharedRest).toEqual(rest);
      expectBytes(sharedBytes, bytes);
    }
  }
  return { bytes, ...rest };
}

function expectDecoded(stored, chunkSizes?) {
  const execute = vi.spyOn(FrameKernel.prototype, "execute").mockClear();
  const { bytes, error } = expectAsOnOneThread(stored, chunkSizes);
  expect(error).toBeUndefined();
  expectBytes(bytes, unpack(stored));
  expect(execute).toHaveBeenCalled();
}

/** The assignments of a whole read, which are not run. */
function assignmentsOf(stored, changes, size = stored.length) {
  const input = new Input(size);
  input.push(stored);
  input.finish();
  const assignments = [];
  try {
    for (const step of decodeZstd(input, wholeReading(changes))) if (step.job) assignments.push(step);
  } catch {
    // Without the assignments' bytes, the frame's checks fail.
  }
  return assignments;
}

describeWith(["zstd"], "a zstd frame that is shared among threads", () => {
  it("decodes at every kind of level, with small blocks and small windows", () => {
    for (const level of ["--fast=3", "-1", "-5", "-19"]) {
      for (const flag of [REPEATING, "--zstd=wlog=10"]) expectDecoded(pack(text, level, flag));
    }
  });

  it("makes tokens of every block that repeats a table of an earlier stretch", () => {
    const tokenize = vi.spyOn(FrameKernel.prototype, "tokenize");
    simulate(pack(text, "-19", REPEATING), random, { chunkBytes: 1, runsJob: () => true });
    expect(tokenize.mock.results.length).toBeGreaterThan(20);
    expect(tokenize.mock.results.filter(({ value }) => !value)).toEqual([]);
  });

  it("takes each of the three sequence tables from the last block that set it", () => {
    const oneSequence = (modes, ...codes) => compressed([3 * 8, 97, 98, 99, 1, modes, ...codes, 1]);
    const [literalOnly, matchOnly, none] = [0x7c, 0xf4, 0xfc];
    const noSequences = compressed([8, 33, 0]);
    expectDecoded(
      frame([
        raw("0123456789"),
        oneSequence(0x54, 1, 0, 4),
        oneSequence(literalOnly, 2),
        oneSequence(matchOnly, 9),
        ...[noSequences, raw("x"), run(65, 9), oneSequence(none)],
        oneSequence(literalOnly, 3),
        oneSequence(none),
      ]),
      [1, 20],
    );
  });

  it("carries repeat offsets across blocks, however long they last", () => {
    const uses = [0, 1].flatMap((bit) => [
      constantSequences("z", 1, [1, 1, 2], [[bit, 1]]),
      constantSequences("", 1, [0, 1, 2], [[bit, 1]]),
    ]);
    const swaps = constantSequences("", 1001, [0, 0, 0]);
    const countdown = constantSequences("", 300, [0, 1, 0], Array(300).fill([1, 1]));
    const blocks = [...Array.from({ length: 30 }, () => random.pick([...uses, swaps])), countdown, ...uses];
    expectDecoded(frame([raw(random.bytes(900)), ...[800, 600, 700].map(match), ...blocks]), [1, 40]);
  });

  it("passes raw blocks and runs on, amid compressed ones and in long rows", () => {
    const parts = [text.subarray(0, 9000), random.bytes(9000), Buffer.alloc(9000), text.subarray(0, 3000)];
    expectDecoded(pack(join(...parts, ...parts), "--zstd=wlog=10"));
    expectDecoded(
      frame([
        raw("abc"),
        match(2),
        ...Array(1500)
          .fill([raw(""), run(7, 2)])
          .flat(),
        match(9),
      ]),
      [1, 9],
    );
  });

  it("follows matches through a long window, and round a short one", () => {
    const far = [raw(random.bytes(5000)), ...Array(40).fill(run(0, 2 ** 17))];
    expectDecoded(frame([...far, match(40 * 2 ** 17 + 4000), match(77)], { windowLog: 31 }), [1]);
    expectDecoded(pack(random.text(30_000), "--zstd=wlog=17"), [50_000]);
  });

  it("leaves a block with offsets of 31 bits to the calling thread", () => {
    const stored = frame([raw("abc"), match(2), match(2 ** 32 - 9)], { windowLog: 31 });
    expect(expectAsOnOneThread(stored, [1]).error).toMatch(/outside the window/);
  });

  it("gives the bytes and the error of one thread for damage or a cut at any byte", () => {
    const bytes = join(text.subarray(0, 2500), random.bytes(1100), Buffer.alloc(2100), text.subarray(0, 500));
    const stored = pack(bytes, "-19", "--zstd=wlog=10", `--stream-size=${bytes.length}`);
    for (let at = 0; at < stored.length; at++) {
      const damaged = Buffer.from(stored).fill(stored[at] ^ (1 << random.below(8)), at, at + 1);
      for (const bad of [damaged, stored.subarray(0, at)]) {
        const [one, several] = [undefined, 200].map((chunkBytes) =>
          simulate(bad, random, { chunkBytes, isFile: at % 4 === 0 }),
        );
        expect([several.error, several.bytes.equals(one.bytes)]).toEqual([one.error, true]);
      }
    }
  });

  it("keeps the tokens of a job small, however many sequences a few bytes hold", () => {
    const blocks = Array(50).fill(constantSequences("", 43_000, [0, 0, 0]));
    const sizes = assignmentsOf(frame([raw(random.bytes(5000)), ...blocks]), sharing(4000)).map(
      ({ size }) => size,
    );
    expect(sizes.length).toBeGreaterThan(10);
    expect(Math.max(...sizes)).toBeLessThan(2.5 * 2 ** 20);
  });

  it("offers no job for a small file, or for the start of a large one", () => {
    const stored = pack(random.text(60_000));
    expect(assignmentsOf(stored, { parallel: true })).toEqual([]);
    const [first] = assignmentsOf(stored, { parallel: true }, 2 ** 30);
    expect(first.block).toBeGreaterThan(200_000);
  });

  it("gives all that a live stream has brought, before it waits for more", () => {
    const stored = frame([raw("abc"), match(3), match(3), raw("0123456789"), match(3), raw("")]);
    const given = (length, changes) => {
      const input = new Input();
      input.push(stored.subarray(0, length));
      let seen = "";
      for (const step of runInline(decodeZstd(input, wholeReading(changes)))) {
        if (step === MORE) break;
        seen += Buffer.from(step.bytes);
      }
      return seen;
    };
    for (let length = 1; length < stored.length; length++)
      expect(given(length, sharing(12))).toBe(given(length, {}));
  });

  describe("on real threads", () => {
    const bytes = random.text(40_000);
    const stored = pack(bytes, "-7", "--zstd=wlog=14");

    async function read(from, options) {
      const parts = [];
      const pieces = await readPieces(from, "zstd", {
        lookahead: { chunkBytes: 9000, leastBytes: 0 },
        ...options,
      });
      try {
        for (let piece = await pieces.next(); piece; piece = await pieces.next())
          parts.push(Buffer.from(piece.bytes));
        return { bytes: Buffer.concat(parts) };
      } catch ({ code, message }) {
        return { bytes: Buffer.concat(parts), error: { code, message } };
      } finally {
        await pieces.close();
      }
    }

    it("decodes a file, a split and a stream", async () => {
      const execute = vi.spyOn(FrameKernel.prototype, "execute");
      await using source = await openSource(stored);
      await warmUp();
      // A thread gets work only once it is ready.
      while (execute.mock.calls.length === 0)
        expectBytes((await read({ source }, { threads: 2 })).bytes, bytes);
      expectBytes((await read({ source }, { threads: 3, end: 1 })).bytes, bytes);
      expectBytes(
        (await read({ channel: awkwardChannel(stored, { most: 20_000 }) }, { threads: 3 })).bytes,
        bytes,
      );
    });

    it("gives the bytes and the error of one thread", async () => {
      for (let i = 0; i < 12; i++) {
        const at = random.below(stored.length);
        const bad = i % 2 ? stored.subarray(0, at) : Buffer.from(stored).fill(stored[at] ^ 0x55, at, at + 1);
        await using source = await openSource(bad);
        const [one, two] = [await read({ source }, { threads: 1 }), await read({ source }, { threads: 2 })];
        expect(two.error).toEqual(one.error);
        expectBytes(two.bytes, one.bytes);
      }
    });
  });
});
