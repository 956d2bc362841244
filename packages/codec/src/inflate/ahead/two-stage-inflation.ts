import type { Input } from "../../engine/input";
import type { InflationStop, Resumption } from "../inflation";
import { type InflateExports, STOPS } from "../kernel-exports";
import { KernelInflation } from "../kernel-inflation";
import type { TokenBlock } from "./tokens.job";

/** More than any block's header takes. */
const HEADER_BYTES = 1024;

/** A chunk of the stored bytes, and what the first stage has made of it. */
export interface TokenChunk {
  /** The stored position of `bytes`. */
  readonly at: number;
  readonly bytes: Uint8Array;
  readonly blocks: readonly TokenBlock[];
  readonly tokens: Uint8Array;
}

/**
 * Inflates as its parent does, but takes a block from ready tokens where it has them. The blocks of those were
 * guessed, so one is used only when inflating arrives at exactly its first bit. Then the guess was right, and the
 * result is the same: a wrong or missing guess costs only time.
 */
export class TwoStageInflation extends KernelInflation {
  /** The kernel, for the first stage's job. */
  readonly module: WebAssembly.Module;

  #chunk: TokenChunk | undefined;
  /** The first of its blocks that has been neither used nor passed. */
  #next = 0;
  /** Set between runs while the tokens of the blocks up to this one are being copied. */
  #copyingThrough: number | undefined;
  #isAtBlockStart = true;
  #blocksCopied = 0;

  constructor(kernel: InflateExports, module: WebAssembly.Module) {
    super(kernel);
    this.module = module;
  }

  /** A count that moves on with each block that a search could have found. */
  get findableBlocks(): number {
    return this.kernel.findableBlocks.value + this.#blocksCopied;
  }

  /** Offers the tokens of the chunk that the input is about to get. Its bytes must stay valid until the next offer. */
  offer(chunk: TokenChunk | undefined): void {
    const sequences = chunk?.blocks.at(-1)?.sequences ?? 0;
    this.#chunk = chunk;
    this.#next = 0;
    if (!chunk) return;
    this.memory.set(chunk.tokens.subarray(0, sequences), this.kernel.SEQUENCES.value);
    this.memory.set(chunk.tokens.subarray(sequences), this.kernel.LITERALS.value);
  }

  override begin(from?: Resumption): void {
    super.begin(from);
    this.#isAtBlockStart = true;
  }

  override run(input: Input, stop: number): InflationStop {
    const outcome = this.#chunk ? this.#runWith(this.#chunk, input, stop) : super.run(input, stop);
    this.#isAtBlockStart = outcome === "block-end";
    return outcome;
  }

  #runWith(chunk: TokenChunk, input: Input, stop: number): InflationStop {
    const { at, blocks } = chunk;
    if (this.#copyingThrough === undefined) {
      const here = (input.position - at) * 8 + this.bit;
      while (blocks[this.#next]?.startBit < here) this.#next++;
      if (this.#isAtBlockStart && blocks[this.#next]?.startBit === here) this.#beginCopying(chunk, stop);
    }
    const outcome =
      this.#copyingThrough === undefined ? undefined : this.#copy(chunk, this.#copyingThrough, input);
    if (outcome) return outcome;
    // Inflating stops at the next guess, to see whether it arrives there.
    const guess = blocks[this.#next] ? at + (blocks[this.#next].startBit >> 3) : stop;
    return super.run(input, Math.min(stop, guess));
  }

  /** Takes the blocks that follow each other from the next one on, as far as a run to `stop` would go. */
  #beginCopying({ at, blocks }: TokenChunk, stop: number): void {
    const goesOn = ({ endBit, stop: ending }: TokenBlock, after: TokenBlock | undefined): boolean =>
      ending === "block-end" && after?.startBit === endBit && at + (endBit >> 3) < stop;
    let last = this.#next;
    while (goesOn(blocks[last], blocks[last + 1])) last++;
    const { sequences = 0, literals = 0 } = blocks[this.#next - 1] ?? {};
    this.kernel.seekTokens(sequences, literals);
    this.#copyingThrough = last;
  }

  /** Undefined if the tokens can't be used. */
  #copy(chunk: TokenChunk, last: number, input: Input): InflationStop | undefined {
    const { startBit, endBit, stop, sequences } = chunk.blocks[last];
    const status = STOPS[this.kernel.copyTokens(sequences)];
    this.takeOutput();
    if (status === "output-full") return status;
    this.#copyingThrough = undefined;
    if (status !== "block-end") {
      // A match reaches back too far. That can happen only before the window is full, so nothing of these
      // blocks has been given yet, and inflating the first of them finds the fault if there is one.
      this.#next++;
      return undefined;
    }
    this.#blocksCopied += last + 1 - this.#next;
    this.#next = last + 1;
    if (stop === "output-full") {
      // Inflating goes on inside this block, for which it needs the block's tables.
      this.loadApart(chunk.bytes.subarray(startBit >> 3, (startBit >> 3) + HEADER_BYTES));
      this.kernel.enterBlock(startBit & 7);
    }
    const reached = endBit + (stop === "stream-end" ? 7 : 0);
    input.seek(chunk.at + (reached >> 3));
    this.bit = reached & 7;
    return stop;
  }
}
