// From the pieces of a passage to the bytes that its record format scans.
import { call, errorWithRemedy, option, remedy } from "@x/channel/internal";
import type { Origin } from "../record-formats/scan";
import type { Dialect } from "../text/dialect";
import type { Passage } from "./passage";
import type { Pieces } from "./pieces";

/** `onLast` is told the last of the bytes that are left out. */
async function* dropping(count: number, pieces: Pieces, onLast?: (byte: number) => void): Pieces {
  let left = count;
  for await (const piece of pieces) {
    const { bytes } = piece;
    if (left > 0 && left <= bytes.length) onLast?.(bytes[left - 1]);
    yield left === 0 ? piece : { bytes: bytes.subarray(left) };
    left = Math.max(0, left - bytes.length);
  }
}

async function* transcoded(pieces: Pieces, dialect: Dialect): Pieces {
  yield* (await import("../text/transcode")).transcode(pieces, dialect);
}

const withoutFirst = (count: number, pieces: Pieces): Pieces =>
  count > 0 ? dropping(count, pieces) : pieces;

function checkByteBefore(offset: number, byte: number, { endBytes }: Dialect): void {
  if (!endBytes || endBytes.includes(byte)) return;
  const advice = remedy`give ${option("offset")} as ${call("records")} or ${call("matches")} gave it`;
  throw errorWithRemedy(RangeError, `no record starts at byte ${offset}`, advice);
}

/**
 * The pieces in which record ends can be searched for, without the byte-order mark and the header, and where they begin.
 * They are converted to UTF-8 if the reader wants that, or if the file's own bytes don't show the record ends.
 */
export function passageText(
  passage: Passage,
  { wantsUtf8 }: { wantsUtf8: boolean },
): { pieces: Pieces; origin: Origin } {
  const { dialect, startsAt } = passage;
  const { encoding, isSplittable } = dialect;
  if (dialect.refusal) throw dialect.refusal;
  const { bomLength = 0, headerLength = 0, headerUtf8Length = 0 } = passage.origin.isAtStart ? dialect : {};
  const converts = encoding !== "utf-8" && (wantsUtf8 || !isSplittable || startsAt !== undefined);
  let pieces = withoutFirst(bomLength + (isSplittable ? headerLength : 0), passage.pieces);
  if (converts) pieces = withoutFirst(isSplittable ? 0 : headerLength, transcoded(pieces, dialect));
  const offset = passage.origin.offset + (converts ? headerUtf8Length : bomLength + headerLength);
  if (startsAt === undefined) return { pieces, origin: { ...passage.origin, offset } };
  return {
    pieces: dropping(startsAt - offset, pieces, (byte) => checkByteBefore(startsAt, byte, dialect)),
    origin: { offset: startsAt, number: 0, isFromStart: false, isAtStart: false },
  };
}
