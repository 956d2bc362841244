import { bgzf } from "./bgzf/format";
import { brotli } from "./brotli/format";
import { bzip2 } from "./bzip2/format";
import { deflate } from "./deflate/format";
import type { Format } from "./format";
import { gzip } from "./gzip/format";
import { lz4Hadoop, snappyHadoop } from "./hadoop/format";
import { lz4 } from "./lz4/format";
import { plain } from "./plain/format";
import { xz } from "./xz/format";
import { zlib } from "./zlib/format";
import { zstd } from "./zstd/format";

/** Every format, in the order in which a file is tried. Those known only by extension come late. */
// biome-ignore format: one line a format
const TABLE = [
  bgzf,
  gzip,
  bzip2,
  xz,
  lz4,
  zstd,
  snappyHadoop,
  lz4Hadoop,
  zlib,
  deflate,
  brotli,
  plain,
] as const;

/** The names of the formats that xio reads. Later releases may add to them. */
export const FORMAT_NAMES = /* @__PURE__ */ Object.freeze(/* @__PURE__ */ TABLE.map(({ name }) => name));

/** The name of a format that xio reads. */
export type FormatName = (typeof FORMAT_NAMES)[number];

export const FORMATS: readonly Format<FormatName>[] = TABLE;

export function formatNamed(name: string): Format<FormatName> {
  const format = FORMATS.find((candidate) => candidate.name === name);
  if (format) return format;
  throw new RangeError(`unknown format "${name}"; the formats are ${FORMAT_NAMES.join(", ")}`);
}
