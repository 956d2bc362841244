// Each makes the checksums of a changed stream right again, so that the change is not refused at the door.
// It throws where the stream is too broken for that.
import { spawnSync } from "node:child_process";
import zlib from "node:zlib";
import { crc32 } from "@x/codec/internal/crc32";

/** What zlib decodes from the start of `bytes`, and how many of them that took. */
export function inflateStart(
  inflate: typeof zlib.inflateSync,
  bytes: Buffer,
): { output: Buffer; size: number } {
  const result = inflate(bytes, { info: true }) as unknown as { buffer: Buffer; engine: zlib.Zlib };
  return { output: result.buffer, size: result.engine.bytesWritten };
}

function withTrailer(stream: Buffer, headerBytes: number, trailer: (output: Buffer) => Buffer): Buffer {
  const { output, size } = inflateStart(zlib.inflateRawSync, stream.subarray(headerBytes));
  return Buffer.concat([stream.subarray(0, headerBytes + size), trailer(output)]);
}

function gzipTrailer(output: Buffer): Buffer {
  const trailer = Buffer.alloc(8);
  trailer.writeUint32LE(crc32(output));
  trailer.writeUint32LE(output.length, 4);
  return trailer;
}

export const repairGzip = (member: Buffer): Buffer => withTrailer(member, 10, gzipTrailer);

export const repairZlib = (stream: Buffer): Buffer =>
  withTrailer(stream, 2, (output) => zlib.deflateSync(output, { level: 0 }).subarray(-4));

export function repairBgzf(member: Buffer): Buffer {
  const repaired = withTrailer(member, 18, gzipTrailer);
  repaired.writeUint16LE(repaired.length - 1, 16);
  return repaired;
}

/** The CRCs of the stream's header, its first block's header, its index and its footer. */
export function repairXz(stream: Buffer): Buffer {
  const seal = (start: number, end: number, at = end): number =>
    stream.writeUint32LE(crc32(stream.subarray(start, end)), at);
  const footer = stream.length - 12;
  seal(6, 8);
  if (stream[12] > 0) seal(12, 12 + stream[12] * 4);
  seal(footer + 4, footer + 10, footer);
  seal(footer - (stream.readUint32LE(footer + 4) + 1) * 4, footer - 4);
  return stream;
}

const BZIP2_END_MARKER = 0x177245385090n;

/** For a stream of one block, whose CRC is also the stream's. bzip2 prints the one that it computed. */
export function repairBzip2(stream: Buffer): Buffer {
  const { stderr } = spawnSync("bzip2", ["-tvvv"], { input: stream, encoding: "latin1" });
  const crc = /\{0x\w{8}, (0x\w{8})\}/.exec(stderr)?.[1];
  if (!crc) throw new Error("the block does not decode");
  stream.writeUint32BE(Number(crc), 10);
  // The end marker and the stream's CRC take 80 bits, and up to 7 more fill the last byte.
  const last = stream.subarray(-11);
  const bits = BigInt(`0x${last.toString("hex")}`);
  for (let padding = 0n; padding < 8n; padding++) {
    if (BigInt.asUintN(48, bits >> (padding + 32n)) !== BZIP2_END_MARKER) continue;
    const mended = (((bits >> (padding + 32n)) << 32n) | BigInt(crc)) << padding;
    last.write(mended.toString(16).padStart(22, "0"), "hex");
  }
  return stream;
}

const PRIMES = [0x9e3779b1, 0x85ebca77, 0xc2b2ae3d, 0x27d4eb2f, 0x165667b1];

/** xxHash32 of fewer than 16 bytes. */
function shortHash(bytes: Buffer): number {
  const turn = (value: number, bits: number): number => (value << bits) | (value >>> (32 - bits));
  let hash = PRIMES[4] + bytes.length;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) {
    hash = Math.imul(turn(hash + Math.imul(bytes.readUint32LE(at), PRIMES[2]), 17), PRIMES[3]);
  }
  for (; at < bytes.length; at++)
    hash = Math.imul(turn(hash + Math.imul(bytes[at], PRIMES[4]), 11), PRIMES[0]);
  hash = Math.imul(hash ^ (hash >>> 15), PRIMES[1]);
  hash = Math.imul(hash ^ (hash >>> 13), PRIMES[2]);
  return hash ^ (hash >>> 16);
}

/** The checksum of the frame's descriptor, whose length its flags tell. */
export function repairLz4(frame: Buffer): Buffer {
  const end = 6 + (frame[4] & 8) + (frame[4] & 1) * 4;
  frame.writeUint8((shortHash(frame.subarray(4, end)) >> 8) & 0xff, end);
  return frame;
}
