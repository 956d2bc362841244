// Puts the overview's figures into the manual.
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import path from "node:path";
import { drawChart } from "./chart";
import type { Row } from "./measure";

const FIRST_TABLE = /^(?:\|.*\n)+/m;

/** With its columns aligned, as the formatter wants them. */
function table(rows: readonly Row[]): string {
  const cells = [
    ["Work", "Peer", "xio's time", "The peer's", "Ratio"],
    ...rows.map(({ work, peer = "", ours, theirs = "", result = "" }) => [work, peer, ours, theirs, result]),
  ];
  const widths = cells[0].map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  cells.splice(
    1,
    0,
    widths.map((width) => "-".repeat(width)),
  );
  return cells
    .map((row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |\n`)
    .join("");
}

function save(file: string, content: string): void {
  writeFileSync(`${file}.part`, content);
  renameSync(`${file}.part`, file);
}

/** Replaces the first table of `performance.md` in `folder`, and draws `speed.svg` beside it. */
export function publish(rows: readonly Row[], folder: string): void {
  const page = path.join(folder, "performance.md");
  const old = readFileSync(page, "utf8");
  if (!FIRST_TABLE.test(old)) throw new Error(`${page} has no table to replace`);
  save(
    page,
    old.replace(FIRST_TABLE, () => table(rows)),
  );
  const bars = rows.map(({ work, peer, ratio = 1 }) => ({
    label: `${work}: ${peer}`.replace(/[`\\]/g, ""),
    ratio,
  }));
  save(path.join(folder, "speed.svg"), drawChart("The peer's time over xio's, on two cores", bars));
}
