import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, it } from "vitest";

const FOLDER = fileURLToPath(new URL("..", import.meta.url));

/** The lines that each example prints. */
const PRINTED = {
  "paged-api.mjs": [
    "All 5050 orders: 1262200 cents",
    "Orders 1000 to 2999: 499850 cents",
    "Order 4321: 200 cents",
    "The API sent 5050 rows",
  ],
  "remote-parquet.mjs": [
    '{"id":90000,"root":300} took 2 requests',
    '{"id":90601,"root":301} took 0 requests',
    expect.stringMatching(/^Fetched 1?\d% of the file$/),
  ],
  "warc.mjs": ["2000 records, 2000 different", "The last is https://example.org/1999"],
};

it.each(readdirSync(FOLDER).filter((name) => name.endsWith(".mjs")))(
  "%s prints what it should",
  async (name) => {
    const { stdout, stderr } = await promisify(execFile)(process.execPath, [name], { cwd: FOLDER });
    expect({ lines: stdout.trimEnd().split("\n"), stderr }).toEqual({ lines: PRINTED[name], stderr: "" });
  },
);
