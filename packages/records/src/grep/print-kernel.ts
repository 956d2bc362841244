import { Kernel } from "../runtime";
import type { Picked } from "../selecting/picked";
import base64 from "./print.generated";

type Constants = Record<
  | "MOST_RECORDS"
  | "LEAD_CAPACITY"
  | "INPUT_CAPACITY"
  | "LEAD"
  | "STARTS"
  | "ENDS"
  | "NUMBERS"
  | "INPUT"
  | "OUTPUT",
  WebAssembly.Global
>;

interface PrintExports extends Constants {
  readonly memory: WebAssembly.Memory;
  print(count: number, origin: number, leadLength: number, base: number): number;
}

/** Drives the kernel that prints records without colour or context. In script that takes five times as long. */
export class PrintKernel {
  readonly #print: PrintExports["print"];
  readonly #lead: Uint8Array;
  readonly #input: Uint8Array;
  readonly #output: Uint8Array;
  readonly #starts: Int32Array;
  readonly #ends: Int32Array;
  readonly #numbers: Int32Array;

  constructor({ memory: { buffer }, print, ...at }: PrintExports) {
    const column = ({ value }: WebAssembly.Global): Int32Array =>
      new Int32Array(buffer, value, at.MOST_RECORDS.value);
    this.#print = print;
    this.#lead = new Uint8Array(buffer, at.LEAD.value, at.LEAD_CAPACITY.value);
    this.#input = new Uint8Array(buffer, at.INPUT.value, at.INPUT_CAPACITY.value);
    this.#output = new Uint8Array(buffer, at.OUTPUT.value);
    this.#starts = column(at.STARTS);
    this.#ends = column(at.ENDS);
    this.#numbers = column(at.NUMBERS);
  }

  /** Where the records end that it can take at once, from `from` on. That is `from` if one is too long, or the lead is. */
  endOfGroup({ starts, ends }: Picked, from: number, to: number, lead: Uint8Array): number {
    if (lead.length > this.#lead.length) return from;
    let end = Math.min(to, from + this.#starts.length);
    while (end > from && ends[end - 1] - starts[from] > this.#input.length) end = (from + end) >>> 1;
    return end;
  }

  /** Lends the lines of a group. */
  print(
    { bytes, starts, ends, number, numbers }: Picked,
    from: number,
    to: number,
    lead: Uint8Array,
    withNumbers: boolean,
  ): Uint8Array {
    this.#lead.set(lead);
    this.#input.set(bytes.subarray(starts[from], ends[to - 1]));
    this.#starts.set(starts.subarray(from, to));
    this.#ends.set(ends.subarray(from, to));
    this.#numbers.set(numbers.subarray(from, to));
    return this.#output.subarray(
      0,
      this.#print(to - from, starts[from], lead.length, withNumbers ? number + 1 : 0),
    );
  }
}

const kernel = /* @__PURE__ */ new Kernel<PrintExports>("printing", base64);

/** Undefined where WebAssembly is forbidden. */
export const printKernel = (): PrintKernel | undefined =>
  kernel.isAvailable ? new PrintKernel(kernel.acquire()) : undefined;
