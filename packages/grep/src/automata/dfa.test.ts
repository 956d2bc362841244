import { Seeded } from "@x/harness";
import { expect, it } from "vitest";
import { selected } from "../../test/selecting";
import { compileGrep } from "../index";

const extended = (pattern: string) => compileGrep(pattern, { syntax: "extended" });

it("gets through patterns that make a backtracking engine hang", () => {
  const long = "a".repeat(300_000);
  for (const pattern of ["(a|aa)+[bc]", "(a*)*[bc]", ".*a.*a.*[bc]", "(a?){40}a{40}[bc]", "(a*)*\\1[bc]"])
    expect(selected(extended(pattern), [long, `${long.slice(0, 50)}b`])).toHaveLength(1);
});

it("stays right when a pattern has more states than are kept", () => {
  const random = new Seeded(3);
  const all = Array.from({ length: 60 }, () =>
    Array.from({ length: 900 }, () => random.pick(["a", "é"])).join(""),
  );
  expect(selected(extended("a.{17}$"), all)).toEqual(all.filter((line) => line.at(-18) === "a"));
});
