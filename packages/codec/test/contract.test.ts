// The format contract on samples from the reference tools. xz, LZ4 and Hadoop's formats run it beside
// their decoders, where the makers of their odd samples are.
import { brotliCompressSync, constants, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { describeWith, Seeded } from "@x/harness";
import { packers } from "@x/harness/packers";
import { describe } from "vitest";
import { formatContract } from "./format-contract";

const text = new Seeded(7).text(20);
const BGZF_END_MARKER_BYTES = 28;

/** The text in parts that are cut inside records, with an empty one among them. */
function inParts(pack: (bytes: Buffer) => Buffer) {
  const cuts = [0, 200, 200, 400, text.length];
  return { text, parts: cuts.slice(1).map((end, i) => pack(text.subarray(cuts[i], end))) };
}

describe("plain", () => {
  const parts = Array.from(text, (byte) => Buffer.of(byte));
  formatContract("plain", () => ({ text, parts }), { takesAnyBytes: true });
});

describe("gzip", () => formatContract("gzip", () => inParts(gzipSync)));

describe("zlib", () => formatContract("zlib", () => inParts(deflateSync), { isOneBlock: true }));

describe("deflate", () => {
  // A stream can't follow another, so this is one stream of two deflate blocks with a flush between.
  const head = deflateRawSync(text.subarray(0, 200), { finishFlush: constants.Z_FULL_FLUSH });
  const parts = [Buffer.concat([head, deflateRawSync(text.subarray(200))])];
  formatContract("deflate", () => ({ text, parts }), { isOneBlock: true });
});

describe("brotli", () => {
  const parts = [brotliCompressSync(text)];
  formatContract("brotli", () => ({ text, parts }), { isOneBlock: true, isAsynchronous: true });
});

describeWith(["bgzip"], "bgzf", () => {
  // bgzip ends all that it writes with an empty member, the end marker. Each part here is one member.
  const member = (bytes: Buffer) => packers.bgzf(bytes).subarray(0, -BGZF_END_MARKER_BYTES);
  formatContract("bgzf", () => {
    const endMarker = packers.bgzf(Buffer.alloc(0));
    const { parts } = inParts((bytes) => (bytes.length > 0 ? member(bytes) : endMarker));
    return { text, parts: [...parts, endMarker] };
  });
});

describeWith(["bzip2"], "bzip2", () => formatContract("bzip2", () => inParts(packers.bzip2)));

describeWith(["zstd"], "zstd", () => formatContract("zstd", () => inParts(packers.zstd)));
