// The reference tools as functions from bytes to bytes.
import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";
import { tool } from "./programs";
import type { Seeded } from "./seeded";

export type Packer = (bytes: Uint8Array) => Buffer;

/** Tests often pack the same large text, which is done only once. Each gets a copy that it may damage. */
function remembering(pack: Packer): Packer {
  const packed = new Map<string, Buffer>();
  return (bytes) => {
    const key = createHash("md5").update(bytes).digest("hex");
    const result = packed.get(key) ?? pack(bytes);
    packed.set(key, result);
    return Buffer.from(result);
  };
}

/** Small blocks where the tool has a choice, so that small inputs have several. */
export const packers = {
  plain: (bytes) => Buffer.from(bytes),
  gzip: remembering((bytes) => gzipSync(bytes, { memLevel: 4 })),
  bzip2: remembering((bytes) => tool("bzip2", ["-1"], bytes)),
  bgzf: remembering((bytes) => tool("bgzip", [], bytes)),
  zstd: remembering((bytes) => tool("zstd", ["-q"], bytes)),
  xz: remembering((bytes) => tool("xz", ["-0", "--block-size=100000"], bytes)),
  lz4: remembering((bytes) => tool("lz4", ["-q"], bytes)),
} satisfies Record<string, Packer>;

/** `bytes` cut into parts of up to `most`, each packed as a stream of its own. */
export function packInParts(bytes: Uint8Array, most: number, pack: Packer, random: Seeded): Buffer {
  return Buffer.concat(random.cut(bytes, most).map((part) => pack(part)));
}
