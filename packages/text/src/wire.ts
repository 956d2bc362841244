import { checkOptions, checkPosition } from "./arguments";
import { dataError } from "./errors";
import { vIntEnd, vIntValue } from "./vint";

/** Limits a text in Hadoop's wire form. */
export interface TextWireOptions {
  /** A text of more bytes than this throws `ERR_LIMIT`. By default only the format limits it, to 2^31 - 1. */
  maxLength?: number;
}

/** Hadoop holds a length in a Java `int`. */
const LONGEST = 2 ** 31 - 1;

function checkLimit(length: number, position: number, options: TextWireOptions = {}): void {
  checkOptions(options, "{ maxLength: 1024 }");
  const { maxLength = Infinity } = options;
  if (maxLength !== Infinity) checkPosition("maxLength", maxLength);
  if (length <= maxLength) return;
  const message = `The text at byte ${position} has ${length} bytes, more than ${maxLength}: raise maxLength`;
  throw dataError("ERR_LIMIT", position, message);
}

/** Throws unless a text of `length` bytes may be written at `offset`. */
export function checkWritable(length: number, offset: number, options?: TextWireOptions): void {
  checkLimit(length, offset, options);
  if (length > LONGEST)
    throw dataError("ERR_LIMIT", offset, `${length} bytes are too many for Hadoop's wire form`);
}

/** Throws unless the text at `position`, which states this `length`, may be read. */
export function checkReadable(length: number, position: number, options?: TextWireOptions): void {
  checkLimit(length, position, options);
  if (length >= 0 && length <= LONGEST) return;
  const message = `No text starts at byte ${position}: its length would be ${length}`;
  throw dataError("ERR_CORRUPT", position, message);
}

export function cutTextError(position: number, length: number, following: number): Error {
  const message = `The text at byte ${position} has ${length} bytes, but only ${following} follow`;
  return dataError("ERR_TRUNCATED", position, message);
}

/** Where the bytes of the serialized text at `offset` are, once its length is known to be sound. */
export function locate(
  bytes: Uint8Array,
  offset: number,
  options?: TextWireOptions,
): { start: number; end: number } {
  const start = vIntEnd(bytes, offset);
  const length = vIntValue(bytes, offset, start);
  checkReadable(length, offset, options);
  if (start + length > bytes.length) throw cutTextError(offset, length, bytes.length - start);
  return { start, end: start + length };
}
