import { putBehind } from "../file/behind";
import type { OpenFile } from "../file/open-file";
import { countMatches, matchBatches, matchingLines } from "../grep/lazy";
import type { GrepMatch, GrepOptions, GrepPattern } from "../grep/options";
import { recordFile } from "../open";
import type { ReadOptions, RowOptions } from "../options";
import { readBatches } from "../reading/batches";
import { batched, copies, iterable, oneByOne, recordBatches, stringBatches } from "../reading/forms";
import { linesOfBatches, writeLines, writePieces } from "../reading/write-lines";
import type { FilesOptions, RecordSet, SetFile } from "../record-set";
import { planRanges } from "../splits/split";
import { rowBatches, valueBatches } from "../values/lazy";
import { wholeRecords } from "../values/whole-records";
import { bytesAcross } from "./bytes";
import { listEntries, readSetInfo } from "./listing";
import type { OpenSet } from "./open-set";
import { acrossFiles, betweenAcross, countAcross, headerOfSet, rowsAcross, searchAcross } from "./reads";
import { layoutOf, splitsAt } from "./splitting";
import { tailsAcross } from "./tail";
import { visitFiles } from "./visit";

async function* filesOf(set: OpenSet, options: FilesOptions): AsyncGenerator<SetFile, void, void> {
  for await (const { name, file, split } of visitFiles(set, options)) {
    const face = recordFile(file);
    // The set closes its files, and may still need this one.
    face.close = face[Symbol.asyncDispose] = async () => {};
    if (set.taskSplit) file.taskSplit = split;
    yield split ? { name, file: face, split } : { name, file: face };
  }
}

async function* namedMatches(
  file: OpenFile,
  pattern: GrepPattern,
  options: GrepOptions,
  name: string,
): AsyncGenerator<GrepMatch[]> {
  for await (const batch of matchBatches(file, pattern, options))
    yield batch.map((match) => ({ fileName: name, ...match }));
}

async function* valuesAcross(set: OpenSet, options: ReadOptions): AsyncGenerator<unknown[], void, void> {
  yield* acrossFiles(set, wholeRecords("json", "json", options), valueBatches);
}

/** The public face of an open set. */
export function recordSet(set: OpenSet): RecordSet {
  const strings = (options: ReadOptions): AsyncGenerator<string[], void, void> =>
    acrossFiles(set, options, (file, own) => stringBatches(readBatches(file, own)));
  const face: RecordSet = {
    files: (options = {}) => iterable(() => filesOf(set, options)),
    list: (options = {}) => iterable(() => listEntries(set, options)),
    lines: (options = {}) => oneByOne(() => strings(options), options.signal),
    batches: (options = {}) => iterable(() => strings(options)),
    records: (options = {}) =>
      iterable(() =>
        acrossFiles(set, options, (file, own) => recordBatches(readBatches(file, own, { offsets: true }))),
      ),
    rows: ((options: RowOptions = {}) =>
      batched(() => rowsAcross(set, options, rowBatches), options.signal)) as RecordSet["rows"],
    json: ((options = {}) => batched(() => valuesAcross(set, options), options.signal)) as RecordSet["json"],
    header: (options = {}) => headerOfSet(set, options),
    bytes: (options = {}) => iterable(() => copies(bytesAcross(set, options))),
    count: (options = {}) => countAcross(set, options),
    writeBytes: (sink, options = {}) => writePieces(bytesAcross(set, options), sink),
    writeLines: (sink, options = {}) =>
      writeLines(
        acrossFiles(set, options, (file, own) => linesOfBatches(readBatches(file, own))),
        sink,
      ),
    async splits(plan, options = {}) {
      const layout = await layoutOf(set, options);
      return splitsAt(set, layout, planRanges(layout.size, plan));
    },
    tail: async (count, options = {}) =>
      (await tailsAcross(set, count, options)).flatMap(({ lines }) => lines),
    between: (options = {}) => oneByOne(() => betweenAcross(set, options, stringBatches), options.signal),
    grep: (pattern, options = {}) =>
      oneByOne(
        () => searchAcross(set, pattern, options, (file, own) => matchingLines(file, pattern, own)),
        options.signal,
      ),
    matches: (pattern, options = {}) =>
      iterable(() =>
        searchAcross(set, pattern, options, (file, own, name) => namedMatches(file, pattern, own, name)),
      ),
    async countMatches(pattern, options = {}) {
      async function* countIn(file: OpenFile, own: GrepOptions): AsyncGenerator<number> {
        yield countMatches(file, pattern, own);
      }
      let total = 0;
      for await (const count of searchAcross(set, pattern, options, countIn)) total += count;
      return total;
    },
    info: (options = {}) => readSetInfo(set, options),
    close: () => set.close(),
    [Symbol.asyncDispose]: () => set.close(),
  };
  return putBehind(face, set);
}
