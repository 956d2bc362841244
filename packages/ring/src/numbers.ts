/** A stored number: `u`nsigned, signed `i`nteger or `f`loat, its bits, and its byte order, as in `"u32be"`. */
export type NumberFormat =
  "u8" | "i8" | `${"u" | "i"}${16 | 24 | 32 | 48 | 64}${"le" | "be"}` | `f${32 | 64}${"le" | "be"}`;

/** `bigint` for the 64-bit integer formats, `number` for the rest. */
export type NumberOfFormat<F extends NumberFormat> = F extends `${"u" | "i"}64${"le" | "be"}`
  ? bigint
  : number;

/** Converts between one format's numbers and `bytes`, which the next conversion overwrites. */
export interface NumberCodec {
  bytes: Uint8Array;
  encode(value: number | bigint): void;
  decode(): number | bigint;
}

function outOfRange(format: string, value: unknown, expected: string): Error {
  const Fault = typeof value === "number" || typeof value === "bigint" ? RangeError : TypeError;
  return new Fault(`${format} takes ${expected}, got ${String(value)}`);
}

function floatCodec(format: string, size: number, little: boolean): NumberCodec {
  const view = new DataView(new ArrayBuffer(size));
  return {
    bytes: new Uint8Array(view.buffer),
    encode(value) {
      if (typeof value !== "number") throw new TypeError(`${format} takes a number, got ${typeof value}`);
      if (size === 4) view.setFloat32(0, value, little);
      else view.setFloat64(0, value, little);
    },
    decode: () => (size === 4 ? view.getFloat32(0, little) : view.getFloat64(0, little)),
  };
}

function bigintCodec(format: string, signed: boolean, little: boolean): NumberCodec {
  const view = new DataView(new ArrayBuffer(8));
  return {
    bytes: new Uint8Array(view.buffer),
    encode(value) {
      const big = Number.isSafeInteger(value) ? BigInt(value) : value;
      if (typeof big !== "bigint" || big !== (signed ? BigInt.asIntN(64, big) : BigInt.asUintN(64, big))) {
        throw outOfRange(format, value, `a bigint from ${signed ? "-2^63 to 2^63" : "0 to 2^64"} - 1`);
      }
      view.setBigUint64(0, big, little);
    },
    decode: () => (signed ? view.getBigInt64(0, little) : view.getBigUint64(0, little)),
  };
}

function integerCodec(format: string, size: number, signed: boolean, little: boolean): NumberCodec {
  const bytes = new Uint8Array(size);
  const span = 256 ** size;
  const least = signed ? -span / 2 : 0;
  return {
    bytes,
    encode(value) {
      if (typeof value !== "number" || !Number.isInteger(value) || value < least || value >= least + span) {
        throw outOfRange(format, value, `a whole number from ${least} to ${least + span - 1}`);
      }
      for (let i = 0, rest = value; i < size; i++, rest = Math.floor(rest / 256)) {
        bytes[little ? i : size - 1 - i] = rest;
      }
    },
    decode() {
      let value = 0;
      for (let i = 0; i < size; i++) value = value * 256 + bytes[little ? size - 1 - i : i];
      return value < least + span ? value : value - span;
    },
  };
}

function makeCodec(format: string): NumberCodec {
  if (!/^([ui]8|([ui](16|24|32|48|64)|f(32|64))[lb]e)$/.test(format)) {
    throw new RangeError(`There is no number format "${format}". Examples are u8, i16le, u32be and f64le`);
  }
  const size = Number.parseInt(format.slice(1), 10) / 8;
  const signed = format.startsWith("i");
  const little = format.endsWith("le");
  if (format.startsWith("f")) return floatCodec(format, size, little);
  return size === 8 ? bigintCodec(format, signed, little) : integerCodec(format, size, signed, little);
}

const codecs = new Map<string, NumberCodec>();

export function numberCodec(format: NumberFormat): NumberCodec {
  let codec = codecs.get(format);
  if (!codec) {
    codec = makeCodec(format);
    codecs.set(format, codec);
  }
  return codec;
}
