import { spawnSync } from "node:child_process";
import { describeWith, Seeded } from "@x/harness";
import { expect, it } from "vitest";
import { linesOf, selected } from "../../test/selecting";
import { compileGrep, type GrepPatternOptions } from "../index";

const words = (text: string) => text.split(" ");

const ours = (input: string, pattern: string, options: GrepPatternOptions = {}) =>
  selected(compileGrep(pattern, { syntax: "extended", ...options }), linesOf(input));

function gnu(input: string, pattern: string, flags: string[] = []) {
  const env = { ...process.env, LC_ALL: "C.UTF-8" };
  const { stdout, stderr } = spawnSync("grep", ["-aE", ...flags, "-e", pattern], {
    input,
    env,
    encoding: "utf8",
  });
  expect(stderr, pattern).toBe("");
  return linesOf(stdout);
}

describeWith(["grep"], "extended patterns, against GNU grep", () => {
  const random = new Seeded(4);
  const letters = [..."aaabbbAB  _1-]\\{)é.Éßſs\u212ak🧬\u2028\t"];
  const line = () => Array.from({ length: random.below(8) }, () => random.pick(letters)).join("");
  const input = `${Array.from({ length: 400 }, line).join("\n")}\n`;

  const atoms = words(
    String.raw`a a a b b ab A é s k ß 🧬 . . _ - ] \. \\ \{ \) \w \W \s \S [ab] [^a] []a] [^]b] [a\] [a-] [--1] [a-b1] [A-z] [é🧬] [[:alpha:]] [[:upper:]] [^[:lower:]] [[:punct:][:digit:]] [[:space:]] [[.-.]a] [[=a=]]`,
  );
  const anchors = words(String.raw`^ $ \< \> \b \B`);
  const repeats = words("* + ? {2} {,2} {1,} {1,2} {0} +? ?+ {1,2}{2}");
  // glibc mistakes anchors inside repeated groups, so they stay outside.
  function pattern(depth: number): string {
    const piece = () => {
      if (depth === 0 && random.below(5) === 0) return random.pick(anchors);
      const atom = depth < 2 && random.below(5) === 0 ? `(${pattern(depth + 1)})` : random.pick(atoms);
      return random.below(3) === 0 ? atom + random.pick(repeats) : atom;
    };
    const branch = () => Array.from({ length: 1 + random.below(3) }, piece).join("");
    return random.below(4) === 0 ? `${branch()}|${branch()}` : branch();
  }

  it.each<[string[], GrepPatternOptions]>([
    [[], {}],
    [["-i"], { ignoreCase: true }],
    [["-x"], { whole: "record" }],
    [["-v"], { invert: true }],
  ])("agrees on generated patterns with %j", (flags, options) => {
    for (let i = 0; i < 100; i++) {
      const source = pattern(0);
      expect(ours(input, source, options), source).toEqual(gnu(input, source, flags));
    }
  });

  it.each(
    words(
      String.raw`{ a{ a{1 {a a{1,b} a{,} ) a) () (|a)b a||b a^b a$b (^a|b$)+ (^|_)a (.)\1 (a)?\1b (a|b)+\1 ((a)|b)+\2 (a*)b\1$ ^(.)(.).?\2\1$ (\w+)\W\1\> \' \-`,
    ),
  )("agrees on %s", (source) => {
    expect(ours(input, source)).toEqual(gnu(input, source));
    expect(ours(input, source, { ignoreCase: true })).toEqual(gnu(input, source, ["-i"]));
  });

  it.each(words("a ab é a+b? a|ab - .b"))("agrees on the word %s", (source) => {
    expect(ours(input, source, { whole: "word" })).toEqual(gnu(input, source, ["-w"]));
  });

  // Characters on which the versions of Unicode agree.
  const characters = `${[
    ...Array.from({ length: 0x240 }, (_, i) => String.fromCodePoint(i + 14)),
    ..."\t\v\x01Σσςж٣分€\u2003\u2007\u2028\u3000\u212aẞᾀᾈ🧬𐐀𐐨",
  ].join("\n")}\n`;

  it("agrees on each class", () => {
    for (const name of words("alnum alpha blank cntrl digit graph lower print punct space upper xdigit"))
      expect(ours(characters, `[[:${name}:]]`), name).toEqual(gnu(characters, `[[:${name}:]]`));
  });

  it("agrees on case", () => {
    for (const letter of "kKsſiıİßẞσµǅ\u212aᾀᾈ𐐀ÿ") {
      const found = ours(characters, letter, { syntax: "literal", ignoreCase: true });
      expect(found, letter).toEqual(gnu(characters, letter, ["-i"]));
    }
  });
});

it("reads a range outside ASCII by code points", () => {
  expect(ours("я\nЯ\nz\n", "[а-я]")).toEqual(["я"]);
  expect(ours("я\nЯ\nz\n", "[а-я]", { ignoreCase: true })).toEqual(["я", "Я"]);
});

it.each([
  ["\\d+", "write [0-9]"],
  ["a\\tb", "a tab itself"],
  ["\\x41", "not grep -E's syntax"],
  ["(?i)a", "Perl"],
  ["*.txt", "nothing to repeat"],
  ["^*", "nothing to repeat"],
  ["(a", "not closed"],
  ["[a", "not closed"],
  ["[]", "not closed"],
  ["a\\", "comes last"],
  ["[:digit:]", "[[:digit:]]"],
  ["[[:word:]]", "not a class"],
  ["[[.ch.]]", "one character"],
  ["[z-a]", "backwards"],
  ["[a-c-e]", "each end"],
  ["[[:alpha:]-z]", "each end"],
  ["a{}", "not a count"],
  ["a{2,1}", "not a count"],
  ["a{1,2,3}", "not a count"],
  ["a{32768}", "over 32767"],
  ["(a)|\\1", "names no group"],
  ["(a\\1)", "names no group"],
  ["(a{2000}){2000}", "too big"],
  ["(".repeat(300), "nested"],
])("refuses %s", (pattern, reason) => {
  expect(() => ours("a\n", pattern)).toThrow(
    expect.objectContaining({
      name: "SyntaxError",
      message: expect.stringContaining(reason),
    }),
  );
});
