import type { OpenFile } from "../file/open-file";
import type { BytesOptions, ReadOptions } from "../options";
import { readDialect } from "./admit";
import { decodingFor, type Pieces, wholePieces } from "./pieces";
import { selectRange } from "./select-range";
import { refuseSkipAndLimit } from "./skip-and-limit";
import { splitPassage } from "./split-passage";
import { noteWholeRead } from "./whole-read";

export function checkBytesOptions(options: BytesOptions): void {
  const { range, split } = options;
  refuseSkipAndLimit("a read of bytes", options);
  if ((options as ReadOptions).headerLines) throw new TypeError("a read of bytes takes no headerLines");
  if ((options as ReadOptions).offset) throw new TypeError("a read of bytes takes no offset; give a range");
  if (range && split) throw new TypeError("give a range or a split, not both");
}

/** The decoded bytes that `options` select, exactly as they are. */
export async function* readBytes(file: OpenFile, options: BytesOptions): Pieces {
  const { range, split } = options;
  checkBytesOptions(options);
  file.checkOpen(options);
  if (range) {
    const [start, end] = [range.start ?? 0, range.end];
    yield* file.decoded.range({ start, end }, decodingFor(options));
    if (start === 0 && end === undefined) noteWholeRead(file, options);
    return;
  }
  if (split !== undefined) {
    const stored = await selectRange(file, split, options);
    const passage = await splitPassage(file, stored, await readDialect(file, options), decodingFor(options));
    return yield* passage.pieces;
  }
  yield* wholePieces(file, decodingFor(options));
  noteWholeRead(file, options);
}
