// Holds the record scanners against themselves in other chunks, and against a naive parser or `JSON.parse`.
import { isDeepStrictEqual } from "node:util";
import { randomValue } from "@x/harness/json-values";
import { type FormatLike, type Scanned, scanChunks } from "@x/harness/scanning";
import { Seeded } from "@x/harness/seeded";
import { parseTable, randomFields, writeRow } from "@x/harness/tables";
import { CsvScanner } from "../../../packages/records/src/record-formats/csv/scanner";
import { FastqScanner } from "../../../packages/records/src/record-formats/fastq/scanner";
import { JsonScanner } from "../../../packages/records/src/record-formats/json/scanner";
import type { Finding, Report } from "./fuzz";

/** Sound text, its format, the characters that a change inserts, and what is wrong with a result for any text. */
interface Case {
  readonly text: string;
  readonly scanner: FormatLike["scanner"];
  readonly inserts: string;
  judge(text: string, scanned: Scanned): string | undefined;
}

const some = <T>(random: Seeded, make: () => T): T[] => Array.from({ length: 1 + random.below(12) }, make);

function csvCase(random: Seeded): Case {
  const style = {
    separator: ",",
    quote: '"',
    escape: random.pick([undefined, undefined, "\\"]),
    comment: random.pick([undefined, undefined, "#x"]),
    skipsSpaces: random.below(4) === 0,
  };
  const comment = style.comment === undefined ? undefined : Buffer.from(style.comment);
  const syntax = { ...style, separator: 0x2c, quote: 0x22, escape: style.escape?.charCodeAt(0), comment };
  return {
    text: some(
      random,
      () => writeRow(randomFields(random, 4), style, random) + random.pick(["\n", "\r\n"]),
    ).join(""),
    scanner: () => new CsvScanner(syntax),
    inserts: '""",\n\r \\#x',
    judge(text, { texts, fault }) {
      const naive = parseTable(text, style);
      const isSame = isDeepStrictEqual([texts, fault], [naive.rows.map((row) => row.text), naive.fault]);
      return isSame ? undefined : "the naive parser finds other rows";
    },
  };
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function jsonCase(random: Seeded): Case {
  const values = some(random, () => randomValue(random));
  return {
    text: JSON.stringify(values, null, random.below(2)),
    scanner: () => new JsonScanner({ steps: [null], isOneArray: true, comment: undefined }, true),
    inserts: '"\\[]{},: \n1',
    judge(text, { texts, fault }) {
      const elements = texts.map(parsed);
      const ours = fault || elements.includes(undefined) ? undefined : elements;
      // One comma may follow a top-level value, and data without any value has no records.
      const theirs = text.trim() === "" ? [] : parsed(text.replace(/(?<=\]\s*),\s*$/, ""));
      const isSame = isDeepStrictEqual(ours, Array.isArray(theirs) ? theirs : undefined);
      return isSame || text.trim().startsWith("n") ? undefined : "JSON.parse judges otherwise";
    },
  };
}

function fastqCase(random: Seeded): Case {
  const read = (length: number): string =>
    `@r\n${"A".repeat(length)}\n+\n${random.pick([..."@+I"]).repeat(length)}\n`;
  return {
    text: some(random, () => read(random.below(9))).join(""),
    scanner: () => new FastqScanner(undefined),
    inserts: "@+A\n\r",
    judge(text, { texts, fault }) {
      const withoutEnds = (lines: string): string => lines.replace(/[\r\n]/g, "");
      const isEven = (record: string): boolean => {
        const [, letters, qualities] = /^@[^\r\n]*(.*?)[\r\n]\+[^\r\n]*(.*)$/s.exec(record) ?? [];
        return letters !== undefined && withoutEnds(letters).length === withoutEnds(qualities).length;
      };
      if (!fault && withoutEnds(texts.join("")) !== withoutEnds(text)) return "bytes are lost";
      return texts.every(isEven) ? undefined : "a read has more or fewer qualities than letters";
    },
  };
}

function changed(text: string, inserts: string, random: Seeded): string {
  let result = Buffer.from(text).toString("latin1");
  for (let left = random.below(4); left > 0; left--) {
    const at = random.below(result.length + 1);
    const insert = random.below(3) > 0 ? random.pick([...inserts]) : "";
    result = result.slice(0, at) + insert + result.slice(at + random.pick([0, 0, 1, 2, 999]));
  }
  return result;
}

export async function fuzzRecordScanners(
  first: number,
  count: number,
  onCase?: (index: number) => void,
): Promise<Report> {
  const report = { accepted: 0, findings: [] as Finding[] };
  for (let index = first; index < first + count; index++) {
    onCase?.(index);
    const random = new Seeded(index);
    const { text: sound, scanner, inserts, judge } = [csvCase, jsonCase, fastqCase][index % 3](random);
    const text = changed(sound, inserts, random);
    const input = Buffer.from(text, "latin1");
    const format = { key: "", lookahead: 1, scanner };
    let problem: string | undefined;
    try {
      const whole = scanChunks(format, [input]);
      const inChunks = scanChunks(format, random.cut(input, random.pick([2, 20, 150])));
      problem = isDeepStrictEqual(whole, inChunks) ? judge(text, whole) : "other chunks give other records";
      if (!whole.fault) report.accepted++;
    } catch (error) {
      problem = String(error);
    }
    if (problem) report.findings.push({ index, input, problem });
  }
  return report;
}
