import { Seeded } from "@x/harness";
import { describe, expect, it } from "vitest";
import { RecordTally } from "../indexing/record-tally";
import { fittingFor } from "../record-formats/fit.testing";
import { fitJson } from "../record-formats/json/format";
import { endingWith } from "../record-formats/lines/delimiter";
import { lineEnds } from "../record-formats/lines/line-ends";
import { fitRecordStart } from "../record-formats/record-start/format";
import { Framer } from "./framer";

const random = new Seeded();
const START = { offset: 0, number: 0, isFromStart: true, isAtStart: true };
const fitting = fittingFor(new Uint8Array(0));

/** Each format, with the records that are tried and what may stand between two of them. */
const CASES = {
  "line ends": [lineEnds, ["a", "bcd", "é"], ["\n", "\r", "\r\n"]],
  "a delimiter": [endingWith(Buffer.from("aab")), ["x", "xa", "b\n"], ["aab"]],
  "JSON values": [(await fitJson(fitting, ".")).format, ["{}", '{"a":{\n}}'], ["", ",\n  ", " "]],
  "entries of several lines": [
    (await fitRecordStart(fitting, "^[a-z]")).format,
    ["ok", "failed\n at a\n at b"],
    ["\n"],
  ],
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
    return { records, offsets, chunks: random.cut(Buffer.from(text), random.pick([1, 3, 50])) };
  }

  it("are framed from any number on, with their offsets, wherever the chunks end", () => {
    for (let round = 0; round < 300; round++) {
      const { records, offsets, chunks } = sample();
      const firstWanted = random.pick([0, random.below(records.length)]);
      const framer = new Framer({ recordFormat: format, maxRecordBytes: 99 }, START, firstWanted);
      const found = [];
      const take = ({ bytes, starts, ends, offset, number }) => {
        for (const [i, start] of starts.entries())
          if (number + i >= firstWanted)
            found.push([String(Buffer.from(bytes.subarray(start, ends[i]))), offset + start]);
      };
      for (const chunk of chunks) for (const batch of framer.push(chunk)) take(batch);
      for (const batch of framer.finish(true)) take(batch);
      expect(found).toEqual(records.map((record, i) => [record, offsets[i]]).slice(firstWanted));
    }
  });

  it("are counted, and a mark is the first true start after its place", () => {
    for (let round = 0; round < 300; round++) {
      const { records, offsets, chunks } = sample();
      const tally = new RecordTally(format, START);
      const asked = random.below(chunks.length);
      let [place, mark] = [0, undefined];
      for (const [i, chunk] of chunks.entries()) {
        if (i === asked) place = tally.offset;
        if (i === asked) tally.markAfter(place);
        mark = tally.add(chunk) ?? mark;
      }
      mark = tally.finish() ?? mark;
      const recordNumber = offsets.findIndex((offset) => offset > place);
      expect(mark).toEqual(
        recordNumber < 0 ? undefined : { recordNumber, recordOffset: offsets[recordNumber] },
      );
      expect(tally.records).toBe(records.length);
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
