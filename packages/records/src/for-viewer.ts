// What xio's viewer does with a file or a set, beyond their public methods. Each loads its code when it is called.
import type { WaitOptions } from "@x/channel";
import { behind, openFileBehind } from "./file/behind";
import { recordFile } from "./open";
import type { ReadOptions } from "./options";
import { countRecords } from "./reading/counting";
import { headerDialect } from "./reading/header";
import type { RecordFile } from "./record-file";
import type { RecordSet, SetEntry } from "./record-set";
import type { OpenSet } from "./sets/open-set";

/** Counts records as `count` does, and stops when `isEnough`, which is asked about once a chunk, says so. */
export const countUntil = (
  file: RecordFile,
  options: ReadOptions,
  isEnough: (count: number) => boolean,
): Promise<number> => countRecords(openFileBehind(file), options, isEnough);

/** What the options and a file's head have settled about its records. */
export interface RecordLayout {
  /** How many lines of the header are counted in the numbers of matches and in an index, but not by `skip`. */
  readonly headerRecords: number;
  /** Where JSON's records lie. */
  readonly path?: string;
  readonly table?: {
    readonly separator: string;
    readonly columns: string[];
    /** Cuts the text of a row into its fields. */
    fieldsOf(row: string): string[];
  };
}

export async function recordLayout(file: RecordFile, options: ReadOptions): Promise<RecordLayout> {
  const dialect = await headerDialect(openFileBehind(file), options);
  const { refusal, headerRecords, path, table } = dialect;
  if (refusal) throw refusal;
  if (!table) return { headerRecords, path };
  const { Columns, fieldsOf } = await import("./values/columns");
  const { syntax } = table;
  return {
    headerRecords,
    table: {
      separator: String.fromCharCode(syntax.separator),
      columns: new Columns(dialect).names,
      fieldsOf: fieldsOf(syntax),
    },
  };
}

/** A file of a set that can be opened without going through those before it. */
export interface PickableFile extends SetEntry {
  /** The caller closes the file, before the set. */
  open(options: WaitOptions): Promise<RecordFile>;
}

/** The files that `list` gives. */
export async function* filesToPick(set: RecordSet, options: WaitOptions): AsyncGenerator<PickableFile> {
  const { listPlaces, openPlace } = await import("./sets/picking");
  for await (const place of listPlaces(behind<OpenSet>(set), options)) {
    async function open(waiting: WaitOptions): Promise<RecordFile> {
      const { file, close } = await openPlace(behind(set), place, waiting);
      return Object.assign(recordFile(file), { close, [Symbol.asyncDispose]: close });
    }
    yield { name: place.name, size: place.size, open };
  }
}
