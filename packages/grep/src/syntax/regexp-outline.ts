// Reads a RegExp only as far as needed to tell which literals it requires. Its source is known to be valid.
import { Cursor } from "./cursor";
import { ANY, character, DEEPEST, join, type Tree } from "./tree";

/** Any text at all, which stands for each part that is not plainly a literal. */
const UNKNOWN: Tree = { kind: "repeat", body: ANY, min: 0, max: Number.POSITIVE_INFINITY };

/** An escape with a letter or digit. It may take in plain characters after one, which only loses them as literals. */
const CODED_ESCAPE = /[pPu]\{[\w=]*\}|k<\w+>|[xu][\da-fA-F]*|c[a-zA-Z]|\d+|[a-zA-Z]/y;

function skipClass(cursor: Cursor, nests: boolean): void {
  for (let open = 1; open > 0 && !cursor.isAtEnd; ) {
    const text = cursor.next();
    if (text === "\\") cursor.next();
    else if (text === "]") open--;
    else if (text === "[" && nests) open++;
  }
}

function atom(cursor: Cursor, nests: boolean): Tree {
  const text = cursor.next();
  if (text === "\\") return cursor.take(CODED_ESCAPE) ? UNKNOWN : character(cursor.next());
  if (text === "[") skipClass(cursor, nests);
  if (text !== "(") return "[.^$".includes(text) ? UNKNOWN : character(text);
  // Any other group looks around, or changes the flags.
  const isPlain = cursor.take(/\?:|\?<[^=!][^>]*>/y) !== null || !cursor.skip("?");
  const body = choice(cursor, nests);
  cursor.skip(")");
  return isPlain ? body : UNKNOWN;
}

function choice(cursor: Cursor, nests: boolean): Tree {
  const branches: Tree[] = [];
  do {
    const parts: Tree[] = [];
    while (!cursor.isAtEnd && !cursor.sees("|") && !cursor.sees(")")) {
      const body = atom(cursor, nests);
      const [repeat, least] = cursor.take(/(?:[*+?]|\{(\d+)(?:,\d*)?\})\??/y) ?? [];
      if (repeat === undefined) parts.push(body);
      else if (repeat[0] === "+" || Number(least) > 0) parts.push(UNKNOWN, body, UNKNOWN);
      else parts.push(UNKNOWN);
    }
    branches.push(join("sequence", parts));
  } while (cursor.skip("|"));
  return join("choice", branches);
}

/** A tree that matches wherever the expression does, and maybe elsewhere. */
export function outlineRegExp({ source, flags }: RegExp): Tree {
  const hasOddName = /\\k<(?!\w+>)/.test(source);
  if (hasOddName || source.split("(").length > DEEPEST) return UNKNOWN;
  return choice(new Cursor(source), flags.includes("v"));
}
