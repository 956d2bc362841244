import type { InflationStop } from "./inflation";

type Addresses = "INPUT" | "INPUT_CAPACITY" | "CHUNK_CAPACITY" | "OUTPUT" | "SEQUENCES" | "LITERALS";

/** `inflate.kernel.as.ts` says what each does. */
export interface InflateExports extends Record<Addresses, WebAssembly.Global> {
  readonly memory: WebAssembly.Memory;
  readonly outputStart: WebAssembly.Global;
  readonly crc: WebAssembly.Global;
  readonly findableBlocks: WebAssembly.Global;
  begin(windowLength: number, crc: number): void;
  setInput(length: number): void;
  inflate(bit: number, stopBit: number): number;
  bitPosition(): number;
  outputEnd(): number;

  findBlock(fromBit: number, toBit: number): number;
  tokenizeBlock(bit: number, sequences: number, literals: number): number;
  sequencesEnd(): number;
  literalsEnd(): number;
  seekTokens(sequences: number, literals: number): void;
  copyTokens(sequences: number): number;
  enterBlock(bit: number): void;
}

/** By the kernel's `Status`. */
export const STOPS: readonly InflationStop[] = [
  "block-end",
  "stream-end",
  "needs-input",
  "output-full",
  "output-full",
  { fault: "a block has an unknown type" },
  { fault: "a stored block's length does not match its complement" },
  { fault: "a block's code lengths are invalid" },
  { fault: "a code stands for no symbol" },
  { fault: "a match reaches back before the start of the data" },
];
