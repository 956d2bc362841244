import type { Tree } from "../syntax/tree";

/** Each literal costs a pass over the bytes, and beyond this many the automaton is quicker. */
const MOST_LITERALS = 12;
const REPLACEMENT = 0xfffd;

/** Every match holds one of `texts`. */
export interface Required {
  readonly texts: readonly string[];
  /** Whether holding one is also enough. */
  readonly isEnough: boolean;
}

/** The character, if a search of the bytes finds each place where it matches. That search folds only ASCII. */
function searchable(tree: Tree, ignoreCase: boolean): string | undefined {
  if (tree.kind !== "character") return undefined;
  const { code } = tree;
  // U+FFFD also stands for invalid bytes, and half a surrogate pair has no bytes of its own.
  if (code === REPLACEMENT || (code >= 0xd800 && code <= 0xdfff)) return undefined;
  const text = String.fromCodePoint(code);
  if (!ignoreCase) return text;
  // The dotless i, the Kelvin sign and the long s fold to ASCII letters.
  const isSafe = code < 0x80 ? !"iksIKS".includes(text) : text.toUpperCase() === text.toLowerCase();
  return isSafe ? text : undefined;
}

/** Longer literals are rarer, up to a point, and fewer are quicker. */
const worth = ({ texts }: Required): number =>
  Math.min(8, ...texts.map(({ length }) => length)) - texts.length / (MOST_LITERALS + 1);

function inSequence(parts: readonly Tree[], ignoreCase: boolean): Required | undefined {
  let best: Required | undefined;
  let run = "";
  const consider = (found: Required | undefined): void => {
    if (found && (!best || worth(found) > worth(best))) best = { texts: found.texts, isEnough: false };
  };
  let isOneRun = true;
  for (const part of parts) {
    const text = searchable(part, ignoreCase);
    if (text !== undefined) {
      run += text;
      continue;
    }
    if (run) consider({ texts: [run], isEnough: false });
    if (part.kind !== "character") consider(requiredLiterals(part, ignoreCase));
    [run, isOneRun] = ["", false];
  }
  if (run && isOneRun) return { texts: [run], isEnough: !ignoreCase };
  if (run) consider({ texts: [run], isEnough: false });
  return best;
}

function inChoice(parts: readonly Tree[], ignoreCase: boolean): Required | undefined {
  const texts = new Set<string>();
  let isEnough = true;
  for (const part of parts) {
    const found = requiredLiterals(part, ignoreCase);
    for (const text of found?.texts ?? []) texts.add(text);
    if (!found || texts.size > MOST_LITERALS) return undefined;
    isEnough &&= found.isEnough;
  }
  return { texts: [...texts], isEnough };
}

/** The literals to look for before a pattern is tried; undefined if it requires none. */
export function requiredLiterals(tree: Tree, ignoreCase: boolean): Required | undefined {
  switch (tree.kind) {
    case "character":
      return inSequence([tree], ignoreCase);
    case "sequence":
      return inSequence(tree.parts, ignoreCase);
    case "choice":
      return inChoice(tree.parts, ignoreCase);
    case "group":
      return requiredLiterals(tree.body, ignoreCase);
    case "repeat":
      return tree.min > 0
        ? inSequence([{ kind: "group", body: tree.body, number: 0 }], ignoreCase)
        : undefined;
    default:
      return undefined;
  }
}
