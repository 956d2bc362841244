import { JSON_LAYOUTS, randomObjects, randomValue } from "@x/harness/json-values";
import { describeRecordFormatContract } from "@x/harness/record-format-contract";
import { parseTable, randomFields, writeRow } from "@x/harness/tables";
import { guessRowStart } from "./csv/guess";
import { CsvScanner } from "./csv/scanner";
import { fitFastq } from "./fastq/format";
import { fittingFor } from "./fit.testing";
import { fitJson } from "./json/format";
import { withoutComments } from "./lines/comments";
import { endingWith } from "./lines/delimiter";
import { lineEnds } from "./lines/line-ends";
import { fitRecordStart } from "./record-start/format";

const ENDS = ["\n", "\r\n", "\r"];
const latin1 = (text) => Buffer.from(text).toString("latin1");
const some = (random, make) => Array.from({ length: 1 + random.below(6) }, make);
const sample = (text, records) => ({ bytes: Buffer.from(text), records: records.map(latin1) });
const codeOf = (character) => (character ? character.charCodeAt(0) : undefined);

const STYLES = {
  commas: { separator: ",", quote: '"' },
  tabs: { separator: "\t", quote: '"' },
  "single quotes and comments": { separator: ";", quote: "'", comment: "##" },
  escapes: { separator: ",", quote: '"', escape: "\\" },
  "spaces after separators": { separator: ",", quote: '"', skipsSpaces: true },
};

for (const [name, style] of Object.entries(STYLES)) {
  const syntax = {
    separator: codeOf(style.separator),
    quote: codeOf(style.quote),
    escape: codeOf(style.escape),
    skipsSpaces: style.skipsSpaces ?? false,
    comment: style.comment && Buffer.from(style.comment),
  };
  const format = {
    key: name,
    lookahead: 1,
    scanner: () => new CsvScanner(syntax),
    guess: (bytes, isLast) => guessRowStart(syntax, bytes, isLast),
  };
  describeRecordFormatContract(`CSV with ${name}`, (random) => {
    const gaps = [...ENDS, "\n\n", "\n  \r\n", ...(style.comment ? ["\n## it's\n"] : [])];
    const rows = some(random, () => writeRow(randomFields(random, 1 + random.below(3)), style, random));
    const text = rows
      .map((row, i) => row + (i < rows.length - 1 || random.below(2) ? random.pick(gaps) : ""))
      .join("");
    const parsed = parseTable(text, style).rows.map((row) => row.text);
    if (parsed.join() !== rows.join()) throw new Error(`the naive parser misreads ${JSON.stringify(text)}`);
    return { ...sample(text, rows), format };
  });
}

for (const [name, { write, indent, path }] of Object.entries(JSON_LAYOUTS)) {
  describeRecordFormatContract(`JSON as ${name}`, async (random) => {
    const texts = randomObjects(random, 1 + random.below(3)).map((value) =>
      JSON.stringify(value, null, indent),
    );
    const { bytes, records } = sample(write(texts), texts);
    return { bytes, records, ...(await fitJson(fittingFor(bytes), path)) };
  });
}

describeRecordFormatContract("JSON of any values, with comments", async (random) => {
  const texts = some(random, () => JSON.stringify(randomValue(random, 1)));
  const { bytes, records } = sample(
    texts.map((text) => text + random.pick([" ", "\n", ' // a "\n'])).join(""),
    texts,
  );
  return { bytes, records, ...(await fitJson(fittingFor(bytes, { comment: "//" }), ".")) };
});

describeRecordFormatContract("FASTQ", async (random) => {
  const end = random.pick(ENDS);
  const width = random.pick([3, 99]);
  const letters = (from, length) =>
    Array.from({ length }, (_, i) => (i > 0 && i % width === 0 ? end : "") + random.pick([...from])).join("");
  const read = (length) => ["@r", letters("ACGT", length), "+", letters("@+I", length)].join(end);
  const reads = some(random, () => read(random.below(8)));
  const { bytes, records } = sample(reads.join(end) + random.pick(["", end, end + end]), reads);
  return { bytes, records, ...(await fitFastq(fittingFor(bytes))) };
});

describeRecordFormatContract("recordStart", async (random) => {
  const end = random.pick(ENDS);
  const entry = () => ["2026 é", ...some(random, () => random.pick(["", " at 2026"])).slice(1)].join(end);
  const entries = [...random.pick([[], ["stray"]]), ...some(random, entry)];
  const { bytes, records } = sample(
    entries.map((text) => text + end + random.pick(["", `#c${end}`])).join(""),
    entries,
  );
  return {
    bytes,
    records,
    ...(await fitRecordStart(fittingFor(bytes, { comment: "#" }), random.pick(["^[0-9]{4}", /^\d/]))),
  };
});

for (const [name, lines, end] of [
  ["line ends", lineEnds, "\r\n"],
  ["a delimiter", endingWith(Buffer.from("#!")), "#!"],
]) {
  describeRecordFormatContract(`comments among ${name}`, (random) => {
    const all = some(random, () => random.pick(["", "a", "#", "##", "##c", "a##"]));
    const records = all.filter((line) => !line.startsWith("##"));
    return {
      ...sample(all.map((line) => line + end).join(""), records),
      format: withoutComments(lines, Buffer.from("##")),
    };
  });
}
