import { KINDS, packed } from "../corpus";
import { peakMegabytes, quote, type Row, race, XIO } from "../measure";

/** The blocks that `xz -T0` makes at its default level, packed at a quicker one. */
export const XZ_COMMAND = "xz -1 -T2 --block-size=24MiB";

export default async function* xz(): AsyncIterable<Row> {
  for (const kind of KINDS) {
    const file = quote(await packed(kind, "xz", XZ_COMMAND));
    const ours = `${XIO} cat -j 2 ${file}`;
    yield* race(`cat, ${kind}, two threads`, ours, [
      { name: "xz -d -T2", line: `xz -dc -T2 ${file}` },
      { name: "one thread", line: `${XIO} cat -j 1 ${file}` },
    ]);
    if (kind === "json") yield { work: "memory", ours: `${await peakMegabytes(ours)} MB`, target: "250 MB" };
  }
}
