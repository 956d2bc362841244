import { checkCount } from "@x/channel/internal";
import { encodeUtf8, findInvalidUtf8 } from "@x/text/internal";
import { loadTextDecoder } from "#platform";
import type { ReadOptions } from "../options";
import { LONGEST_DELIMITER } from "../record-formats/lines/delimiter";
import { checkStructure, type Structure } from "./structure";

const DEFAULT_MAX_RECORD = 256 * 2 ** 20;
/** Offsets in a batch are 32-bit. */
const LARGEST_MAX_RECORD = 2 ** 31 - 2 ** 20;

/** Record options that are known to be valid. */
export interface RecordSettings {
  /** A WHATWG name, if the user gave an encoding. */
  readonly encoding?: string;
  /** In UTF-8. Absent for line ends. */
  readonly delimiter?: Uint8Array;
  /** Whether invalid text becomes U+FFFD, instead of an error. */
  readonly replacesInvalid: boolean;
  readonly maxRecordBytes: number;
  /** Whether a longer record is cut short, instead of an error. */
  readonly cutsLong: boolean;
  readonly structure: Structure;
  readonly headerLines: number;
  readonly exactSplits: boolean;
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

export async function checkRecordOptions(options: ReadOptions): Promise<RecordSettings> {
  const { invalid = "error", tooLong = "error", maxRecordBytes = DEFAULT_MAX_RECORD } = options;
  if (invalid !== "error" && invalid !== "replace")
    throw new RangeError(`invalid must be "error" or "replace", not "${invalid}"`);
  if (tooLong !== "error" && tooLong !== "cut")
    throw new RangeError(`tooLong must be "error" or "cut", not "${tooLong}"`);
  if (maxRecordBytes !== Number.POSITIVE_INFINITY) checkCount("maxRecordBytes", maxRecordBytes);
  const { headerLines = 0 } = options;
  checkCount("headerLines", headerLines);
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
    structure: checkStructure(options),
    headerLines,
    exactSplits: options.exactSplits === true,
    replacesInvalid: invalid === "replace",
    cutsLong: tooLong === "cut",
    maxRecordBytes: Math.min(maxRecordBytes, LARGEST_MAX_RECORD),
  };
}

/** Whether two reads would fit the same dialect to a file. */
export function isSame(a: RecordSettings, b: RecordSettings): boolean {
  const ownFormat = ({ structure }: RecordSettings): unknown => structure.kind === "own" && structure.format;
  const spell = (settings: RecordSettings): string =>
    JSON.stringify(settings, (key, value) => {
      if (key === "pattern") return [typeof value, String(value)];
      return key === "format" ? undefined : value;
    });
  return ownFormat(a) === ownFormat(b) && spell(a) === spell(b);
}
