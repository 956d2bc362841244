import { XioError } from "@x/channel";
import { decodeUtf8, findInvalidUtf8 } from "@x/text";
import { asciiString, isValidUtf8, utf16String } from "#platform";
import { type Frame, sliceFrame } from "../framing/frame";
import { scanKernel } from "../framing/scan-kernel";

/** The error for the invalid record `index` of a frame. */
function invalidText(frame: Frame, index: number, badByte: number): XioError {
  const { encoding, bomLength } = frame.dialect;
  const record = frame.bytes.subarray(frame.starts[index], frame.ends[index]);
  const scope = frame.isFromStart ? "" : " of the part that was read";
  const offset = frame.offset + frame.starts[index] + badByte;
  const place =
    encoding === "utf-8"
      ? `at byte ${offset}${scope}, in record ${frame.number + index + 1}`
      : `in record ${frame.number + index + 1}${scope}`;
  const example =
    encoding !== "utf-8" ? "utf-8" : record.includes(0) ? "utf-16le, if this is UTF-16" : "windows-1252";
  const remedy =
    bomLength > 0
      ? "the file's byte-order mark overrides --encoding, so use --invalid replace"
      : `name the file's encoding with --encoding (such as ${example}), or use --invalid replace`;
  return new XioError("ERR_INVALID_TEXT", `invalid ${encoding.toUpperCase()} ${place}; ${remedy}`);
}

/** Record `index` as a string of its own, which keeps no other memory alive. */
export function recordString(frame: Frame, index: number): string {
  const bytes = frame.bytes.subarray(frame.starts[index], frame.ends[index]);
  if (!frame.dialect.replaces && !isValidUtf8(bytes)) throw invalidText(frame, index, findInvalidUtf8(bytes));
  return asciiString(bytes) ?? decodeUtf8(bytes, { invalid: "replace" });
}

/** The records before the first invalid one, and the error for that one. */
export function validPart(frame: Frame): { valid: Frame; error?: XioError } {
  const { bytes, starts, ends, dialect } = frame;
  // A delimiter that is not UTF-8 may cut a valid character in two.
  const isWhole = !dialect.delimiter || isValidUtf8(dialect.delimiter);
  if (isWhole && isValidUtf8(bytes.subarray(starts[0], ends[ends.length - 1]))) return { valid: frame };
  for (let i = 0; i < starts.length; i++) {
    const bad = findInvalidUtf8(bytes.subarray(starts[i], ends[i]));
    if (bad >= 0) return { valid: sliceFrame(frame, 0, i), error: invalidText(frame, i, bad) };
  }
  return { valid: frame };
}

function slices(text: string, starts: Int32Array, ends: Int32Array, origin: number): string[] {
  const lines = new Array<string>(starts.length);
  for (let i = 0; i < lines.length; i++) lines[i] = text.slice(starts[i] - origin, ends[i] - origin);
  return lines;
}

/** One string for the whole frame, cut into lines, is several times quicker than one for each. */
function quickStrings({ bytes, starts, ends }: Frame): string[] | undefined {
  const ascii = asciiString(bytes.subarray(starts[0], ends[ends.length - 1]));
  if (ascii !== undefined) return slices(ascii, starts, ends, starts[0]);
  const wide = scanKernel()?.toUtf16(bytes, starts, ends);
  return wide && slices(utf16String(wide.bytes), wide.starts, wide.ends, 0);
}

/** The records as strings: all of them, or those before an invalid one and then its error. */
export function* frameStrings(frame: Frame): Generator<string[]> {
  const quick = quickStrings(frame);
  if (quick) return yield quick;
  const { valid, error } = frame.dialect.replaces ? { valid: frame, error: undefined } : validPart(frame);
  if (valid.starts.length > 0) yield Array.from(valid.starts, (_, i) => recordString(valid, i));
  if (error) throw error;
}
