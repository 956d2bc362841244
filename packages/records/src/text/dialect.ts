import { XioError } from "@x/channel";
import { checkCount } from "@x/channel/internal";
import { encodeUtf8, findInvalidUtf8 } from "@x/text";
import { loadTextDecoder } from "#platform";
import { LONGEST_DELIMITER } from "../framing/scanner";
import type { RecordOptions } from "../options";

const DEFAULT_MAX_RECORD = 256 * 2 ** 20;
/** Offsets in a batch are 32-bit. */
const LARGEST_MAX_RECORD = 2 ** 31 - 2 ** 20;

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

/** How one file's bytes become records, from the options and its first bytes. */
export interface Dialect {
  /** A WHATWG name, unless there is a refusal. */
  readonly encoding: string;
  readonly bomLength: number;
  /** In UTF-8. Absent for line ends. */
  readonly delimiter?: Uint8Array;
  /** Whether the file's own bytes show its record ends. If not, the first split reads it all. */
  readonly isSplittable: boolean;
  readonly replaces: boolean;
  readonly maxRecordBytes: number;
  readonly cuts: boolean;
  /** Why these bytes can't be read as records, if they can't. */
  readonly refusal?: XioError;
}

/** Record options that are known to be valid. */
export interface RecordSettings extends Pick<Dialect, "delimiter" | "replaces" | "maxRecordBytes" | "cuts"> {
  readonly encoding?: string;
}

async function encodingNamed(label: string): Promise<string> {
  // Node's and Python's spellings, such as utf16le and latin-1, are not WHATWG's.
  const spelled = String(label)
    .toLowerCase()
    .replace(/^utf[-_]?(8|16)[-_]?/, "utf-$1")
    .replace(/^latin[-_]/, "latin");
  if (spelled === "utf-8") return spelled;
  const Decoder = await loadTextDecoder(spelled);
  try {
    return new Decoder(spelled).encoding;
  } catch {
    throw new RangeError(
      `unknown encoding "${label}"; use a WHATWG label such as utf-8, utf-16le, windows-1252 or shift_jis`,
    );
  }
}

export async function checkRecordOptions(options: RecordOptions): Promise<RecordSettings> {
  const { invalid = "error", tooLong = "error", maxRecordBytes = DEFAULT_MAX_RECORD } = options;
  if (invalid !== "error" && invalid !== "replace")
    throw new RangeError(`invalid must be "error" or "replace", not "${invalid}"`);
  if (tooLong !== "error" && tooLong !== "cut")
    throw new RangeError(`tooLong must be "error" or "cut", not "${tooLong}"`);
  if (maxRecordBytes !== Number.POSITIVE_INFINITY) checkCount("maxRecordBytes", maxRecordBytes);
  const encoding = options.encoding === undefined ? undefined : await encodingNamed(options.encoding);
  let delimiter = typeof options.delimiter === "string" ? encodeUtf8(options.delimiter) : options.delimiter;
  if (delimiter !== undefined) {
    if (!ArrayBuffer.isView(delimiter)) throw new TypeError("the delimiter must be a string or a Uint8Array");
    // Bytes that are not UTF-8 can only be meant in the file's encoding.
    if (encoding && encoding !== "utf-8" && findInvalidUtf8(delimiter) >= 0) {
      delimiter = encodeUtf8(new (await loadTextDecoder(encoding))(encoding).decode(delimiter));
    }
    if (delimiter.length === 0 || delimiter.length > LONGEST_DELIMITER) {
      throw new RangeError(
        `the delimiter must have 1 to ${LONGEST_DELIMITER} bytes, not ${delimiter.length}`,
      );
    }
  }
  return {
    encoding,
    delimiter,
    replaces: invalid === "replace",
    cuts: tooLong === "cut",
    maxRecordBytes: Math.min(maxRecordBytes, LARGEST_MAX_RECORD),
  };
}

/** The byte order in which `head` reads as UTF-16 text: its zeros are the high bytes of spaces, line ends or Latin letters. */
function guessUtf16(head: Uint8Array): string | undefined {
  for (const [high, encoding] of [
    [1, "utf-16le"],
    [0, "utf-16be"],
  ] as const) {
    let [ascii, alphabetic, lineEnds, strayLineEnds, controls] = [0, 0, 0, 0, 0];
    for (let at = 0; at + 1 < head.length; at += 2) {
      const [upper, lower] = [head[at + high], head[at + 1 - high]];
      if (upper === 0 && lower < 0x09) controls++;
      else if (upper === 0 && (lower === 0x0a || lower === 0x0d)) lineEnds++;
      else if (upper === 0) ascii++;
      else if (upper === 0x0a || lower === 0x0a) strayLineEnds++;
      else if (upper < 0x20) alphabetic++;
    }
    const isDense = ascii > 1 && (ascii + alphabetic) * 3 > head.length;
    if (controls === 0 && (lineEnds > strayLineEnds || isDense)) return encoding;
  }
  return undefined;
}

function refusalOf(encoding: string, isGuessed: boolean): XioError | undefined {
  if (encoding === "utf-32") {
    return new XioError(
      "ERR_UNSUPPORTED",
      "this is UTF-32 text, which xio does not read; convert it with iconv -f UTF-32 -t UTF-8",
    );
  }
  if (!isGuessed) return undefined;
  const message = `this looks like UTF-16 without a byte-order mark; read it with --encoding ${encoding} (encoding: "${encoding}"), or with --encoding utf-8 if its NUL bytes are meant`;
  return new XioError("ERR_INVALID_TEXT", message);
}

export function resolveDialect(settings: RecordSettings, head: Uint8Array): Dialect {
  const { delimiter } = settings;
  const bom = BYTE_ORDER_MARKS.find(([, bytes]) => bytes.every((byte, i) => head[i] === byte));
  const stated = bom?.[0] ?? settings.encoding;
  const guess = stated || delimiter?.includes(0) ? undefined : guessUtf16(head);
  const encoding = stated ?? guess ?? "utf-8";
  const showsDelimiter =
    !delimiter || (!MULTIBYTE.includes(encoding) && delimiter.every((byte) => byte < 0x80));
  return {
    ...settings,
    encoding,
    bomLength: bom?.[1].length ?? 0,
    isSplittable: encoding === "utf-8" || (showsDelimiter && !HIDE_LINE_ENDS.includes(encoding)),
    refusal: refusalOf(encoding, guess !== undefined),
  };
}
