import type { Source, WaitOptions } from "@x/channel";
import { kindOf, refuseOpenFile } from "@x/channel/internal";
import type { Archive } from "../contracts";
import { throwExplained } from "../members/faults";
import { ArchiveLifetime, closingOnFailure } from "../members/lifetime";
import { type Directory, readDirectory } from "./directory";
import { findDirectory } from "./end-record";
import { zipMember } from "./member";
import { checkSurroundings, missingEndError } from "./surroundings";
import { readTail, type Tail } from "./tail";

function zipArchive(source: Source, directory: Directory): Archive {
  const lifetime = new ArchiveLifetime(source);
  const archive = { source, lifetime };
  return {
    format: "zip",
    canSeek: true,
    async *members(options) {
      lifetime.check(options);
      for (let index = 0; index < directory.length; index++) {
        yield zipMember(archive, directory.at(index));
        lifetime.check(options);
      }
    },
    close: () => lifetime.close(),
    [Symbol.asyncDispose]: () => lifetime.close(),
  };
}

/** Reads the directory of a zip. `whyNoEnd` gives the error for a source without an end record. */
export async function readZip(
  source: Source,
  { signal }: WaitOptions,
  whyNoEnd: (tail: Tail) => Promise<Error> = missingEndError,
): Promise<Archive> {
  signal?.throwIfAborted();
  try {
    const tail = await readTail(source, { signal });
    const place = await findDirectory(tail);
    if (!place) throw await whyNoEnd(tail);
    await checkSurroundings(tail, place);
    return zipArchive(source, await readDirectory(tail, place));
  } catch (error) {
    return throwExplained(error, source);
  }
}

/**
 * Opens a zip by reading its directory, and nothing of its members. It takes over the source: closing the
 * archive closes that, and so does a failure to open. `signal` covers the opening alone.
 */
export async function openZip(source: Source, options: WaitOptions = {}): Promise<Archive> {
  refuseOpenFile(source);
  if (typeof source?.readAt !== "function")
    throw new TypeError(`Expected a source, not ${kindOf(source)}; use openSource() or openArchive()`);
  return closingOnFailure(source, () => readZip(source, options));
}
