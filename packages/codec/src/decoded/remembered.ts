import type { Piece } from "../engine/steps";
import { FILE_START, type Place } from "./place";
import { ThinningList } from "./thinning-list";

/** With gzip's states of 32 KiB, so many take 8 MiB. Without states, more take next to nothing. */
const MOST_WITH_STATES = 256;
const MOST_WITHOUT = 8192;
const LEAST_SPACING = 2 ** 20;

/** A checkpoint in memory. Its state is what `Piece.snapshot` gave, not packed. */
export interface RememberedPlace extends Place {
  readonly state?: Uint8Array;
}

/** The checkpoints that a file without stored ones picks up as reads pass through it. */
export class Remembered {
  readonly #needsState: boolean;
  readonly #places: ThinningList<RememberedPlace>;

  constructor(needsState: boolean, storedSize: number) {
    const most = needsState ? MOST_WITH_STATES : MOST_WITHOUT;
    // Data seldom decodes to less than twice its stored size, so closer places would only be thinned out again.
    const spacing = Math.max(LEAST_SPACING, (2 * storedSize) / most);
    this.#needsState = needsState;
    this.#places = new ThinningList(({ decoded }) => decoded, { most, spacing });
  }

  /** The last place whose `field` is at most `value`, or else the start of the file. */
  placeBefore(field: keyof Place, value: number): RememberedPlace {
    return this.#places.lastUpTo((place) => place[field], value) ?? FILE_START;
  }

  /** A function to be shown every piece of a read that decodes from `origin` on. */
  watcher(origin: Place): (piece: Piece) => void {
    let { block: current, decoded } = origin;
    return ({ bytes, block, snapshot, discarded = 0 }) => {
      // A piece may run on into later blocks, but the first that names a new block starts with it.
      const canResume = this.#needsState ? snapshot !== undefined : block !== current;
      if (canResume && this.#places.wants(decoded)) this.#places.add({ block, decoded, state: snapshot?.() });
      current = block;
      decoded += bytes.length + discarded;
    };
  }
}
