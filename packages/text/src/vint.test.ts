import { fc } from "@x/harness/properties";
import { expect, test } from "vitest";
import { decodeVInt, decodeVLong, encodeVInt } from "./index";

const hex = (bytes) => Buffer.from(bytes).toString("hex");

/** The form worked out in hexadecimal digits, with none of the package's arithmetic. */
function model(value) {
  if (value >= -112n && value <= 127n) return hex([Number(value)]);
  const digits = (value < 0n ? ~value : value).toString(16);
  const size = Math.ceil(digits.length / 2);
  return hex([(value < 0n ? -120 : -112) - size]) + digits.padStart(size * 2, "0");
}

function roundTrip(value) {
  const wire = encodeVInt(value);
  expect(hex(wire)).toBe(model(value));
  const framed = Uint8Array.of(0x88, ...wire, 0xff);
  const end = 1 + wire.length;
  expect(decodeVLong(framed, 1)).toEqual({ value, end });
  if (Number.isSafeInteger(Number(value))) {
    expect(encodeVInt(Number(value))).toEqual(wire);
    expect(decodeVInt(framed, 1)).toEqual({ value: Number(value), end });
  } else {
    expect(() => decodeVInt(framed, 1)).toThrow(expect.objectContaining({ code: "ERR_LIMIT" }));
  }
}

test.each([
  [0, "00"],
  [127, "7f"],
  [-112, "90"],
  [128, "8f80"],
  [-113, "8770"],
  [2n ** 63n - 1n, "887fffffffffffffff"],
  [-(2n ** 63n), "807fffffffffffffff"],
])("%s is %s, as in Hadoop", (value, wire) => {
  expect(hex(encodeVInt(value))).toBe(wire);
});

test("integers beside every power of two come back", () => {
  for (let bits = 0n; bits < 63n; bits++) {
    for (const near of [-2n, -1n, 0n, 1n]) for (const sign of [1n, -1n]) roundTrip(sign * 2n ** bits + near);
  }
});

test("any 64-bit integer comes back", () => {
  fc.assert(fc.property(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), roundTrip));
});

test.each([2n ** 63n, -(2n ** 63n) - 1n, 2 ** 53, 0.5, Number.NaN])("%s is refused", (value) => {
  expect(() => encodeVInt(value)).toThrow(RangeError);
});

test("a cut-off integer is ERR_TRUNCATED", () => {
  const wire = encodeVInt(-(2n ** 62n));
  for (let size = 0; size < wire.length; size++) {
    for (const decode of [decodeVInt, decodeVLong]) {
      expect(() => decode(wire.subarray(0, size))).toThrow(
        expect.objectContaining({ code: "ERR_TRUNCATED" }),
      );
    }
  }
});

test("a magnitude that needs a 65th bit is ERR_CORRUPT", () => {
  const wire = Buffer.from("888000000000000000", "hex");
  expect(() => decodeVLong(wire)).toThrow(expect.objectContaining({ code: "ERR_CORRUPT" }));
});
