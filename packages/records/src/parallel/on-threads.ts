import type { GrepMatcher, GrepPattern } from "@x/grep";
import type { OpenFile } from "../file/open-file";
import type { ReadOptions } from "../options";
import { passageBatches } from "../reading/batches";
import { openPassage, type Passage } from "../reading/passage";
import { passageText } from "../reading/passage-text";
import { noteWholeRead } from "../reading/whole-read";
import { lineEnds } from "../record-formats/lines/line-ends";
import type { PickedBatches } from "../selecting/picked";
import { type Crew, inOrder, poolForLines } from "./in-order";
import type { LinesWork } from "./lines.job";
import { pickedIn, placed } from "./placing";
import { queryOf } from "./query";
import { directly, isPlainLines, LONGEST_LINE, type Options, WORTH_A_THREAD } from "./shares";
import { threadsOf } from "./thread-count";
import { WholeLines } from "./whole-lines";

export interface Searching {
  readonly pattern: GrepPattern;
  readonly matcher: GrepMatcher;
  /** Whether the records are wanted, or only their number. */
  readonly picks: boolean;
}

/** Undefined where the calling thread has to do it. */
export async function countOnThreads(file: OpenFile, options: ReadOptions): Promise<number | undefined> {
  const direct = await directly(file, options, { picks: false, longestLine: 0 }, {});
  if (!direct) return undefined;
  const { origin, results } = direct;
  const marks = origin.isFromStart ? file.marks.of(lineEnds) : undefined;
  let [recordNumber, recordOffset] = [0, origin.offset];
  for await (const { found } of results) {
    const { records = 0, length = 0 } = found ?? {};
    if (records > 0 && recordNumber > 0 && marks?.wants(recordOffset))
      marks.add({ recordNumber, recordOffset });
    recordNumber += records;
    recordOffset += length;
  }
  noteWholeRead(file, options);
  return recordNumber;
}

async function* searchHere(passage: Passage, matcher: GrepMatcher, check: () => void): PickedBatches {
  for await (const batch of passageBatches(passage)) {
    check();
    yield* pickedIn(batch, matcher);
  }
}

async function* searchPassage(
  file: OpenFile,
  options: Options,
  work: LinesWork,
  crew: Pick<Crew, "search">,
  matcher: GrepMatcher,
): PickedBatches {
  const check = (): void => file.checkOpen(options);
  await poolForLines();
  const passage = await openPassage(file, { ...options, limit: undefined }, { offsets: true });
  const { dialect } = passage;
  if (!isPlainLines(dialect) || dialect.encoding !== "utf-8")
    return yield* searchHere(passage, matcher, check);
  const { pieces, origin } = passageText(passage, { wantsUtf8: true });
  const lines = new WholeLines();
  const assignments = lines.of(pieces, {
    ...work,
    longestLine: Math.min(LONGEST_LINE, dialect.maxRecordBytes),
  });
  const results = inOrder(assignments, {
    ...crew,
    threads: threadsOf(file),
    startAfter: WORTH_A_THREAD.searching,
    reuse: lines.reuse,
  });
  try {
    const reached = yield* placed(results, origin, dialect, matcher);
    if (lines.rest)
      yield* searchHere({ pieces: lines.rest, dialect, origin: reached, firstWanted: 0 }, matcher, check);
  } finally {
    if (lines.rest) await pieces.return();
  }
}

/** The selected records, without regard to `limit`. */
export async function* searchOnThreads(
  file: OpenFile,
  options: Options,
  { pattern, matcher, picks }: Searching,
): PickedBatches {
  const { query, search } = queryOf(pattern, options, matcher);
  const work = { query, picks, longestLine: 0 };
  const direct = await directly(file, options, work, { search });
  if (direct) yield* placed(direct.results, direct.origin, direct.dialect, matcher);
  else yield* searchPassage(file, options, work, { search }, matcher);
}
