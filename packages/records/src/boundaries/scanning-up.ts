// How a split that does not guess gets to know the records before its first block.
import type { WaitOptions } from "@x/channel";
import type { OpenFile } from "../file/open-file";
import { RecordTally } from "../indexing/record-tally";
import type { Origin } from "../record-formats/scan";
import { type Dialect, dataOrigin } from "../text/dialect";

/** A split that starts in the header, or in this many bytes after it, scans. All workers must agree on it. */
const NEAR = 65536;

/** An origin, and the way to it: `leading` decoded bytes on from the first block in or after a stored byte. */
interface Foothold {
  readonly stored: number;
  readonly leading: number;
  readonly origin: Origin;
}

/** Whether the first block in or after a stored byte lies so early that nothing is guessed there. */
export async function isNearStart(
  file: OpenFile,
  stored: number,
  { bomLength, headerLength }: Dialect,
  { signal }: WaitOptions,
): Promise<boolean> {
  const near = bomLength + headerLength + NEAR;
  if (!file.decoded.isCompressed) return stored < near;
  const { farFromStart } = file.boundaries;
  if (stored >= (farFromStart.get(near) ?? Number.POSITIVE_INFINITY)) return false;
  let decoded = 0;
  for await (const { bytes, block, storedUpTo } of file.decoded.blocks({
    end: stored,
    signal,
    takes: "little",
  })) {
    if (block >= stored) break;
    decoded += bytes.length;
    if (decoded < near) continue;
    farFromStart.set(near, Math.min(stored, storedUpTo));
    return false;
  }
  return true;
}

/** The nearest true start before a stored byte that the index or an earlier split has found. */
async function nearestFoothold(
  file: OpenFile,
  stored: number,
  dialect: Dialect,
): Promise<Foothold | undefined> {
  let nearest: Foothold | undefined;
  for (const [at, leading] of file.boundaries.of(dialect.recordFormat)) {
    const origin = { offset: 0, number: 0, isFromStart: false, isAtStart: false };
    if (at < stored && at > (nearest?.stored ?? 0)) nearest = { stored: at, leading, origin };
  }
  const index = await file.index();
  const entry = index?.counts(dialect) ? await index.entryWellBefore(stored) : undefined;
  if (!entry || entry.block <= (nearest?.stored ?? 0) || entry.recordOffset < entry.decoded) return nearest;
  const origin = {
    offset: entry.recordOffset,
    number: entry.recordNumber,
    isFromStart: true,
    isAtStart: false,
  };
  return { stored: entry.block, leading: entry.recordOffset - entry.decoded, origin };
}

async function scanFrom(
  file: OpenFile,
  { stored, leading, origin }: Foothold,
  end: number,
  { recordFormat }: Dialect,
  { signal }: WaitOptions,
): Promise<RecordTally> {
  const tally = new RecordTally(recordFormat, origin, leading);
  for await (const { bytes, block } of file.decoded.blocks({ start: stored, end, signal })) {
    if (block >= end) break;
    tally.add(bytes);
    tally.throwIfFailed();
  }
  return tally;
}

/** A tally that has taken everything up to the first block in or after a stored byte. */
export async function scanUpTo(
  file: OpenFile,
  stored: number,
  dialect: Dialect,
  options: WaitOptions,
): Promise<RecordTally> {
  const foothold = await nearestFoothold(file, stored, dialect);
  const tally = foothold && (await scanFrom(file, foothold, stored, dialect, options));
  // A foothold's record can lie past that block, if the one before it is very long.
  if (tally && tally.offset >= foothold.origin.offset) return tally;
  const start = { stored: 0, leading: dialect.bomLength + dialect.headerLength, origin: dataOrigin(dialect) };
  return scanFrom(file, start, stored, dialect, options);
}
