// Runs the suites in suites/ that the arguments name, or all, and prints each as a Markdown table.
import { readdirSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import type { Row, Suite } from "./measure";
import { publish } from "./publish";

// Node parses the certificates that this names at every start, which can triple the time of a start.
delete process.env.NODE_EXTRA_CA_CERTS;

const known = readdirSync(new URL("suites", import.meta.url)).map((file) => path.parse(file).name);
const chosen = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown = chosen.find((name) => !known.includes(name));
if (unknown) {
  console.error(`There is no suite "${unknown}". The suites are: ${known.join(", ")}`);
  process.exit(2);
}

for (const name of chosen) {
  const suite: Suite = (await import(`./suites/${name}.ts`)).default;
  console.log(
    `\n### ${name}\n\n| Work | xio | Peer | Its figure | Result | Target |\n|---|---|---|---|---|---|`,
  );
  const rows: Row[] = [];
  for await (const row of suite()) {
    const { work, ours, peer, theirs, result, target } = row;
    rows.push(row);
    console.log(`| ${[work, ours, peer, theirs, result, target].map((cell) => cell ?? "").join(" | ")} |`);
  }
  if (name === "overview") publish(rows, fileURLToPath(new URL("../../../docs", import.meta.url)));
}
