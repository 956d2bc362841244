import zlib from "node:zlib";
import { compress, type FormatName, type WritableFormat } from "@x/codec";
import { tool } from "@x/harness/programs";
import { decodeHadoop, lz4Chunk, snappyChunk } from "./hadoop-model";
import { acrossZeros, inProcess, program, type Reference, streamsOf } from "./references";
import { repairBgzf, repairBzip2, repairGzip, repairLz4, repairXz, repairZlib } from "./repairs";

type Packer = (bytes: Buffer) => Uint8Array | Promise<Uint8Array>;

/** How one format is fuzzed. */
export interface Target {
  /** The system programs that it runs. */
  readonly needs: ("bgzip" | "bzip2" | "lz4" | "xz" | "zstd")[];
  /** Each makes one stream. Those without a checksum let a change reach the output. */
  readonly packers: Packer[];
  readonly reference: Reference;
  readonly repair?: (stream: Buffer) => Buffer;
  /** Set where xio's writer is a kernel of its own. */
  readonly writer?: WritableFormat;
  /** Set where streams can't follow one another. */
  readonly single?: boolean;
}

const deflating = (pack: typeof zlib.deflateSync): Packer[] =>
  [{}, { level: 0 }, { memLevel: 1 }, { strategy: zlib.constants.Z_FIXED }].map(
    (options) => (bytes) => pack(bytes, options),
  );

const running = (name: string, ...lines: string[]): Packer[] =>
  lines.map((line) => (bytes) => tool(name, line.replace("SIZE", `${bytes.length}`).split(" "), bytes));

const firstMember = (file: Buffer): Buffer => file.subarray(0, file.readUint16LE(16) + 1);

/** A member with an extra field, a name, a comment and a header CRC. */
function gzipWithFields(bytes: Buffer): Buffer {
  const header = Buffer.from("\x1f\x8b\x08\x1e\0\0\0\0\0\x03\x04\0ab\0\0name\0note\0", "latin1");
  return Buffer.concat([header, zlib.gzipSync(header).subarray(-8, -6), zlib.gzipSync(bytes).subarray(10)]);
}

const hadoop = (format: WritableFormat, chunk: typeof lz4Chunk): Target => ({
  needs: [],
  packers: [(bytes) => compress(bytes, { format })],
  reference: inProcess((input) => decodeHadoop(input, chunk)),
  writer: format,
});

/** A format that is added to the codec does not compile here until it has a line. */
export const TARGETS: Record<Exclude<FormatName, "plain">, Target> = {
  gzip: {
    needs: [],
    packers: [...deflating(zlib.gzipSync), gzipWithFields],
    reference: streamsOf(zlib.gunzipSync, "skipped"),
    repair: repairGzip,
  },
  bgzf: {
    needs: ["bgzip"],
    packers: [
      (bytes) => firstMember(tool("bgzip", [], bytes)),
      (bytes) => firstMember(tool("bgzip", ["-l", "0"], bytes)),
    ],
    reference: streamsOf(zlib.gunzipSync, "skipped"),
    repair: repairBgzf,
    writer: "bgzf",
  },
  zlib: {
    needs: [],
    packers: deflating(zlib.deflateSync),
    reference: streamsOf(zlib.inflateSync, "refused"),
    repair: repairZlib,
  },
  deflate: {
    needs: [],
    packers: deflating(zlib.deflateRawSync),
    reference: streamsOf(zlib.inflateRawSync, "refused"),
    single: true,
  },
  brotli: {
    needs: [],
    packers: [0, 5, 11].map(
      (quality) => (bytes) =>
        zlib.brotliCompressSync(bytes, { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: quality } }),
    ),
    reference: streamsOf(zlib.brotliDecompressSync, "refused"),
    single: true,
  },
  bzip2: {
    needs: ["bzip2"],
    packers: running("bzip2", "-1", "-9"),
    reference: acrossZeros(program("bzip2", [], "bz2")),
    repair: repairBzip2,
  },
  zstd: {
    needs: ["zstd"],
    packers: running(
      "zstd",
      "-3",
      "-1 --no-check",
      "-19 --no-check --stream-size=SIZE",
      "-9 --no-check --zstd=wlog=10",
    ),
    reference: program("zstd", ["--long=31"], "zst"),
    writer: "zstd",
  },
  xz: {
    needs: ["xz"],
    packers: running("xz", "-0", "-0 -C none", "-0 -C sha256", "-0 -C crc32 -T2 --block-size=700"),
    reference: program("xz", ["-T1"], "xz"),
    repair: repairXz,
  },
  lz4: {
    needs: ["lz4"],
    packers: running("lz4", "-BX", "-9 --no-frame-crc", "-B300 -BD --no-frame-crc"),
    reference: program("lz4", ["-m"], "lz4"),
    repair: repairLz4,
  },
  "snappy-hadoop": hadoop("snappy-hadoop", snappyChunk),
  "lz4-hadoop": hadoop("lz4-hadoop", lz4Chunk),
};
