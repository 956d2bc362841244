import { expect, it } from "vitest";
import { valueFromBytes } from "./values";

it.each([
  ["Bun 1.5 stores a number", "0e00000007"],
  ["Bun 1.5 starts a Buffer", "ff42554e010e0000000102"],
  ["a later version of the format would start", "ff7f4902"],
])("refuses bytes that are as %s", (_, hex) =>
  expect(() => valueFromBytes(Buffer.from(hex, "hex"))).toThrow(
    expect.objectContaining({ code: "ERR_UNSUPPORTED", message: expect.stringContaining("one runtime") }),
  ),
);
