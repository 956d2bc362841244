import type { XioError } from "@x/channel";
import type { FoundRecords, RecordScanner } from "./record-format";
import { chunksOf, isFault } from "./scan";

interface Trial {
  readonly found?: FoundRecords;
  /** Whether the data ends with the bytes. */
  readonly isLast?: boolean;
  /** Asked after each chunk whether to stop. */
  until?(): boolean;
}

/** The fault that a scanner finds in some bytes. */
export function faultIn(
  scanner: RecordScanner,
  bytes: Uint8Array,
  { found = { add() {} }, isLast = false, until }: Trial = {},
): XioError | undefined {
  try {
    for (const chunk of chunksOf(bytes)) {
      scanner.scan(chunk, found);
      if (until?.()) return undefined;
    }
    if (isLast) scanner.finish(found, true);
    return undefined;
  } catch (error) {
    if (isFault(error)) return error;
    throw error;
  }
}
