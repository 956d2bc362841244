import type { GrepPattern, GrepPatternOptions } from "./pattern";
import { checkBytes, checkRecords, type GrepRecords, type Selector } from "./records";
import { invertedSelector, regExpSelector, treeSelector } from "./selectors";
import { parseExtended } from "./syntax/extended";
import { bounded, join, literal } from "./syntax/tree";

/**
 * A compiled pattern. It keeps none of the bytes that it is given, and later releases may add methods.
 * A record in which back-references can match in too many ways gives an error whose `code` is `ERR_LIMIT`.
 */
export interface GrepMatcher {
  /** Whether the pattern selects `bytes`, taken as one record. */
  test(bytes: Uint8Array): boolean;
  /** The indexes of the selected records, in order. For many records it is much quicker than `test`. */
  select(records: GrepRecords): number[];
}

function selectorFor(pattern: GrepPattern, options: GrepPatternOptions): Selector {
  const { syntax = "literal", ignoreCase = false, whole } = options;
  if (syntax !== "literal" && syntax !== "extended")
    throw new RangeError(`syntax must be "literal" or "extended", not "${syntax}"`);
  if (whole !== undefined && whole !== "word" && whole !== "record")
    throw new RangeError(`whole must be "word" or "record", not "${whole}"`);
  // Unlike instanceof, this knows a RegExp from another realm.
  if (Object.prototype.toString.call(pattern) === "[object RegExp]") {
    if (whole) throw new TypeError("whole is for strings; in a RegExp write \\b, or ^ and $");
    return regExpSelector(pattern as RegExp, ignoreCase);
  }
  const texts: unknown[] = [pattern].flat();
  if (!texts.every((text) => typeof text === "string"))
    throw new TypeError("the pattern must be a string, an array of strings or a RegExp");
  if (texts.length === 0) return () => [];
  const trees = texts.map((text) => (syntax === "literal" ? literal(text) : parseExtended(text, ignoreCase)));
  const tree = join("choice", trees);
  return treeSelector(whole ? bounded(tree, whole) : tree, ignoreCase);
}

/**
 * Compiles a pattern, to search UTF-8 bytes with. Throws `SyntaxError` for a pattern that is refused.
 *
 * @example
 * ```js
 * import { compileGrep } from "@x/grep";
 *
 * const matcher = compileGrep(["warning", "error"], { ignoreCase: true });
 * console.log(matcher.test(new TextEncoder().encode("Error 41"))); // true
 * ```
 */
export function compileGrep(pattern: GrepPattern, options: GrepPatternOptions = {}): GrepMatcher {
  if (typeof options !== "object" || options === null)
    throw new TypeError("options must be an object, such as { ignoreCase: true }");
  const matching = selectorFor(pattern, options);
  const selector = options.invert ? invertedSelector(matching) : matching;
  return {
    test(bytes) {
      checkBytes(bytes);
      return selector({ bytes, starts: [0], ends: [bytes.length] }).length > 0;
    },
    select(records) {
      checkRecords(records);
      return selector(records);
    },
  };
}
