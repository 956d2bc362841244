import type { StoredFile } from "../file/stored-file";
import type { BytesOptions } from "../options";
import { decodedRange } from "./decoded-range";
import { openPassage } from "./passage";
import { decodePieces, type Pieces } from "./pieces";
import { refuseWindow } from "./window";

/** The decoded bytes that `options` select, exactly as they are. */
export async function* readBytes(file: StoredFile, options: BytesOptions): Pieces {
  const { range, split } = options;
  refuseWindow("a read of bytes", options);
  if (range && split) throw new TypeError("give a range or a split, not both");
  if (range) yield* decodedRange(file, { start: range.start ?? 0, end: range.end }, options);
  else if (split !== undefined) yield* (await openPassage(file, options)).pieces;
  else yield* decodePieces(file, {}, options);
}
