import { Kernel } from "@x/codec/internal";
import { encodeUtf8 } from "@x/text";
import { borders, findBytes } from "@x/text/internal";
import type { GrepRecords, Selector } from "../records";
import base64 from "./find.generated";

type Addresses = Record<
  "NEEDLE" | "NEEDLE_CAPACITY" | "BORDERS" | "INPUT" | "INPUT_CAPACITY",
  WebAssembly.Global
>;

interface FindExports extends Addresses {
  readonly memory: WebAssembly.Memory;
  find(from: number, end: number, length: number, fold: number): number;
}

/** The bit by which ASCII's small letters differ from its capitals. */
const CASE_BIT = 0x20;

interface Literal {
  readonly bytes: Uint8Array;
  /** For each length of a prefix, the longest shorter prefix that it ends with. */
  readonly borders: Int32Array;
  /** Bits that are set in each byte before it is compared. */
  readonly fold: number;
}

/** The first match at or after `from`, or -1. `from` never goes back. */
type Search = (from: number) => number;

function prepare(text: string, fold: number): Literal {
  const bytes = encodeUtf8(text).map((byte) => byte | fold);
  return { bytes, borders: borders(bytes), fold };
}

function searchInScript({ bytes, fold }: Literal, input: Uint8Array): Search {
  const folded = fold === 0 ? input : input.map((byte) => byte | fold);
  return (from) => findBytes(folded, from, bytes);
}

/** Drives the kernel, which serves one search at a time. */
class FindKernel {
  readonly needle: Uint8Array;
  readonly #borders: Int32Array;
  readonly #window: Uint8Array;
  readonly #find: FindExports["find"];

  constructor({ memory: { buffer }, find, ...at }: FindExports) {
    this.needle = new Uint8Array(buffer, at.NEEDLE.value, at.NEEDLE_CAPACITY.value);
    this.#borders = new Int32Array(buffer, at.BORDERS.value, at.NEEDLE_CAPACITY.value);
    this.#window = new Uint8Array(buffer, at.INPUT.value, at.INPUT_CAPACITY.value);
    this.#find = find;
  }

  search({ bytes, borders, fold }: Literal, input: Uint8Array): Search {
    this.needle.set(bytes);
    this.#borders.set(borders);
    let [start, end] = [0, 0];
    return (from) => {
      // Windows overlap by all but one byte of the needle.
      for (let at = from; at + bytes.length <= input.length; at = end - bytes.length + 1) {
        if (at + bytes.length > end) {
          [start, end] = [at, Math.min(input.length, at + this.#window.length)];
          this.#window.set(input.subarray(start, end));
        }
        const found = this.#find(at - start, end - start, bytes.length, fold);
        if (found >= 0) return start + found;
      }
      return -1;
    };
  }
}

const kernel = /* @__PURE__ */ new Kernel<FindExports>("searching", base64);
let shared: FindKernel | undefined;

function startSearch(literal: Literal, input: Uint8Array): Search {
  if (!shared && kernel.isAvailable) shared = new FindKernel(kernel.acquire());
  return shared && literal.borders.length <= shared.needle.length
    ? shared.search(literal, input)
    : searchInScript(literal, input);
}

/** The indexes of the records that hold the literal, in order. */
function recordsWith(literal: Literal, { bytes, starts, ends }: GrepRecords): number[] {
  const { length } = literal.bytes;
  const search = startSearch(literal, bytes);
  const found: number[] = [];
  for (let i = 0; i < starts.length; ) {
    // Passing over short records keeps the time linear when the literal holds a record end.
    if (ends[i] - starts[i] < length) {
      i++;
      continue;
    }
    const at = search(starts[i]);
    if (at < 0) break;
    while (i < starts.length && ends[i] < at + length) i++;
    if (i < starts.length && starts[i] <= at) found.push(i++);
  }
  return found;
}

/**
 * Selects the records that hold any of `texts`. With `ignoreCase` it folds ASCII letters, and may
 * select some records too many.
 */
export function literalFinder(texts: readonly string[], ignoreCase: boolean): Selector {
  const literals = texts.map((text) => prepare(text, ignoreCase ? CASE_BIT : 0));
  if (literals.length === 1) return (records) => recordsWith(literals[0], records);
  return (records) =>
    [...new Set(literals.flatMap((literal) => recordsWith(literal, records)))].sort((a, b) => a - b);
}
