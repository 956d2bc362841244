import type { Input } from "../engine/input";

/** RFC 1951, section 2: the farthest that a match reaches back. */
export const WINDOW = 32768;

/** Why a run stopped. */
export type InflationStop = "block-end" | "stream-end" | "needs-input" | "output-full" | { fault: string };

/** Where a deflate stream resumes: at a block that starts at `bit` of the input's next byte. */
export interface Resumption {
  readonly bit: number;
  /** The last 32 KiB of output, and the CRC-32 of all of it. */
  readonly window: Uint8Array;
  readonly crc: number;
}

/** One reader's inflate engine: the kernel, or pako where WebAssembly is forbidden. */
export interface Inflation {
  /** Starts a deflate stream at the input's next byte. */
  begin(from?: Resumption): void;
  /**
   * Decodes from `input`, no further than the first block end in or after stored byte `stop`. There
   * the input stands at the byte in which the next block starts; at the stream's end, just past it.
   */
  run(input: Input, stop: number): InflationStop;
  /** Lends what the last run gave, also when it ended in a fault. */
  readonly output: Uint8Array;
  /** The CRC-32 of the stream's output so far. */
  readonly crc: number;
  /** At a block end, the bit of the input's next byte at which the next block starts. */
  readonly bit: number;
  /** Lends the 32 KiB before `output`, or as much as there is. */
  windowBefore(): Uint8Array;
}
