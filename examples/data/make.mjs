// Writes the made-up files beside it, which the README and docs/recipes.md read. It needs bzip2 and zip.
import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";

const folder = fileURLToPath(new URL(".", import.meta.url));
mkdirSync(`${folder}/logs/2024/06`, { recursive: true });
process.chdir(folder);

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const two = (number) => String(number).padStart(2, "0");

// Laid out as Wikidata's dumps are: one array, with an entity on each line.
const entities = times(1000, (i) => ({
  type: "item",
  id: `Q${i + 1}`,
  label: `Item ${i + 1}`,
  instanceOf: { id: i % 4 === 1 ? "Q5" : "Q515" },
}));
const dump = `[\n${entities.map((entity) => JSON.stringify(entity)).join(",\n")}\n]\n`;
writeFileSync("dump.json.bz2", execFileSync("bzip2", { input: dump }));

for (const day of [1, 2, 3]) {
  const lines = times(96, (i) => {
    const time = `2024-06-${two(day)}T${two(Math.floor(i / 4))}:${two((i % 4) * 15)}`;
    return `${time} GET /page/${i % 7} ${(i + 1) % (20 * day) === 0 ? 503 : 200}\n`;
  });
  writeFileSync(`logs/2024/06/${two(day)}.log.gz`, gzipSync(lines.join("")));
}

const cities = ["Oslo", '"Lima, Peru"', "Nairobi"];
const trips = times(
  300,
  (i) => `${i + 1},${cities[i % 3]},${10 + (i % 5)},${i % 50 === 49 ? '"late\nagain"' : ""}\n`,
);
writeFileSync("trips.csv", `id,city,fare,note\n${trips.join("")}`);
rmSync("trips.zip", { force: true });
execFileSync("zip", ["-qXm", "trips.zip", "trips.csv"]);
