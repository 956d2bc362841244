// These go on through bytes whose records a tally has followed from a true start, and yield the bytes that they pass.
import { XioError } from "@x/channel";
import { option, remedy } from "@x/channel/internal";
import type { RecordTally } from "../indexing/record-tally";
import type { Lookahead } from "./lookahead";

type Pieces = AsyncGenerator<{ readonly bytes: Uint8Array }, void, void>;

/** Past a block's start, bytes are scanned this many at a time, so that neighbours see the same whatever their chunks. */
const STEP = 65536;
/** An unfinished record of this length is taken to be a real one, so that no more of it need be held. */
const SURELY_A_RECORD = 2 ** 20;

export const ambiguous = (): XioError =>
  new XioError(
    "ERR_AMBIGUOUS_SPLIT",
    "the next split's first record can't be told from the bytes around it",
    {
      remedy: remedy`read all the splits again with ${option("exactSplits", true)}`,
    },
  );

/** Up to the position that `limit` gives, or the end of the data. */
export async function* walkTo(ahead: Lookahead, tally: RecordTally, limit: () => number): Pieces {
  while (ahead.position < limit()) {
    const { length } = await ahead.some();
    if (length === 0) return;
    const bytes = ahead.take(Math.min(length, limit() - ahead.position));
    // The reader comes first, so that it delivers the records before a fault.
    if (bytes.length > 0) yield { bytes };
    tally.add(bytes);
    tally.throwIfFailed();
  }
}

/** Up to the first record that starts after the present byte, or the end of the data. */
export async function* walkToNextRecord(ahead: Lookahead, tally: RecordTally, lookahead: number): Pieces {
  const here = tally.offset;
  tally.markAfter(here);
  // The tally runs ahead of what has been taken, by the bytes that may belong to that record.
  for (let taken = here; ; ) {
    const scanned = tally.offset - taken;
    const { bytes, isLast } = await ahead.peek(scanned + STEP);
    let boundary: number | undefined;
    try {
      boundary = tally.add(bytes.subarray(scanned))?.recordOffset;
      if (boundary === undefined) tally.throwIfFailed();
      if (boundary === undefined && isLast) {
        ahead.throwIfFailed();
        boundary = tally.finish()?.recordOffset ?? tally.offset;
      }
    } catch (error) {
      yield { bytes };
      throw error;
    }
    const { unfinished, offset } = tally;
    if (unfinished > here && offset - unfinished >= SURELY_A_RECORD) boundary ??= unfinished;
    const sure = boundary ?? (unfinished > here ? Math.min(unfinished, offset) : offset - lookahead);
    if (sure > taken) yield { bytes: ahead.take(sure - taken) };
    taken = Math.max(taken, sure);
    if (boundary !== undefined) return;
  }
}

/** Throws `ERR_AMBIGUOUS_SPLIT` unless a record starts at the present byte. It yields nothing, and uses up `ahead`. */
export async function proveBoundary(ahead: Lookahead, tally: RecordTally, lookahead: number): Promise<void> {
  const here = tally.offset;
  tally.markAfter(here - 1);
  for (;;) {
    const { bytes, isLast } = await ahead.peek(STEP);
    let mark = tally.add(ahead.take(bytes.length));
    if (!mark) tally.throwIfFailed();
    if (!mark && isLast) {
      ahead.throwIfFailed();
      mark = tally.finish();
    }
    if (mark?.recordOffset === here) return;
    const hasPassed = tally.unfinished !== here && tally.offset > here + lookahead;
    if (mark || isLast || hasPassed) throw ambiguous();
  }
}
