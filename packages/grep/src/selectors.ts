// Both kinds of pattern go the same way: a search of the bytes for literals that every match must hold
// finds the candidates, and the slower, exact test runs only on those.
import { backtrack } from "./automata/backtrack";
import { Dfa } from "./automata/dfa";
import { compileProgram } from "./automata/program";
import { literalFinder } from "./literals/finder";
import { requiredLiterals } from "./literals/required";
import { recordString, type Selector } from "./records";
import { outlineRegExp } from "./syntax/regexp-outline";
import type { Tree } from "./syntax/tree";

/** Where more than this share of the records are candidates, it is quicker to decode them all at once. */
const MANY_CANDIDATES = 1 / 4;

function indexesWhere(count: number, test: (index: number) => boolean): number[] {
  const indexes: number[] = [];
  for (let i = 0; i < count; i++) if (test(i)) indexes.push(i);
  return indexes;
}

/** Selects by a copy of the RegExp, so that its `lastIndex` is neither used nor changed. */
export function regExpSelector(pattern: RegExp, ignoreCase: boolean): Selector {
  const flags = pattern.flags.replace(/[gyi]/g, "") + (ignoreCase || pattern.ignoreCase ? "i" : "");
  const expression = new RegExp(pattern.source, flags);
  const required = requiredLiterals(outlineRegExp(expression), expression.ignoreCase);
  const find = required && literalFinder(required.texts, expression.ignoreCase);
  return (records) => {
    const count = records.starts.length;
    const candidates = find?.(records);
    const areMany = (candidates?.length ?? count) > count * MANY_CANDIDATES;
    const strings = areMany ? records.toStrings?.() : undefined;
    const test = (i: number): boolean => expression.test(strings ? strings[i] : recordString(records, i));
    return candidates ? candidates.filter(test) : indexesWhere(count, test);
  };
}

/** Selects by a parsed pattern. It makes strings only to check back-references. */
export function treeSelector(tree: Tree, ignoreCase: boolean): Selector {
  const required = requiredLiterals(tree, ignoreCase);
  const find = required && literalFinder(required.texts, ignoreCase);
  if (find && required.isEnough) return find;
  const program = compileProgram(tree, ignoreCase);
  const dfa = new Dfa(program);
  return (records) => {
    const { bytes, starts, ends } = records;
    const test = (i: number): boolean =>
      dfa.test(bytes, starts[i], ends[i]) &&
      (program.referenced.size === 0 || backtrack(program, recordString(records, i)));
    return find ? find(records).filter(test) : indexesWhere(starts.length, test);
  };
}

/** Selects the records that `selector` leaves out. */
export function invertedSelector(selector: Selector): Selector {
  return (records) => {
    const matching = selector(records);
    let passed = 0;
    return indexesWhere(records.starts.length, (i) => {
      if (passed === matching.length || matching[passed] !== i) return true;
      passed++;
      return false;
    });
  };
}
