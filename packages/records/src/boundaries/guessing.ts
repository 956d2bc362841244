import type { RecordFormat } from "../record-formats/record-format";
import { faultIn } from "../record-formats/try-scanner";
import type { Lookahead } from "./lookahead";

/** A format is asked with these many bytes in turn. All workers must agree on them. */
const WINDOWS = [2 ** 16, 2 ** 18, 2 ** 20, 2 ** 22, 2 ** 24];

/**
 * How far ahead the guessed boundary lies: the start of a whole record that reads without a fault, or the end of
 * the data. Undefined if there is no such guess. It depends only on the bytes ahead, and takes none of them.
 */
export async function guessBoundary(ahead: Lookahead, format: RecordFormat): Promise<number | undefined> {
  for (const length of WINDOWS) {
    const { bytes, isLast } = await ahead.peek(length);
    if (isLast) ahead.throwIfFailed();
    const guess = format.guess?.(bytes, isLast) ?? bytes.length;
    if (guess < bytes.length) {
      let first: number | undefined;
      const found = {
        add(start: number): void {
          first ??= start;
        },
      };
      const scanner = format.scanner({ isAtStart: false });
      const fault = faultIn(scanner, bytes.subarray(guess), {
        found,
        isLast,
        until: () => first !== undefined,
      });
      if (first !== undefined) return guess + first;
      if (fault) return undefined;
    }
    if (isLast) return bytes.length;
  }
  return undefined;
}
