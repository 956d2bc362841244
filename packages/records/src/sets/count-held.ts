// Opening a small file takes several times as long as counting its lines, so one that is decoded already is not opened.
import { RecordTally } from "../indexing/record-tally";
import { isAboveSuspicion } from "../reading/admit";
import { HEAD_BYTES } from "../reading/head";
import { dataOrigin, resolveDialect } from "../text/dialect";
import type { RecordSettings } from "../text/settings";
import { isPlain } from "../text/structure";
import type { Entry, Held } from "./entry";

/** Undefined unless the records are plain lines in UTF-8, and an ordinary read would have nothing to say about the file. */
export function countHeld(
  { name }: Entry,
  { stored, format, whole, isWrapped }: Held,
  settings: RecordSettings,
): number | undefined {
  if (!whole || !format || !isPlain(settings.structure) || settings.headerLines > 0) return undefined;
  const head = whole.bytes.subarray(0, HEAD_BYTES);
  if (!isAboveSuspicion(name, head, isWrapped ? undefined : { format, storedSize: stored.length }))
    return undefined;
  const dialect = resolveDialect(settings, head);
  if (dialect.encoding !== "utf-8") return undefined;
  const origin = dataOrigin(dialect);
  const tally = new RecordTally(dialect.recordFormat, origin, origin.offset);
  tally.add(whole.bytes);
  tally.finish();
  return tally.records;
}
