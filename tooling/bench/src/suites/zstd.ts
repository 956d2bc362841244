import { KINDS, packed } from "../corpus";
import { peakMegabytes, quote, type Row, race, XIO } from "../measure";

const TARGET = "0.35x, aim 0.8x";

const LAYOUTS = [
  {
    name: "1 MiB frames",
    extension: "frames.zst",
    command: "split -b 1M --filter 'zstd -q'",
    memory: "250 MB",
  },
  { name: "pzstd's 8 MiB frames", extension: "p.zst", command: "pzstd -q -p 2 -c", memory: "250 MB" },
  {
    name: "a 2 GiB window",
    extension: "long.zst",
    command: "zstd -q --long=31",
    memory: "250 MB + 160 MB of window",
  },
];

export default async function* zstd(): AsyncIterable<Row> {
  for (const { name, extension, command, memory } of LAYOUTS) {
    for (const kind of KINDS) {
      const file = quote(await packed(kind, extension, command));
      const ours = `${XIO} cat -j 2 ${file}`;
      yield* race(`cat, ${kind}, ${name}`, ours, [
        { name: "zstd -d", line: `zstd -dc --long=31 ${file}`, target: TARGET },
      ]);
      if (kind === "json")
        yield { work: `memory, ${name}`, ours: `${await peakMegabytes(ours)} MB`, target: memory };
    }
  }
}
