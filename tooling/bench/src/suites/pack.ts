import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { corpus, KINDS, type Kind } from "../corpus";
import { bestSeconds, peakMegabytes, quote, type Row, ratioRow, shell, XIO } from "../measure";

interface Output {
  readonly format: string;
  /** The tool that checks what was written. */
  readonly reader: string;
  readonly peers: readonly { name: string; speed: string; size?: string }[];
}

const OUTPUTS: readonly Output[] = [
  {
    format: "bgzf",
    reader: "gzip",
    peers: [
      { name: "gzip -6", speed: "1x" },
      { name: "bgzip -@2", speed: "aim 1x" },
    ],
  },
  {
    format: "zstd",
    reader: "zstd",
    peers: [{ name: "zstd --single-thread", speed: "0.7x", size: "at most 6% larger" }],
  },
];

const megabytes = (file: string): string => `${(statSync(file).size / 1e6).toFixed(1)} MB`;

async function* packing(kind: Kind, { format, reader, peers }: Output, folder: string): AsyncGenerator<Row> {
  const plain = quote(await corpus(kind));
  const [ours, theirs] = [path.join(folder, "ours"), path.join(folder, "theirs")];
  const pack = `${XIO} pack -j 2 --force --to ${format} ${plain} -o ${quote(ours)}`;
  const work = `pack ${kind} as ${format}`;
  const peak = await peakMegabytes(pack);
  await shell(`${reader} -dc < ${quote(ours)} | cmp - ${plain}`);
  for (const { name, speed, size } of peers) {
    const [a, b] = await bestSeconds([
      () => shell(pack),
      () => shell(`${name} < ${plain} > ${quote(theirs)}`),
    ]);
    yield ratioRow(`${work}, 2 threads`, a, name, b, speed);
    yield {
      work: `${work}, size`,
      ours: megabytes(ours),
      peer: name,
      theirs: megabytes(theirs),
      target: size,
    };
  }
  yield { work: `${work}, peak memory`, ours: `${peak} MB`, target: "under 250 MB" };
}

export default async function* (): AsyncGenerator<Row> {
  const folder = mkdtempSync(path.join(tmpdir(), "xio-bench-pack-"));
  try {
    for (const kind of KINDS) for (const output of OUTPUTS) yield* packing(kind, output, folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
