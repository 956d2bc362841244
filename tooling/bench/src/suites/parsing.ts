// Rows of CSV and values of JSON, on one thread.
import { existsSync } from "node:fs";
import { findProgram } from "@x/harness/programs";
import { Seeded } from "@x/harness/seeded";
import { corpus, packedFile, repeated, written } from "../corpus";
import { type Peer, peakMegabytes, program, quote, type Row, race, XIO } from "../measure";

const REGISTER = "/usr/share/ieee-data/oui.csv";

export const parse = (reader: string, file: string, columns: string[] = []): string =>
  [program("parse"), reader, quote(file), ...columns.map(quote)].join(" ");

/** A table with its rows several times over. */
const longer = (table: string, times: number): Promise<string> =>
  packedFile(
    table,
    `${times}x.csv`,
    `{ cat; for i in $(seq 2 ${times}); do tail -n +2 ${quote(table)}; done; }`,
  );

function trips(): string {
  const random = new Seeded(3);
  const time = (): string => new Date(1.7e12 + random.below(1e6) * 1000).toISOString().slice(0, 19);
  const amount = (): number => random.below(9000) / 100;
  const trip = (id: number): unknown[] => {
    const payment = random.pick(["card", "cash"]);
    return [
      id,
      time(),
      time(),
      random.below(6),
      amount(),
      random.below(265),
      payment,
      amount(),
      amount(),
      amount(),
    ];
  };
  const rows = Array.from({ length: 300_000 }, (_, id) => `${trip(id)}\n`);
  return `id,start,end,people,distance,zone,payment,fare,tip,total\n${rows.join("")}`;
}

/** DuckDB reads on two threads, and makes no JavaScript values. */
function duckdb(file: string): Peer[] {
  const query = `set threads = 2; select count(*) from read_csv('${file.replaceAll("'", "''")}')`;
  const line = `duckdb -noheader -list -c ${quote(query)}`;
  return findProgram("duckdb") ? [{ name: "DuckDB, two threads", line }] : [];
}

/** 300 MB of CSV with quoted fields and some UTF-8. */
export function quotedTable(): Promise<string> {
  if (!existsSync(REGISTER)) throw new Error("The quoted table needs: apt-get install ieee-data");
  return longer(REGISTER, 100);
}

async function* tables(): AsyncGenerator<Row> {
  const quoted = await quotedTable();
  const short = await longer(await written("trips", trips), 16);
  const peers = (file: string, columns: string[], target: string): Peer[] => [
    { name: "uDSV", line: parse("udsv", file, columns), target },
    { name: "PapaParse", line: parse("papaparse", file, columns), slow: true },
    { name: "csv-parse", line: parse("csv-parse", file, columns), slow: true },
  ];
  const [name, two] = [["Organization Name"], ["id", "zone"]];
  yield* race("`rows()`, quoted text", parse("rows", quoted, name), peers(quoted, name, "1.5x"));
  yield* race("`rows()`, short fields", parse("rows", short, two), peers(short, two, "1.2x"));
  yield* race("Two columns of ten", parse("columns", short, two), peers(short, two, "2.5x").slice(0, 1));
  yield* race("`count --records csv`", `${XIO} count --records csv ${quote(quoted)}`, [
    { name: "uDSV", line: parse("udsv", quoted), target: "8x" },
    ...duckdb(quoted),
  ]);
  const peak = await peakMegabytes(`${XIO} rows ${quote(quoted)}`, "sleep 3; cat");
  yield { work: "Peak memory, `xio rows`", ours: `${peak} MB`, target: "250 MB" };
}

async function* values(): AsyncGenerator<Row> {
  const lines = await corpus("json");
  const asArray = (file: string): Promise<string> =>
    packedFile(file, "array", "{ printf [; paste -sd,; printf ]; }");
  const array = await asArray(lines);
  yield* race("`json()`, JSON lines", parse("json", lines), [
    { name: "`readline` and `JSON.parse`", line: parse("readline", lines), target: "1.3x" },
  ]);
  yield* race("`json()`, one array", parse("json", array), [
    { name: "`@streamparser/json`", line: parse("streamparser", array), target: "3x", slow: true },
  ]);
  const peaks: number[] = [];
  for (const file of [array, await asArray(await repeated(lines, 10))])
    peaks.push(await peakMegabytes(`${XIO} json ${quote(file)}`));
  yield {
    work: "Peak memory, `xio json` of one array, and ten times that",
    ours: `${peaks.join(" MB, ")} MB`,
    target: "250 MB",
  };
}

export default async function* (): AsyncGenerator<Row> {
  yield* tables();
  yield* values();
}
