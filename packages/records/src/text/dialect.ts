import { XioError } from "@x/channel";
import { option, remedy } from "@x/channel/internal";
import { isValidUtf8 } from "#platform";
import { endingWith } from "../record-formats/delimiter";
import { lineEnds } from "../record-formats/line-ends";
import type { RecordFormat } from "../record-formats/record-format";
import { guessUtf16, looksLikeUtf32 } from "./guess-encoding";
import type { RecordSettings } from "./settings";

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
export interface Dialect extends Pick<RecordSettings, "replacesInvalid" | "maxRecordBytes" | "cutsLong"> {
  /** A WHATWG name, unless there is a refusal. */
  readonly encoding: string;
  readonly bomLength: number;
  /** It finds the records of the text as UTF-8. */
  readonly recordFormat: RecordFormat;
  /** Whether the record format finds the same records in the file's own bytes. If not, the first split reads it all. */
  readonly isSplittable: boolean;
  /** Whether a record can end inside a character, as at a delimiter that is not UTF-8 itself. */
  readonly mayEndInCharacter: boolean;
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

export function resolveDialect(settings: RecordSettings, head: Uint8Array): Dialect {
  const { delimiter, replacesInvalid, maxRecordBytes, cutsLong } = settings;
  const bom = BYTE_ORDER_MARKS.find(([, bytes]) => bytes.every((byte, i) => head[i] === byte));
  const stated = bom?.[0] ?? settings.encoding;
  const guess = stated || delimiter?.includes(0) ? undefined : guessEncoding(head);
  const encoding = stated ?? guess ?? "utf-8";
  const showsDelimiter =
    !delimiter || (!MULTIBYTE.includes(encoding) && delimiter.every((byte) => byte < 0x80));
  return {
    replacesInvalid,
    maxRecordBytes,
    cutsLong,
    recordFormat: delimiter ? endingWith(delimiter) : lineEnds,
    mayEndInCharacter: delimiter !== undefined && !isValidUtf8(delimiter),
    encoding,
    bomLength: bom?.[1].length ?? 0,
    isSplittable: encoding === "utf-8" || (showsDelimiter && !HIDE_LINE_ENDS.includes(encoding)),
    refusal: refusalOf(encoding, guess !== undefined),
  };
}
