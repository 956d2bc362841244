import { openSource, type Sink } from "@x/channel";
import { isRegularFile } from "#platform";
import type { OpenFile } from "../file/open-file";
import { INDEX_EXTENSION } from "../indexing/extension";
import { IndexWriter, type StatePlace } from "../indexing/index-writer";
import { MAGIC, viewOf } from "../indexing/layout";
import { type RecordMark, RecordTally } from "../indexing/record-tally";
import type { FramingOptions, ProgressOptions } from "../options";
import { readDialect } from "../reading/admit";
import { dataOrigin } from "../text/dialect";

/** What the entries of an index hold whose record numbers mean nothing. */
const NO_MARK: RecordMark = { recordNumber: 0, recordOffset: 0 };

export async function writeIndex(
  file: OpenFile,
  sink: Sink,
  options: ProgressOptions & FramingOptions,
): Promise<void> {
  const { signal, onProgress } = options;
  const fingerprint = await file.seekable("an index").fingerprinter.make(options);
  const dialect = await readDialect(file, options);
  const isCounted = dialect.isSplittable && !dialect.refusal;
  const origin = dataOrigin(dialect);
  const tally = isCounted ? new RecordTally(dialect.recordFormat, origin, origin.offset) : undefined;
  const writer = new IndexWriter(sink);
  /** An entry also marks the next start of a record, which may come many blocks later. */
  const unmarked: (StatePlace & { block: number; decoded: number })[] = [];
  const addEntries = async (mark: RecordMark): Promise<void> => {
    for (const checkpoint of unmarked.splice(0)) await writer.addEntry({ ...checkpoint, ...mark });
  };

  await writer.begin();
  for await (const { bytes, checkpoint } of file.decoded.scan({
    makeCheckpoints: true,
    signal,
    onProgress,
  })) {
    if (checkpoint) {
      const { block, decoded, state } = checkpoint;
      unmarked.push({ block, decoded, ...(await writer.addState(state)) });
      tally?.markAfter(decoded);
    }
    const mark = tally ? tally.add(bytes) : NO_MARK;
    if (mark) await addEntries(mark);
  }
  const last = tally?.finish();
  tally?.throwIfFailed();
  const end = tally ? { recordNumber: tally.records, recordOffset: tally.offset } : NO_MARK;
  await addEntries(last ?? end);
  const { decodedSize = 0, blocks = 0 } = await file.decoded.costs({ signal });
  const delimiter = tally ? dialect.recordFormat.key : null;
  await writer.finish({ file: fingerprint, decodedSize, blocks, records: end.recordNumber, delimiter });
}

/** Whether writing to `path` would destroy data that is not an index. */
export async function holdsOtherData(path: string): Promise<boolean> {
  if (path.endsWith(INDEX_EXTENSION) || !(await isRegularFile(path))) return false;
  const source = await openSource(path);
  const start = new Uint8Array(4);
  const count = await source.readAt(start, 0).finally(() => source.close());
  return count > 0 && viewOf(start).getUint32(0, true) !== MAGIC;
}
