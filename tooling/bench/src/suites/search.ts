import { Seeded } from "@x/harness/seeded";
import { corpus, packedFile, repeated, written } from "../corpus";
import { quote, type Row, race, XIO } from "../measure";

const KEYS = 100_000;
const ITEMS = 1_500_000;

/** A list of ids, and a dump in gzip in which one line in fifty has one of them. */
export async function keysAndDump(): Promise<[list: string, dump: string]> {
  const random = new Seeded();
  const id = (): string => `Q${random.below(9e7)}"`;
  const ids = Array.from({ length: KEYS }, id);
  const item = (_: unknown, i: number): string =>
    `{"id":"${i % 50 ? id() : ids[random.below(KEYS)]},"type":"item","links":["${id()},"${id()}],"n":${i}}\n`;
  const dump = await written("items.jsonl", () => Array.from({ length: ITEMS }, item).join(""));
  return [
    await written("item-ids.txt", () => `${ids.join("\n")}\n`),
    await packedFile(dump, "gz", "gzip -1"),
  ];
}

export default async function* search(): AsyncIterable<Row> {
  const [list, dump] = (await keysAndDump()).map(quote);
  // GNU grep stops at the first match if it writes to /dev/null.
  yield* race("100,000 keys in gzip", `${XIO} grep -j 2 -F -f ${list} ${dump} | cat`, [
    { name: "zcat \\| grep -F -f", line: `zcat ${dump} | grep -F -f ${list} | cat`, target: "1.1x, aim 2x" },
  ]);
  const large = quote(await repeated(await corpus("prose"), 5));
  for (const [words, target] of [
    ["-c -i 'zymo|quixot|xyloph'", "1.1x, aim 1.5x"],
    ["-n -F the", "0.8x, aim 1.2x"],
  ]) {
    const work = `grep ${words.replaceAll("|", "\\|")}, 800 MB`;
    yield* race(work, `${XIO} grep -j 2 ${words} ${large}`, [
      { name: "rg", line: `rg -a ${words} ${large}`, target },
    ]);
  }
}
