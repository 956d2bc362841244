import { loadTextDecoder } from "#platform";
import type { Dialect } from "./dialect";

type Pieces = AsyncGenerator<{ readonly bytes: Uint8Array }, void, void>;

/** Bytes are converted this many at a time, which keeps the strings in between small. */
const STEP = 65536;
/** The encodings in which U+FFFD can be written, so that it need not mean invalid bytes. */
const HAVE_REPLACEMENT = ["utf-16le", "utf-16be", "gb18030", "gbk"];

/** Turns each U+FFFD into 0xFF, which is never UTF-8, in place. */
function markInvalid(utf8: Uint8Array): Uint8Array {
  let length = 0;
  for (let i = 0; i < utf8.length; i++) {
    const isReplacement = utf8[i] === 0xef && utf8[i + 1] === 0xbf && utf8[i + 2] === 0xbd;
    utf8[length++] = isReplacement ? 0xff : utf8[i];
    if (isReplacement) i += 2;
  }
  return utf8.subarray(0, length);
}

/**
 * Gives a function that converts the next bytes to UTF-8, and without any, what is left at the end. Invalid bytes
 * become invalid UTF-8 unless they are to be replaced, so that they fail where all invalid text does: when, and
 * only if, their record is delivered.
 */
async function converter({
  encoding,
  replacesInvalid,
}: Dialect): Promise<(bytes?: Uint8Array) => Uint8Array> {
  const Decoder = await loadTextDecoder(encoding);
  const lenient = new Decoder(encoding, { ignoreBOM: true });
  const encoder = new TextEncoder();
  // The lenient decoder gives U+FFFD both for invalid bytes and for that character itself. So a strict one runs
  // beside it: for as long as that finds no fault, every U+FFFD is meant.
  let strict =
    !replacesInvalid && HAVE_REPLACEMENT.includes(encoding)
      ? new Decoder(encoding, { fatal: true })
      : undefined;
  return (bytes) => {
    const how = { stream: bytes !== undefined };
    const text = lenient.decode(bytes, how);
    try {
      strict?.decode(bytes, how);
    } catch {
      strict = undefined;
    }
    const utf8 = encoder.encode(text);
    return replacesInvalid || strict || !text.includes("\ufffd") ? utf8 : markInvalid(utf8);
  };
}

/** Some bytes from the start of a character in UTF-8. Unless `isWhole`, a last character that is cut is left out. */
export async function toUtf8(bytes: Uint8Array, dialect: Dialect, isWhole: boolean): Promise<Uint8Array> {
  const convert = await converter(dialect);
  const [most, rest] = [convert(bytes), isWhole ? convert() : []];
  const all = new Uint8Array(most.length + rest.length);
  all.set(most);
  all.set(rest, most.length);
  return all;
}

/** The pieces in UTF-8. */
export async function* transcode(pieces: Pieces, dialect: Dialect): Pieces {
  const convert = await converter(dialect);
  for await (const { bytes } of pieces) {
    for (let at = 0; at < bytes.length; at += STEP) yield { bytes: convert(bytes.subarray(at, at + STEP)) };
  }
  yield { bytes: convert() };
}
