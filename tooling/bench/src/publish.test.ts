import { readFileSync } from "node:fs";
import { scratch } from "@x/harness";
import { expect, it } from "vitest";
import { ratioRow } from "./measure";
import { publish } from "./publish";

const files = scratch();
const ROWS = [ratioRow("Up", 1, "`a \\| b`", 2), ratioRow("Down <$&>", 2, "c", 1)];

it("replaces the page's first table, and nothing else", () => {
  const page = files.save("performance.md", "Before\n\n| old |\n| --- |\n\nAfter\n\n| kept |\n");
  publish(ROWS, files.folder);
  expect(readFileSync(page, "utf8")).toBe(`Before

| Work      | Peer     | xio's time | The peer's | Ratio |
| --------- | -------- | ---------- | ---------- | ----- |
| Up        | \`a \\| b\` | 1.00 s     | 2.00 s     | 2.00x |
| Down <$&> | c        | 2.00 s     | 1.00 s     | 0.50x |

After

| kept |
`);
});

it("draws twice as fast and half as fast equally long, on either side of 1x, with labels as text", () => {
  files.save("performance.md", "| old |\n");
  publish(ROWS, files.folder);
  const chart = readFileSync(files.path("speed.svg"), "utf8");
  const [faster, slower] = ["faster", "slower"].map((kind) =>
    new RegExp(`class="${kind}" x="(\\d+)" y="\\d+" width="(\\d+)"`).exec(chart).slice(1).map(Number),
  );
  expect(faster[1]).toBeGreaterThan(0);
  expect(slower).toEqual([faster[0] - faster[1], faster[1]]);
  expect(chart).toContain("Up: a | b");
  expect(chart).toContain("Down &#60;$&#38;&#62;: c");
});

it("refuses a page without a table", () => {
  files.save("performance.md", "Only text\n");
  expect(() => publish(ROWS, files.folder)).toThrow("no table");
});
