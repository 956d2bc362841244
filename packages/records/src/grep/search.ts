import { XioError } from "@x/channel";
import { compileGrep, type GrepMatcher } from "@x/grep";
import type { StoredFile } from "../file/stored-file";
import { type Frame, sliceFrame } from "../framing/frame";
import { readFrames } from "../reading/frames";
import { checkWindow } from "../reading/window";
import { frameStrings, recordString } from "../text/strings";
import type { GrepMatch, GrepOptions, GrepPattern } from "./options";

/** From this many neighbours on, records are quicker decoded together. */
const LONG_RUN = 4;

/** The indexes of the frame's selected records. Invalid text is matched as U+FFFD. */
function selectIn(matcher: GrepMatcher, frame: Frame): number[] {
  const toStrings = (): string[] => {
    const [strings] = frameStrings({ ...frame, dialect: { ...frame.dialect, replaces: true } });
    return strings;
  };
  try {
    return matcher.select({ bytes: frame.bytes, starts: frame.starts, ends: frame.ends, toStrings });
  } catch (error) {
    // `@x/grep` does not know the class in which a file's errors come.
    const { code, message } = error as XioError;
    throw code === "ERR_LIMIT" ? new XioError(code, message) : error;
  }
}

/** Matches a frame. If that fails it goes record by record, so that what comes before the fault is given. */
function* matchFrame(matcher: GrepMatcher, frame: Frame): Generator<[Frame, number[]]> {
  let indexes: number[] | undefined;
  try {
    indexes = selectIn(matcher, frame);
  } catch {
    for (let i = 0; i < frame.starts.length; i++) {
      const record = sliceFrame(frame, i, i + 1);
      yield [record, selectIn(matcher, record)];
    }
  }
  if (indexes) yield [frame, indexes];
}

/** Each frame that has selected records, with their indexes. */
async function* select(
  file: StoredFile,
  pattern: GrepPattern,
  options: GrepOptions,
): AsyncGenerator<[Frame, number[]]> {
  let left = checkWindow(options).limit;
  const matcher = compileGrep(pattern, options);
  const all = { ...options, limit: left === 0 ? 0 : undefined };
  for await (const frame of readFrames(file, all, { offsets: true })) {
    for (const [part, indexes] of matchFrame(matcher, frame)) {
      if (indexes.length > left) indexes.length = left;
      if (indexes.length > 0) yield [part, indexes];
      left -= indexes.length;
      if (left === 0) return file.assertUnchanged();
    }
  }
}

/** The records as strings: all of them, or those before an invalid one and then its error. */
function* selectedStrings(frame: Frame, indexes: number[]): Generator<string[]> {
  const lines: string[] = [];
  try {
    while (lines.length < indexes.length) {
      const first = indexes[lines.length];
      let run = 1;
      while (indexes[lines.length + run] === first + run) run++;
      if (run < LONG_RUN) lines.push(recordString(frame, first));
      else
        for (const batch of frameStrings(sliceFrame(frame, first, first + run)))
          for (const line of batch) lines.push(line);
    }
  } catch (error) {
    if (lines.length > 0) yield lines;
    throw error;
  }
  yield lines;
}

export async function* matchingLines(
  file: StoredFile,
  pattern: GrepPattern,
  options: GrepOptions,
): AsyncGenerator<string[], void, void> {
  for await (const [frame, indexes] of select(file, pattern, options)) yield* selectedStrings(frame, indexes);
}

export async function* matchBatches(
  file: StoredFile,
  pattern: GrepPattern,
  options: GrepOptions,
): AsyncGenerator<GrepMatch[], void, void> {
  for await (const [frame, indexes] of select(file, pattern, options)) {
    for (const lines of selectedStrings(frame, indexes)) {
      yield lines.map((line, i) => ({
        line,
        number: frame.number + indexes[i] + 1,
        offset: frame.offset + frame.starts[indexes[i]],
      }));
    }
  }
}

export async function countMatches(
  file: StoredFile,
  pattern: GrepPattern,
  options: GrepOptions,
): Promise<number> {
  let count = 0;
  for await (const [, indexes] of select(file, pattern, options)) count += indexes.length;
  return count;
}

export function checkPattern(pattern: GrepPattern, options: GrepOptions): void {
  compileGrep(pattern, options);
}
