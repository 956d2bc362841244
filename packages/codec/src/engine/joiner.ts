import type { Input } from "./input";

/**
 * A decoder often asks for more while a few bytes of the last chunk are unused, and needs them in one run
 * with what follows. Copying a whole chunk behind them would be slow. So only this much of it is copied, as
 * a bridge; once the decoder is past the old bytes, it gets the chunk itself.
 */
const BRIDGE_BYTES = 65536;

/** A chunk whose first bytes, at the stored positions `[start, end)`, have been copied to the input. */
interface Bridge {
  readonly chunk: Uint8Array;
  readonly start: number;
  readonly end: number;
}

/** Gives an input its next chunk with little copying. Each call follows the input's `detach`. */
export class Joiner {
  readonly #input: Input;
  #bridge: Bridge | undefined;

  constructor(input: Input) {
    this.#input = input;
  }

  /** Gives the input the bridged chunk, if all the bytes that it still needs lie in that. Otherwise it needs a `push`. */
  leaveBridge(): boolean {
    const bridge = this.#bridge;
    const { filled, kept } = this.#input;
    const firstNeeded = filled - kept;
    this.#bridge = undefined;
    if (!bridge || bridge.end !== filled || firstNeeded < bridge.start) return false;
    this.#input.replace(bridge.chunk.subarray(firstNeeded - bridge.start));
    return true;
  }

  /** Adds a chunk that starts at `filled`, or only its start. It must stay valid until the next call. */
  push(chunk: Uint8Array): void {
    const { filled, kept } = this.#input;
    const isWorthBridge = kept > 0 && kept <= BRIDGE_BYTES && chunk.length >= 2 * BRIDGE_BYTES;
    if (isWorthBridge) this.#bridge = { chunk, start: filled, end: filled + BRIDGE_BYTES };
    this.#input.push(isWorthBridge ? chunk.subarray(0, BRIDGE_BYTES) : chunk);
  }
}
