// Before bytes are read as records, the head is looked at for signs that they are something else.
import { type Suspicion, suspect } from "@x/codec/internal";
import type { OpenFile } from "../file/open-file";
import type { ReadOptions } from "../options";
import { type Dialect, resolveDialect } from "../text/dialect";
import { checkRecordOptions, type RecordSettings } from "../text/settings";
import { peekHead, readHead } from "./head";
import type { Pieces } from "./pieces";

/** What speaks against a file. A format that the user has stated is believed. */
export function suspicionsOf(file: OpenFile, head: Uint8Array): Suspicion[] {
  if (file.options.format !== undefined) return [];
  return suspect(file.decoded, file.name, head, file);
}

/** The dialect of a file with this head. It throws if the file certainly holds no records, and warns if it may not. */
function admit(file: OpenFile, settings: RecordSettings, head: Uint8Array): Dialect {
  const dialect = resolveDialect(settings, head);
  // Whoever names a delimiter or an encoding knows what the bytes are, and UTF-16 is full of control bytes.
  const mayLookBinary = settings.delimiter || settings.encoding || dialect.encoding !== "utf-8";
  for (const suspicion of suspicionsOf(file, head)) {
    if ("error" in suspicion) throw suspicion.error;
    if (suspicion.kind !== "binary" || !mayLookBinary)
      file.warnings.give(suspicion.problem, suspicion.remedy);
  }
  return dialect;
}

/** The dialect of a file that can seek, for work that gives no records and so refuses nothing. */
export async function readDialect(file: OpenFile, options: ReadOptions): Promise<Dialect> {
  return resolveDialect(await checkRecordOptions(options), await readHead(file, options));
}

/** Admits a file that can seek, for a read that starts anywhere. */
export async function admitFile(file: OpenFile, options: ReadOptions): Promise<Dialect> {
  return admit(file, await checkRecordOptions(options), await readHead(file, options));
}

/** Admits any file by the first pieces of a read from its start, and gives all the pieces again. */
export async function admitPieces(
  file: OpenFile,
  all: Pieces,
  options: ReadOptions,
): Promise<{ dialect: Dialect; pieces: Pieces }> {
  const settings = await checkRecordOptions(options);
  const { head, pieces } = await peekHead(all, {
    isLive: !file.decoded.canSeek,
    onLateHead: (full) => admit(file, settings, full),
  });
  try {
    return { dialect: admit(file, settings, head), pieces };
  } catch (error) {
    await all.return();
    throw error;
  }
}
