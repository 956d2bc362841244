// Extended regular expressions (POSIX.1-2017, XBD 9.4) with GNU's additions.
import { parseBrackets } from "./brackets";
import { isWord, namedClass } from "./characters";
import { Cursor } from "./cursor";
import { ANY, character, DEEPEST, END, join, START, type Tree, WORD } from "./tree";

/** RE_DUP_MAX in glibc. */
const MOST_REPEATS = 32767;
const UNBOUNDED = Number.POSITIVE_INFINITY;

const isSpace = /* @__PURE__ */ namedClass("space");

const ESCAPES: Readonly<Record<string, Tree>> = {
  w: { kind: "set", has: isWord },
  W: { kind: "set", has: (code) => !isWord(code) },
  s: { kind: "set", has: isSpace },
  S: { kind: "set", has: (code) => !isSpace(code) },
  b: { kind: "assertion", holds: (before, after) => (before === WORD) !== (after === WORD) },
  B: { kind: "assertion", holds: (before, after) => (before === WORD) === (after === WORD) },
  "<": { kind: "assertion", holds: (before, after) => before !== WORD && after === WORD },
  ">": { kind: "assertion", holds: (before, after) => before === WORD && after !== WORD },
  "`": START,
  "'": END,
};

/** What to write for the escapes of other dialects, which grep would read as plain letters. */
const INSTEAD: Readonly<Record<string, string>> = {
  d: "[0-9]",
  D: "[^0-9]",
  t: "a tab itself, or [[:blank:]]",
  A: "^",
  z: "$",
  Z: "$",
  p: "a class such as [[:alpha:]]",
};

class Parser {
  readonly #cursor: Cursor;
  readonly #ignoreCase: boolean;
  #groups = 0;
  /** A bit for each group from 1 to 9 that a back-reference here may name. */
  #closed = 0;

  constructor(pattern: string, ignoreCase: boolean) {
    this.#cursor = new Cursor(pattern);
    this.#ignoreCase = ignoreCase;
  }

  choice(depth: number): Tree {
    const cursor = this.#cursor;
    if (depth > DEEPEST) cursor.refuse(`groups are nested more than ${DEEPEST} deep`);
    const branches: Tree[] = [];
    const closedBefore = this.#closed;
    let closedInAny = 0;
    do {
      this.#closed = closedBefore;
      const parts: Tree[] = [];
      while (!cursor.isAtEnd && !cursor.sees("|") && !(depth > 0 && cursor.sees(")")))
        parts.push(this.#piece(depth));
      branches.push(join("sequence", parts));
      closedInAny |= this.#closed;
    } while (cursor.skip("|"));
    this.#closed = closedInAny;
    return join("choice", branches);
  }

  #piece(depth: number): Tree {
    if (this.#bounds()) {
      this.#cursor.refuse(
        "a *, +, ? or {n} has nothing to repeat; write .* for any text, or a backslash before the character",
      );
    }
    let tree = this.#atom(depth);
    // What follows an anchor is left to be refused as the next piece.
    if (tree.kind === "assertion") return tree;
    for (let bounds = this.#bounds(), stacked = 1; bounds; bounds = this.#bounds(), stacked++) {
      if (stacked > 8) this.#cursor.refuse("more than 8 repeats follow each other");
      tree = { kind: "repeat", body: tree, min: bounds[0], max: bounds[1] };
    }
    return tree;
  }

  #bounds(): [min: number, max: number] | undefined {
    const cursor = this.#cursor;
    if (cursor.skip("*")) return [0, UNBOUNDED];
    if (cursor.skip("+")) return [1, UNBOUNDED];
    if (cursor.skip("?")) return [0, 1];
    // Any other { is a character.
    const [text, least, most] = cursor.take(/\{(\d*)(?:\}|,(\d*)[,}])/y) ?? [];
    if (text === undefined) return undefined;
    const [min, max] = [Number(least), most === "" ? UNBOUNDED : Number(most ?? least)];
    if (text === "{}" || text.endsWith(",") || min > max)
      cursor.refuse(`${text} is not a count such as {2} or {2,5}; write \\{ for the character`);
    if (Math.max(min, Number(most ?? 0)) > MOST_REPEATS) cursor.refuse(`${text} is over ${MOST_REPEATS}`);
    return [min, max];
  }

  #atom(depth: number): Tree {
    const cursor = this.#cursor;
    const text = cursor.next();
    if (text === ".") return ANY;
    if (text === "^") return START;
    if (text === "$") return END;
    if (text === "[") return { kind: "set", has: parseBrackets(cursor, this.#ignoreCase) };
    if (text === "\\") return this.#escape();
    if (text !== "(") return character(text);
    if (cursor.sees("?"))
      cursor.refuse("(? is Perl's syntax, not grep -E's; use a plain group, or the option to ignore case");
    const number = ++this.#groups;
    const body = this.choice(depth + 1);
    if (!cursor.skip(")")) cursor.refuse("a ( is not closed; write \\( for the character");
    if (number <= 9) this.#closed |= 1 << number;
    return { kind: "group", body, number };
  }

  #escape(): Tree {
    const cursor = this.#cursor;
    const text = cursor.next() || cursor.refuse("a backslash comes last; write \\\\ for the character");
    if (text in ESCAPES) return ESCAPES[text];
    if (/[1-9]/.test(text)) {
      const number = Number(text);
      if (!(this.#closed & (1 << number))) cursor.refuse(`\\${text} names no group that ends before it`);
      return { kind: "reference", number };
    }
    if (/[a-z0]/i.test(text))
      cursor.refuse(`\\${text} is not grep -E's syntax; write ${INSTEAD[text] ?? "the character itself"}`);
    return character(text);
  }
}

/** Throws `SyntaxError` for what is malformed, or would not mean what it seems to. */
export const parseExtended = (pattern: string, ignoreCase: boolean): Tree =>
  new Parser(pattern, ignoreCase).choice(0);
