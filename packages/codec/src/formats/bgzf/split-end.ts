import { splitsDisagree } from "../../engine/faults";
import type { Input } from "../../engine/input";
import type { Steps } from "../../engine/steps";
import { findMember } from "./search";

const NOWHERE = Number.POSITIVE_INFINITY;

/**
 * Follows a read across the end of its split. The next split finds its start by a search from that end, which
 * may pass over members that don't chain on. So a member lies in one of three zones:
 *
 * - `own`: before the end. It starts a block.
 * - `passed over`: from the end to the neighbour's start. It belongs to the block before it.
 * - `beyond`: from the neighbour's start on. It starts a block, of which the reader wants one record at most.
 */
export class SplitEnd {
  /** The stored position of the block that the latest member belongs to. */
  block: number;

  readonly #input: Input;
  readonly #end: number;
  /** Where the next split starts; undefined until that has been searched for. */
  #neighbour: number | undefined;

  constructor(input: Input, end: number, firstBlock: number) {
    this.#input = input;
    this.#end = end;
    this.block = firstBlock;
    this.#neighbour = end < (input.size ?? 0) ? undefined : NOWHERE;
  }

  zoneOf(position: number): "own" | "passed over" | "beyond" {
    if (position < this.#end) return "own";
    return position < (this.#neighbour ?? NOWHERE) ? "passed over" : "beyond";
  }

  /** Where the zone that holds `position` ends. */
  zoneEnd(position: number): number {
    const zone = this.zoneOf(position);
    if (zone === "own") return this.#end;
    return zone === "passed over" ? (this.#neighbour ?? NOWHERE) : NOWHERE;
  }

  /** Takes note of the BGZF member at `position`, and returns its block. */
  addMember(position: number): number {
    if (this.zoneOf(position) !== "passed over") this.block = position;
    return this.block;
  }

  /** Before each member: fails if the read has stepped over the neighbour's start, which is then no true member. */
  *checkMember(): Steps {
    const { position } = this.#input;
    if (position < this.#end) return;
    const neighbour = yield* this.#findNeighbour();
    if (this.block < neighbour && position > neighbour) throw splitsDisagree("BGZF", neighbour);
  }

  /** After the last member: fails if the neighbour would find a start that this read never reached. */
  *checkDataEnd(): Steps {
    if (this.block >= this.#end) return;
    const neighbour = yield* this.#findNeighbour();
    if (neighbour !== NOWHERE) throw splitsDisagree("BGZF", neighbour);
  }

  *#findNeighbour(): Steps<number> {
    if (this.#neighbour === undefined) {
      const { position } = this.#input;
      this.#neighbour = (yield* findMember(this.#input, this.#end, NOWHERE)) ?? NOWHERE;
      this.#input.seek(position);
    }
    return this.#neighbour;
  }
}
