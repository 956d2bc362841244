// Has each thread read its own shares of a local plain file.
import type { ByteRange } from "@x/channel";
import type { GrepPatternOptions } from "@x/grep";
import type { OpenFile } from "../file/open-file";
import type { ReadOptions } from "../options";
import { admitFile } from "../reading/admit";
import { selectRange } from "../reading/select-range";
import { lineEnds } from "../record-formats/lines/line-ends";
import type { Origin } from "../record-formats/scan";
import type { Dialect } from "../text/dialect";
import { type Assigned, type Crew, type Done, inOrder } from "./in-order";
import type { LinesWork } from "./lines.job";
import { threadsOf } from "./thread-count";

const MiB = 2 ** 20;
const SHARE_BYTES = 4 * MiB;
/** A longer line is left to the calling thread, so that threads hold little. */
export const LONGEST_LINE = 8 * MiB;
/** A thread takes about as long to start as this many bytes take to search, or to count. */
export const WORTH_A_THREAD = { searching: 16 * MiB, counting: 512 * MiB };

export type Options = ReadOptions & GrepPatternOptions;

export const isPlainLines = ({ recordFormat, headerRecords, refusal }: Dialect): boolean =>
  recordFormat === lineEnds && headerRecords === 0 && !refusal;

function* sharesOf(
  file: OpenFile,
  descriptor: number,
  range: ByteRange,
  work: LinesWork,
  bomLength: number,
): Generator<Assigned, void, void> {
  const size = file.decoded.storedSize as number;
  for (let at = range.start; at < range.end; at += SHARE_BYTES) {
    const [start, end] = [at || bomLength, Math.min(range.end, at + SHARE_BYTES)];
    yield {
      work: { ...work, share: { descriptor, size, start, end, startsLine: at === 0 } },
      size: end - at,
    };
  }
}

/** A split's lines, from shares that the threads read; undefined unless this is a local file of plain lines in UTF-8. */
export async function directly(
  file: OpenFile,
  options: Options,
  work: LinesWork,
  crew: Omit<Crew, "threads" | "startAfter">,
): Promise<{ results: AsyncGenerator<Done>; origin: Origin; dialect: Dialect } | undefined> {
  const { descriptor } = file;
  if (descriptor === undefined || !process.getBuiltinModule) return undefined;
  const range = await selectRange(file, options.split, options);
  const dialect = await admitFile(file, options);
  if (!isPlainLines(dialect) || dialect.encoding !== "utf-8") return undefined;
  const total = range.end - range.start;
  const worth = WORTH_A_THREAD[work.query ? "searching" : "counting"];
  // A read with a limit may be over soon, whatever the size of the file.
  const startAfter = options.limit === undefined ? 0 : worth;
  // In Deno a descriptor means something only on the thread that opened it.
  const threads = total <= 2 * worth || process.versions.deno ? 1 : threadsOf(file);
  const longestLine = Math.min(LONGEST_LINE, dialect.maxRecordBytes);

  async function* results(): AsyncGenerator<Done> {
    const shares = sharesOf(file, descriptor as number, range, { ...work, longestLine }, dialect.bomLength);
    file.checkOpen(options);
    for await (const done of inOrder(shares, { ...crew, threads, startAfter })) {
      file.checkOpen(options);
      yield done;
      file.checkOpen(options);
      const stored = (done.work.share?.end ?? 0) - range.start;
      options.onProgress?.({ stored, total, decoded: stored });
    }
    await file.assertUnchanged();
  }
  const isAtStart = range.start === 0;
  return {
    results: results(),
    dialect,
    origin: { offset: isAtStart ? dialect.bomLength : 0, number: 0, isFromStart: isAtStart, isAtStart },
  };
}
