// Bracket expressions (POSIX.1-2017, XBD 9.3.5). A backslash is an ordinary character in them.
import { classNames, foldCase, lowerCase, namedClass } from "./characters";
import type { Cursor } from "./cursor";
import type { CharacterSet } from "./tree";

const UNCLOSED = "a [ is not closed; write \\[ for the character";

function range(cursor: Cursor, first: number, last: number, ignoreCase: boolean): CharacterSet {
  // Without case, grep reads [A-z] as [A-Z].
  const isFolded = ignoreCase && (first === last || Math.max(first, last) < 0x80);
  const [low, high] = isFolded ? [foldCase(first), foldCase(last)] : [first, last];
  if (low > high) {
    const text = `${String.fromCodePoint(first)}-${String.fromCodePoint(last)}`;
    cursor.refuse(`the range ${text} runs backwards; put - last for the character`);
  }
  const has: CharacterSet = (code) => code >= low && code <= high;
  if (isFolded) return (code) => has(foldCase(code));
  return ignoreCase ? (code) => has(code) || has(foldCase(code)) || has(lowerCase(code)) : has;
}

/** A code point, which may start or end a range, or a set, which may not. */
function element(cursor: Cursor, ignoreCase: boolean): number | CharacterSet {
  const [, mark] = cursor.take(/\[([:.=])/y) ?? [];
  if (!mark) return cursor.next().codePointAt(0) ?? cursor.refuse(UNCLOSED);
  let name = "";
  while (!cursor.skip(`${mark}]`)) name += cursor.next() || cursor.refuse(`[${mark} has no ${mark}]`);
  if (mark === ":") {
    if (!classNames().includes(name))
      cursor.refuse(`[:${name}:] is not a class; the classes are ${classNames().join(", ")}`);
    return namedClass(ignoreCase && (name === "upper" || name === "lower") ? "alpha" : name);
  }
  if ([...name].length !== 1) cursor.refuse(`[${mark}${name}${mark}] must hold one character`);
  const code = name.codePointAt(0) as number;
  return mark === "." ? code : range(cursor, code, code, ignoreCase);
}

/** Reads from just past the `[`. */
export function parseBrackets(cursor: Cursor, ignoreCase: boolean): CharacterSet {
  const isNegated = cursor.skip("^");
  const bare = cursor.take(/:[^\]:[-]+:\]/y);
  if (bare) cursor.refuse(`a class needs two pairs of brackets: [[${bare[0]}]`);
  const members: CharacterSet[] = [];
  const takesDash = (): boolean => cursor.take(/-(?=[^\]])/y) !== null;
  do {
    const first = element(cursor, ignoreCase);
    const isRange = takesDash();
    const last = isRange ? element(cursor, ignoreCase) : first;
    if (typeof first === "function" && !isRange) members.push(first);
    else if (typeof first === "number" && typeof last === "number" && !takesDash())
      members.push(range(cursor, first, last, ignoreCase));
    else cursor.refuse("a range needs one character at each end; put - last for the character");
  } while (!cursor.skip("]"));
  return (code) => members.some((has) => has(code)) !== isNegated;
}
