// The built-in formats, and three that show what else the interface must carry: records with line ends inside
// them, records with bytes between them, and records whose end shows only in the next one.
import { Seeded } from "@x/harness";
import { describe, expect, it } from "vitest";
import { Framer } from "../framing/framer";
import { RecordTally } from "../indexing/record-tally";
import { endingWith } from "./delimiter";
import { lineEnds } from "./line-ends";
import { countIn } from "./record-format";

const random = new Seeded();

/** A format from a function that takes a byte and its position, and calls `start` and `end`. */
function byteByByte(lookahead, makeStep) {
  const scanner = () => {
    const state = { start: undefined, found: [], fed: 0 };
    const step = makeStep({
      start: (at) => (state.start ??= at),
      end(at) {
        state.found.push([state.start, at]);
        state.start = undefined;
      },
    });
    return {
      scan(chunk, held) {
        const origin = state.fed - held;
        state.found = [];
        for (const byte of chunk) step(String.fromCharCode(byte), state.fed++);
        this.starts = Int32Array.from(
          [...state.found.map(([start]) => start), state.start ?? state.fed],
          (at) => at - origin,
        );
        this.ends = Int32Array.from(state.found, ([, end]) => end - origin);
        this.isAtBoundary = state.start === undefined;
        return state.found.length;
      },
      count(chunk) {
        return this.scan(chunk, 0);
      },
      finish: () => state.start !== undefined,
    };
  };
  return { lookahead, scanner };
}

const quotedRows = byteByByte(1, ({ start, end }) => {
  let isQuoted = false;
  return (character, at) => {
    start(at);
    if (character === '"') isQuoted = !isQuoted;
    else if (character === "\n" && !isQuoted) end(at);
  };
});

const nestedValues = byteByByte(0, ({ start, end }) => {
  let depth = 0;
  return (character, at) => {
    if (character === "{" && depth++ === 0) start(at);
    if (character === "}" && --depth === 0) end(at + 1);
  };
});

const indentedEntries = byteByByte(2, ({ start, end }) => {
  let previous = "";
  return (character, at) => {
    if (previous === "\n" && character !== " ") end(at - 1);
    start(at);
    previous = character;
  };
});

/** Each format, with the records that are tried and what may stand between two of them. */
const CASES = {
  "line ends": [lineEnds, ["a", "bcd", "é"], ["\n", "\r", "\r\n"]],
  "a delimiter": [endingWith(Buffer.from("aab")), ["x", "xa", "b\n"], ["aab"]],
  "rows, as in CSV": [quotedRows, ["a,b", '"x\ny",2', '"""\n"'], ["\n"]],
  "values, as in JSON": [nestedValues, ["{}", "{a:{\n}}"], ["", ",\n  ", " "]],
  "entries of several lines": [indentedEntries, ["ok", "failed\n at a\n at b"], ["\n"]],
};

describe.each(Object.entries(CASES))("%s", (_, [format, kinds, gaps]) => {
  function sample() {
    const records = Array.from({ length: 1 + random.below(30) }, () => random.pick(kinds));
    const offsets = [];
    let text = "";
    for (const record of records) {
      text += text ? random.pick(gaps) : "";
      offsets.push(Buffer.byteLength(text));
      text += record;
    }
    return {
      records,
      offsets,
      chunks: random.cut(Buffer.from(text), random.pick([1, 3, 50])).filter(({ length }) => length),
    };
  }

  it("are framed, with their offsets, wherever the chunks end", () => {
    for (let round = 0; round < 300; round++) {
      const { records, offsets, chunks } = sample();
      const framer = new Framer({ recordFormat: format, maxRecordBytes: 99 }, { offset: 0, number: 0 }, 0);
      const found = [];
      const take = ({ bytes, starts, ends, offset }) =>
        found.push(
          ...Array.from(starts, (start, i) => [
            String(Buffer.from(bytes.subarray(start, ends[i]))),
            offset + start,
          ]),
        );
      for (const chunk of chunks) for (const batch of framer.push(chunk)) take(batch);
      for (const batch of framer.finish()) take(batch);
      expect(found).toEqual(records.map((record, i) => [record, offsets[i]]));
    }
  });

  it("are counted, and an index marks only true starts", () => {
    for (let round = 0; round < 300; round++) {
      const { records, offsets, chunks } = sample();
      const scanner = format.scanner();
      const count = chunks.reduce((sum, chunk) => sum + countIn(scanner, chunk), 0);
      expect(count + Number(scanner.finish())).toBe(records.length);

      const tally = new RecordTally(format, { recordNumber: 0, recordOffset: 0 });
      const text = Buffer.concat(chunks);
      for (const mark of chunks.flatMap((chunk) => tally.add(chunk, true) ?? [])) {
        const rest = format.scanner();
        const left = countIn(rest, text.subarray(mark.recordOffset)) + Number(rest.finish());
        expect(mark.recordNumber + left).toBe(records.length);
        expect(mark.recordOffset).toBeLessThanOrEqual(offsets[mark.recordNumber] ?? text.length);
      }
      expect(tally.finish().recordNumber).toBe(records.length);
    }
  });

  if (!format.boundary) return;
  it("have their boundaries at true starts", () => {
    for (let round = 0; round < 300; round++) {
      const { offsets, chunks } = sample();
      const text = Buffer.concat(chunks);
      const from = random.below(text.length);
      const found = format.boundary.finder()(text.subarray(from));
      if (found >= 0) expect(offsets).toContain(from + found);
    }
  });
});
