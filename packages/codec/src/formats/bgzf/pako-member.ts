import { crc32 } from "../../checksum/crc32";
import { Deflater } from "../../machines/deflater";
import { TRAILER_BYTES } from "../gzip/trailer";
import { frame, HEADER_BYTES } from "./framing";
import { LARGEST_MEMBER } from "./header";

/** Makes a member without WebAssembly. */
export function pakoMember(block: Uint8Array, level: number): Uint8Array {
  const member = new Uint8Array(LARGEST_MEMBER);
  const deflater = new Deflater({ format: "raw", level });
  deflater.setInput(block);
  deflater.finish();
  const size = deflater.compress(member.subarray(HEADER_BYTES, -TRAILER_BYTES));
  if (!deflater.finished) return pakoMember(block, 0);
  return frame(member.subarray(0, HEADER_BYTES + size + TRAILER_BYTES), crc32(block), block.length);
}
