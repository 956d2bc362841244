import type { StoredFile } from "../file/stored-file";
import { type Frame, type Frames, sliceFrame } from "../framing/frame";
import { Framer } from "../framing/framer";
import { Scanner } from "../framing/scanner";
import { withinLimit } from "../framing/within-limit";
import type { ReadOptions } from "../options";
import { transcode } from "../text/transcode";
import { type Needs, openPassage, type Passage } from "./passage";
import type { Pieces } from "./pieces";
import { checkWindow } from "./window";

async function* withoutFirst(count: number, pieces: Pieces): Pieces {
  let left = count;
  for await (const { bytes, block } of pieces) {
    yield { bytes: bytes.subarray(left), block };
    left = Math.max(0, left - bytes.length);
  }
}

const bomLength = ({ dialect, origin }: Passage): number =>
  origin.isFromStart && origin.offset === 0 ? dialect.bomLength : 0;

/** The pieces in which record ends can be searched for: without the byte-order mark, and in UTF-8 if need be. */
function textPieces(passage: Passage, needsUtf8: boolean): Pieces {
  const { dialect } = passage;
  if (dialect.refusal) throw dialect.refusal;
  const pieces = bomLength(passage) > 0 ? withoutFirst(bomLength(passage), passage.pieces) : passage.pieces;
  return dialect.encoding !== "utf-8" && (needsUtf8 || !dialect.isSplittable)
    ? transcode(pieces, dialect)
    : pieces;
}

/** The records of a passage whose numbers lie in `[from, to)`, of any length. It reads no further than it must. */
export async function* passageFrames(passage: Passage, from = 0, to = Number.POSITIVE_INFINITY): Frames {
  const { dialect, origin } = passage;
  const offset = origin.offset + (dialect.encoding === "utf-8" ? bomLength(passage) : 0);
  const framer = new Framer(dialect, { ...origin, offset }, from);
  const wanted = (frame: Frame): Frame | undefined => {
    const end = frame.number + frame.starts.length;
    if (frame.number >= from && end <= to) return frame;
    return end > from ? sliceFrame(frame, Math.max(0, from - frame.number), to - frame.number) : undefined;
  };
  for await (const { bytes } of textPieces(passage, true)) {
    for (const frame of framer.push(bytes)) {
      const part = wanted(frame);
      if (part) yield part;
      if (frame.number + frame.starts.length >= to) return;
    }
  }
  for (const frame of framer.finish()) if (wanted(frame)) yield frame;
}

/** The records that `options` select, ready to be delivered. */
export async function* readFrames(file: StoredFile, options: ReadOptions, needs?: Needs): Frames {
  const { skip, limit } = checkWindow(options);
  file.checkOpen(options);
  if (limit === 0) return;
  for await (const frame of passageFrames(await openPassage(file, options, needs), skip, skip + limit)) {
    file.checkOpen(options);
    for (const part of withinLimit(frame)) yield part;
  }
  if (options.limit !== undefined) await file.assertUnchanged();
}

/** Counts without holding a record, so no record is too long for it. */
export async function countRecords(file: StoredFile, options: ReadOptions): Promise<number> {
  const { skip, limit } = checkWindow(options);
  const passage = await openPassage(file, options);
  const scanner = new Scanner(passage.dialect.delimiter);
  let count = passage.origin.number - skip;
  for await (const { bytes } of textPieces(passage, false)) {
    count += scanner.count(bytes);
    if (count >= limit) return file.assertUnchanged().then(() => limit);
  }
  return Math.max(0, count + Number(scanner.isInRecord));
}
