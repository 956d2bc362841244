import { serialize } from "node:v8";
import { expect, it, vi } from "vitest";
import { decodePage, encodePage } from "./page-file";

vi.mock("node:v8", async (original) => {
  const v8 = await original();
  return { ...v8, serialize: vi.fn(v8.serialize) };
});

it("takes a page that another runtime has serialized for one that is missing", () => {
  const stored = () => Buffer.concat(encodePage("page", [1]));
  expect(decodePage("page", stored())).toEqual([1]);
  // A number, as Bun 1.5 writes it.
  vi.mocked(serialize).mockReturnValueOnce(Buffer.from("0e00000007", "hex"));
  expect(decodePage("page", stored())).toBeUndefined();
});
