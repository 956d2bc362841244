// Finds the examples in a Markdown page, and what each says that it prints.

export interface Block {
  language: string;
  /** Of the opening fence, from 1. */
  line: number;
  code: string;
}

export function fencedBlocks(page: string): Block[] {
  return [...page.matchAll(/^( *)(`{3,})(\w*).*\n([\s\S]*?)^ *\2 *$/gm)].map((match) => ({
    language: match[3],
    line: page.slice(0, match.index).split("\n").length,
    code: match[4].replace(new RegExp(`^${match[1]}`, "gm"), ""),
  }));
}

/** The blocks in the doc comments of a source file, such as follow `@example`. */
export function commentedBlocks(source: string): Block[] {
  return fencedBlocks(source.replace(/^ *\* ?/gm, ""));
}

/**
 * The lines that a module says it prints: the comment at the end of a `console.log` line or, if it has
 * none, the comment lines straight after it or after the brace that closes its loop.
 */
export function promisedLines(code: string): string[] {
  const calls = code.matchAll(/console\.log\(.*?(?:\); +\/\/ (.*)|\n(?: *\}\n)*((?: *\/\/ .*\n)*))/g);
  return [...calls].flatMap(([, beside, below]) => beside ?? below.match(/(?<=^ *\/\/ ).*/gm) ?? []);
}

/** The promised lines that were not printed in their order. Other lines may come between them. */
export function brokenPromises(promised: string[], output: string): string[] {
  const printed = output.split("\n").map((line) => line.trimEnd());
  let next = 0;
  return promised.filter((line) => {
    const at = printed.indexOf(line, next);
    if (at >= 0) next = at + 1;
    return at < 0;
  });
}

/** The `$ command` lines of a console block, each with the lines that a backslash joins to it. */
export function commandsOf(transcript: string): string[] {
  return [...transcript.matchAll(/^\$ ((?:.*\\\n)*.*)/gm)].map(([, command]) => command);
}
