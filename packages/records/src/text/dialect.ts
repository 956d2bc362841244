import { XioError } from "@x/channel";
import { option, remedy } from "@x/channel/internal";
import { isValidUtf8 } from "#platform";
import type { Table } from "../record-formats/csv/format";
import type { Fitted } from "../record-formats/head";
import { endingWith } from "../record-formats/lines/delimiter";
import { CR, LF, lineEnds } from "../record-formats/lines/line-ends";
import type { RecordFormat } from "../record-formats/record-format";
import type { Origin } from "../record-formats/scan";
import { guessUtf16, looksLikeUtf32 } from "./guess-encoding";
import type { RecordSettings } from "./settings";
import { isPlain, looksOnlyAtAscii } from "./structure";

/** In these a byte of LF or CR can be part of another character. */
const HIDE_LINE_ENDS = ["utf-16le", "utf-16be", "utf-32", "iso-2022-jp"];
/** In these LF and CR stand for themselves, but other ASCII bytes need not. */
const MULTIBYTE = ["shift_jis", "gbk", "gb18030", "big5", "euc-kr"];

const BYTE_ORDER_MARKS: [encoding: string, bytes: number[]][] = [
  ["utf-32", [0xff, 0xfe, 0, 0]],
  ["utf-32", [0, 0, 0xfe, 0xff]],
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

/** How one file's bytes become records and text, from the options and the file's head. */
export interface Dialect
  extends Pick<RecordSettings, "replacesInvalid" | "maxRecordBytes" | "cutsLong" | "exactSplits"> {
  /** A WHATWG name, unless there is a refusal. */
  readonly encoding: string;
  readonly bomLength: number;
  /** It finds the records of the text as UTF-8. */
  readonly recordFormat: RecordFormat;
  /** Whether the record format finds the same records in the file's own bytes. If not, the first split reads it all. */
  readonly isSplittable: boolean;
  /** Whether a record can end inside a character, as at a delimiter that is not UTF-8 itself. */
  readonly mayEndInCharacter: boolean;
  /** The bytes that can stand just before a record, where that is known. */
  readonly endBytes: readonly number[] | undefined;
  /** Where the records are lines, the header is so many of them. In any other format it is cut off before they are found. */
  readonly headerRecords: number;
  /** The bytes that are cut off, as the record format would see them, and as UTF-8. */
  readonly headerLength: number;
  readonly headerUtf8Length: number;
  /** The header in UTF-8: its lines, and after them a table's row of names. Among lines it is read only on request. */
  readonly headerText?: { readonly lines: Uint8Array; readonly names: Uint8Array | undefined };
  readonly mayBeMisread?: Fitted["mayBeMisread"];
  readonly table?: Table;
  /** Of JSON's records, as it was given or chosen. */
  readonly path?: string;
  /** Why these bytes can't be read as records, if they can't. */
  readonly refusal?: XioError;
}

function refusalOf(encoding: string, isGuessed: boolean): XioError | undefined {
  if (encoding === "utf-32") {
    return new XioError(
      "ERR_UNSUPPORTED",
      "this is UTF-32 text, which xio does not read; convert it with iconv -f UTF-32 -t UTF-8",
    );
  }
  if (!isGuessed) return undefined;
  return new XioError("ERR_INVALID_TEXT", "this looks like UTF-16 without a byte-order mark", {
    remedy: remedy`read it with ${option("encoding", encoding)}, or with ${option("encoding", "utf-8")} if its NUL bytes are meant`,
  });
}

const guessEncoding = (head: Uint8Array): string | undefined =>
  looksLikeUtf32(head) ? "utf-32" : guessUtf16(head);

/** Where the records of a file begin, in its own bytes. */
export const dataOrigin = ({ bomLength, headerLength }: Dialect): Origin => ({
  offset: bomLength + headerLength,
  number: 0,
  isFromStart: true,
  isAtStart: true,
});

/** The dialect for plain lines. `fitDialect` makes that of any other record format from it. */
export function resolveDialect(settings: RecordSettings, head: Uint8Array): Dialect {
  const { delimiter, replacesInvalid, maxRecordBytes, cutsLong, structure, exactSplits } = settings;
  // A user's own records may be binary, and start with any bytes.
  const marks = structure.kind === "own" && settings.encoding === "utf-8" ? [] : BYTE_ORDER_MARKS;
  const bom = marks.find(([, bytes]) => bytes.every((byte, i) => head[i] === byte));
  const stated = bom?.[0] ?? settings.encoding;
  const guess = stated || delimiter?.includes(0) ? undefined : guessEncoding(head);
  const encoding = stated ?? guess ?? "utf-8";
  const isAscii = looksOnlyAtAscii(structure) && !delimiter?.some((byte) => byte >= 0x80);
  const showsEnds = (!delimiter && isPlain(structure)) || (isAscii && !MULTIBYTE.includes(encoding));
  const isInLines = structure.kind !== "json" && structure.kind !== "own";
  return {
    replacesInvalid,
    maxRecordBytes,
    cutsLong,
    exactSplits,
    endBytes: isInLines ? [...(delimiter?.subarray(-1) ?? [LF, CR])] : undefined,
    headerRecords: settings.headerLines,
    headerLength: 0,
    headerUtf8Length: 0,
    recordFormat: delimiter ? endingWith(delimiter) : lineEnds,
    mayEndInCharacter: delimiter !== undefined && !isValidUtf8(delimiter),
    encoding,
    bomLength: bom?.[1].length ?? 0,
    isSplittable: encoding === "utf-8" || (showsEnds && !HIDE_LINE_ENDS.includes(encoding)),
    refusal: refusalOf(encoding, guess !== undefined),
  };
}
