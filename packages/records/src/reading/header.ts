import type { OpenFile } from "../file/open-file";
import { recordString } from "../framing/strings";
import type { ReadOptions } from "../options";
import type { Dialect } from "../text/dialect";
import { checkRecordOptions } from "../text/settings";
import { admitFile, admitPieces } from "./admit";
import { checkSkipAndLimit } from "./skip-and-limit";

/** A line of the header as a string. Invalid text is an error, as in a record. */
export function headerString(bytes: Uint8Array, dialect: Dialect): string {
  const line = { bytes, starts: Int32Array.of(0), ends: Int32Array.of(bytes.length) };
  return recordString({ ...line, offset: 0, number: 0, isFromStart: true, isHeader: true, dialect }, 0);
}

export async function headerDialect(file: OpenFile, options: ReadOptions): Promise<Dialect> {
  const asking = { ...options, wantsHeader: true };
  if (file.decoded.canSeek) return admitFile(file, asking);
  // A stream has only one read, so the next call goes on with the one that is begun here.
  const { dialect, pieces } = await admitPieces(file, file.streamRead.begin(options), asking);
  file.streamRead.putBack(pieces);
  return dialect;
}

export async function readHeader(file: OpenFile, options: ReadOptions): Promise<string[]> {
  checkSkipAndLimit(options);
  file.checkOpen(options);
  const dialect = await headerDialect(file, options);
  if (dialect.refusal) throw dialect.refusal;
  const { lines, names } = dialect.headerText as NonNullable<Dialect["headerText"]>;
  const { linesOf } = await import("../record-formats/head");
  const strings = Array.from(linesOf(lines, (await checkRecordOptions(options)).delimiter), (line) =>
    headerString(line, dialect),
  );
  return names ? [...strings, headerString(names, dialect)] : strings;
}
