// Prints a sum over a file's rows or values. Usage: parse.mjs READER FILE [COLUMN...]
// The sum is of the lengths of those columns, or without any of the rows; for JSON it is of each value's id.
import { createReadStream } from "node:fs";
import { finished } from "node:stream/promises";

const [reader, path, ...columns] = process.argv.slice(2);
const [first, second] = columns;
let sum = 0;
const addRow = (row) => {
  sum += first === undefined ? 1 : row[first].length + (second === undefined ? 0 : row[second].length);
};

async function withXio(read, add) {
  const file = await (await import("@x/io")).open(path, { threads: 1 });
  for await (const batch of read(file).batches()) for (const item of batch) add(item);
  await file.close();
}

const addValue = ({ id }) => {
  sum += id;
};

const READERS = {
  rows: () => withXio((file) => file.rows(), addRow),
  columns: () => withXio((file) => file.rows({ columns }), addRow),
  json: () => withXio((file) => file.json(), addValue),
  async udsv() {
    const { inferSchema, initParser } = await import("udsv");
    let parser;
    for await (const text of createReadStream(path, "utf8")) {
      parser ??= initParser(inferSchema(text));
      parser.chunk(text, parser.stringObjs, addRow);
    }
    parser.end();
  },
  async papaparse() {
    const { default: Papa } = await import("papaparse");
    const chunk = ({ data }) => data.forEach(addRow);
    const input = createReadStream(path, "utf8");
    await new Promise((complete, error) =>
      Papa.parse(input, { header: true, skipEmptyLines: true, chunk, complete, error }),
    );
  },
  async "csv-parse"() {
    const { parse } = await import("csv-parse");
    await finished(
      createReadStream(path)
        .pipe(parse({ columns: true }))
        .on("data", addRow),
    );
  },
  async readline() {
    const { createInterface } = await import("node:readline");
    for await (const line of createInterface({ input: createReadStream(path) })) addValue(JSON.parse(line));
  },
  async streamparser() {
    const { JSONParser } = await import("@streamparser/json");
    const parser = new JSONParser({ paths: ["$.*"], keepStack: false });
    parser.onValue = ({ value }) => addValue(value);
    for await (const chunk of createReadStream(path)) parser.write(chunk);
  },
};

await READERS[reader]();
console.log(sum);
