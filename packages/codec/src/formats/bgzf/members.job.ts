import { corrupt } from "../../engine/faults";
import { Input } from "../../engine/input";
import type { Piece } from "../../engine/steps";
import type { InflateExports } from "../../inflate/kernel-exports";
import { KernelInflation } from "../../inflate/kernel-inflation";
import { instantiate } from "../../kernel/kernel";
import type { Job } from "../../threads/job";
import { inflateMember } from "../gzip/member";
import { TRAILER_BYTES, trailerMismatch } from "../gzip/trailer";
import { FEXTRA, headerSize, LARGEST_MEMBER } from "./header";

export interface MembersParams {
  /** The stored position of the input, and the size of each member in it. */
  readonly at: number;
  readonly sizes: number[];
  readonly decodedSize: number;
}

/**
 * Inflates a member with the usual header in one call of the kernel, and lends its bytes. Undefined for any
 * other member, or a fault: those go to `inflateMember`. That could do them all, but its generators take each
 * thread longer to compile than a file of 100 MB takes to read.
 */
function inflateUsual(member: Uint8Array, inflation: KernelInflation): Uint8Array | undefined {
  const trailer = member.length - TRAILER_BYTES;
  const bytes =
    member[3] === FEXTRA ? inflation.inflateWhole(member.subarray(headerSize(member), trailer)) : undefined;
  return bytes && !trailerMismatch(member, trailer, inflation.crc, bytes.length) ? bytes : undefined;
}

/** Inflates BGZF members. After a fault its output holds the members before it. */
export const bgzfMembers: Job<MembersParams, void> = {
  name: "bgzfMembers",
  start(module) {
    const kernel = instantiate<InflateExports>(module);
    return {
      run(bytes, { at, sizes, decodedSize }, output) {
        const input = Input.of(bytes, at);
        const inflation = new KernelInflation(kernel);
        output.reserve(decodedSize);
        for (const size of sizes) {
          const [block, before] = [input.position, output.length];
          const usual = inflateUsual(bytes.subarray(block - at, block - at + size), inflation);
          if (usual) {
            output.append(usual);
            input.skip(size);
            continue;
          }
          try {
            for (const step of inflateMember(input, inflation, block)) {
              output.append((step as Piece).bytes); // With all its input at hand it asks for nothing.
              if (output.length - before > LARGEST_MEMBER) break;
            }
            if (input.position !== block + size)
              throw corrupt("BGZF", block, "the member does not have the size it states");
          } catch (error) {
            output.clear(before);
            throw (error as { code?: string }).code === "ERR_TRUNCATED"
              ? corrupt("BGZF", block, "the member does not end")
              : error;
          }
        }
      },
    };
  },
};
