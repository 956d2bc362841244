import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { corpus, KINDS, type Kind } from "../corpus";
import { bestSeconds, peakMegabytes, quote, type Row, ratioRow, shell, XIO } from "../measure";

const PACKERS = [
  { name: "gzip -6", target: "1x" },
  { name: "bgzip -@2", target: "aim 1x" },
];

const megabytes = (file: string): string => `${(statSync(file).size / 1e6).toFixed(1)} MB`;

async function* packing(kind: Kind, folder: string): AsyncGenerator<Row> {
  const plain = quote(await corpus(kind));
  const [ours, theirs] = [path.join(folder, "ours.gz"), path.join(folder, "theirs.gz")];
  const pack = `${XIO} pack -j 2 --force ${plain} -o ${quote(ours)}`;
  const peak = await peakMegabytes(pack);
  await shell(`gzip -dc ${quote(ours)} | cmp - ${plain}`);
  for (const { name, target } of PACKERS) {
    const [a, b] = await bestSeconds([
      () => shell(pack),
      () => shell(`${name} < ${plain} > ${quote(theirs)}`),
    ]);
    yield ratioRow(`pack ${kind}, 2 threads`, a, name, b, target);
    yield { work: `pack ${kind}, size`, ours: megabytes(ours), peer: name, theirs: megabytes(theirs) };
  }
  yield { work: `pack ${kind}, peak memory`, ours: `${peak} MB`, target: "under 250 MB" };
}

export default async function* (): AsyncGenerator<Row> {
  const folder = mkdtempSync(path.join(tmpdir(), "xio-bench-pack-"));
  try {
    for (const kind of KINDS) yield* packing(kind, folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
