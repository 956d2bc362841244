// The bytes that have a meaning in JSON (RFC 8259).
export const QUOTE = 0x22;
export const COMMA = 0x2c;
export const COLON = 0x3a;
export const BACKSLASH = 0x5c;
export const OPEN_ARRAY = 0x5b;
export const OPEN_OBJECT = 0x7b;
/** A closing bracket is its opening one plus this. */
export const TO_CLOSING = 2;
/** Leads each value in RFC 7464. */
export const RECORD_SEPARATOR = 0x1e;

export const isSpace = (byte: number): boolean =>
  byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09;

export const isOpening = (byte: number): boolean => byte === OPEN_OBJECT || byte === OPEN_ARRAY;

function tableOf(pattern: RegExp): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, byte) => Number(pattern.test(String.fromCharCode(byte))));
}

/** A word is a number, `true`, `false` or `null`. Its spelling is left to the parser. */
export const STARTS_WORD: Uint8Array = /* @__PURE__ */ tableOf(/[-0-9tfn]/);
export const IS_IN_WORD: Uint8Array = /* @__PURE__ */ tableOf(/[-+.\w]/);

/** For messages. */
export const showByte = (byte: number): string =>
  byte > 0x20 && byte < 0x7f
    ? `"${String.fromCharCode(byte)}"`
    : `the byte 0x${byte.toString(16).padStart(2, "0")}`;
