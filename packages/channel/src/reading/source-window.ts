import { checkRange, refuseOpenFile } from "../arguments";
import type { Source } from "../contracts";
import { guardSource, hintsOf } from "../guards/source";
import { readFully } from "./read-fully";

/**
 * The bytes `[start, end)` of a source as a source of their own, which starts at 0.
 * Closing the window leaves the source open. Throws `RangeError` unless the range lies inside it.
 */
export function sourceWindow(source: Source, start: number, end = source.size): Source & AsyncDisposable {
  refuseOpenFile(source);
  checkRange(start, end);
  if (end > source.size) throw new RangeError(`end must be at most the size, ${source.size}, not ${end}`);
  const { identity, channel } = source;
  return guardSource({
    ...hintsOf(source),
    size: end - start,
    // The outer file's extension says nothing about a part of it, and a cache must tell the two apart.
    name: source.name && `${source.name} [${start}-${end}]`,
    identity: identity && { key: `${identity.key}-${start}-${end}`, version: identity.version },
    fill: (into, position, signal) => readFully(source, into, start + position, { signal }),
    channel: channel && ((from, to) => channel.call(source, start + from, start + to)),
    assertUnchanged: source.assertUnchanged?.bind(source),
  });
}
