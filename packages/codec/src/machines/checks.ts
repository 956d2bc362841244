// What every state machine refuses.
import { XioError } from "@x/channel";
import { checkBytes } from "@x/channel/internal";

/** A format's levels start at 0. */
export interface Levels {
  /** The default. */
  readonly usual: number;
  readonly highest: number;
}

/** Formats without levels take these too, and ignore them. */
export const DEFLATE_LEVELS: Levels = { usual: 6, highest: 9 };
export const ZSTD_LEVELS: Levels = { usual: 3, highest: 19 };

export function checkLevel(level: number | undefined, { highest }: Levels = DEFLATE_LEVELS): void {
  if (level !== undefined && !(Number.isInteger(level) && level >= 0 && level <= highest)) {
    throw new RangeError(`level must be a whole number from 0 to ${highest}, not ${String(level)}`);
  }
}

/** The entry of `choices` that an option names. */
export function choose<Value>(option: string, name: string, choices: Record<string, Value>): Value {
  if (Object.hasOwn(choices, name)) return choices[name];
  throw new RangeError(`${option} must be one of ${Object.keys(choices).join(", ")}, not ${String(name)}`);
}

/** Taking new input now would silently drop `unread` bytes, or add to a stream that is ending. */
export function checkNewInput(bytes: Uint8Array, unread: number, finishing = false): void {
  checkBytes("bytes", bytes);
  if (finishing) throw new TypeError("setInput() was called after finish(); call reset() for a new stream");
  if (unread > 0) {
    throw new TypeError(`${unread} bytes of the last input are unread; wait for needsInput, or call reset()`);
  }
}

export const noDictionary = (format: string): XioError =>
  new XioError(
    "ERR_UNSUPPORTED",
    `a preset dictionary can't be used with ${format}; Inflater and Deflater take one for zlib and raw`,
  );
