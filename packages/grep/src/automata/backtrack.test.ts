import { expect, it } from "vitest";
import { compileGrep } from "../index";

it("gives up on a record with too many ways to match, and can be used again", () => {
  const matcher = compileGrep("^(a*)(a*)(a*)x\\1\\2\\3$", { syntax: "extended" });
  expect(() => matcher.test(Buffer.from(`${"a".repeat(400)}xb`))).toThrow(
    expect.objectContaining({ code: "ERR_LIMIT" }),
  );
  expect(matcher.test(Buffer.from("aaxaa"))).toBe(true);
});
