import { XioError } from "@x/channel";
import { option, remedy } from "@x/channel/internal";
import { decodeUtf8, findInvalidUtf8 } from "@x/text/internal";
import { asciiString, isValidUtf8, utf16String } from "#platform";
import { scanKernel } from "../scanning/scan-kernel";
import { type LentBatch, sliceBatch } from "./lent-batch";

/** The error for the invalid record `index` of a batch. */
function invalidText(batch: LentBatch, index: number, badByte: number): XioError {
  const { encoding, bomLength } = batch.dialect;
  const record = batch.bytes.subarray(batch.starts[index], batch.ends[index]);
  const scope = batch.isFromStart ? "" : " of the part that was read";
  const offset = batch.offset + batch.starts[index] + badByte;
  const inData =
    encoding === "utf-8"
      ? `at byte ${offset}${scope}, in record ${batch.number + index + 1}`
      : `in record ${batch.number + index + 1}${scope}`;
  const place = batch.isHeader ? "in the header" : inData;
  const likelyEncoding = record.includes(0) ? "utf-16le, if this is UTF-16" : "windows-1252";
  const example = encoding === "utf-8" ? likelyEncoding : "utf-8";
  const replace = option("invalid", "replace");
  return new XioError("ERR_INVALID_TEXT", `invalid ${encoding.toUpperCase()} ${place}`, {
    remedy:
      bomLength > 0
        ? remedy`the file's byte-order mark overrides ${option("encoding")}, so use ${replace}`
        : remedy`name the file's encoding with ${option("encoding")} (such as ${example}), or use ${replace}`,
  });
}

/** Record `index` as a string of its own, which keeps no other memory alive. */
export function recordString(batch: LentBatch, index: number): string {
  const bytes = batch.bytes.subarray(batch.starts[index], batch.ends[index]);
  if (!batch.dialect.replacesInvalid && !isValidUtf8(bytes))
    throw invalidText(batch, index, findInvalidUtf8(bytes));
  return asciiString(bytes) ?? decodeUtf8(bytes, { invalid: "replace" });
}

/** The records before the first invalid one, and the error for that one. */
export function validPart(batch: LentBatch): { valid: LentBatch; error?: XioError } {
  const { bytes, starts, ends, dialect } = batch;
  // One check of all the bytes is quicker than one for each record, but would miss a character that is cut in two.
  const isValid = !dialect.mayEndInCharacter && isValidUtf8(bytes.subarray(starts[0], ends[ends.length - 1]));
  if (isValid) return { valid: batch };
  for (let i = 0; i < starts.length; i++) {
    const bad = findInvalidUtf8(bytes.subarray(starts[i], ends[i]));
    if (bad >= 0) return { valid: sliceBatch(batch, 0, i), error: invalidText(batch, i, bad) };
  }
  return { valid: batch };
}

function slices(text: string, starts: Int32Array, ends: Int32Array, origin: number): string[] {
  const lines = new Array<string>(starts.length);
  for (let i = 0; i < lines.length; i++) lines[i] = text.slice(starts[i] - origin, ends[i] - origin);
  return lines;
}

/** One string for the whole batch, cut into lines, is several times quicker than one for each. */
export function quickStrings({
  bytes,
  starts,
  ends,
}: Pick<LentBatch, "bytes" | "starts" | "ends">): string[] | undefined {
  const ascii = asciiString(bytes.subarray(starts[0], ends[ends.length - 1]));
  if (ascii !== undefined) return slices(ascii, starts, ends, starts[0]);
  const wide = scanKernel()?.toUtf16(bytes, starts, ends);
  return wide && slices(utf16String(wide.bytes), wide.starts, wide.ends, 0);
}

/** The records as strings: all of them, or those before an invalid one and then its error. */
export function* batchStrings(batch: LentBatch): Generator<string[]> {
  const quick = quickStrings(batch);
  if (quick) return yield quick;
  const { valid, error } = batch.dialect.replacesInvalid
    ? { valid: batch, error: undefined }
    : validPart(batch);
  if (valid.starts.length > 0) yield Array.from(valid.starts, (_, i) => recordString(valid, i));
  if (error) throw error;
}
