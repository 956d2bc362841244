// Short ways to read through the public API, and the naive answers to compare with.
import { collect } from "@x/harness";
import { open } from "../src/index";

export async function withFile(location, use, options = {}) {
  const file = await open(location, options);
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}

export const linesOf = (location, options = {}) => withFile(location, (file) => collect(file.lines(options)));

/** The lines of all splits, each sent through JSON. */
export const linesBySplit = (location, count, options = {}, openOptions = {}) =>
  withFile(
    location,
    async (file) => {
      const parts = [];
      for (const split of JSON.parse(JSON.stringify(await file.splits({ count })))) {
        parts.push(await collect(file.lines({ ...options, split })));
      }
      return parts;
    },
    openOptions,
  );

export function naiveLines(text, delimiter = /\r\n|\n|\r/) {
  const lines = String(text).split(delimiter);
  return lines.at(-1) === "" ? lines.slice(0, -1) : lines;
}

/** What an iterable gives before it throws, and the error. */
export async function untilError(iterable) {
  const items = [];
  try {
    for await (const item of iterable) items.push(item);
  } catch (error) {
    return { items, error };
  }
  return { items };
}

/** Compares long lists of lines quickly. */
export function expectLines(actual, expected) {
  const at = expected.findIndex((line, i) => line !== actual[i]);
  if (at >= 0 || actual.length !== expected.length) {
    throw new Error(
      `${actual.length} lines, not ${expected.length}; line ${at} is ${JSON.stringify(actual[at])}`,
    );
  }
}

/** What `call` gives for a file with this content, and the warnings on the way. */
export async function readAs(call, content, options = {}, name = undefined) {
  const warnings = [];
  const bytes = Buffer.from(content);
  const result = await withFile(
    name ? new File([bytes], name) : bytes,
    (file) => untilError(file[call](options)),
    {
      onWarning: (message) => warnings.push(message),
    },
  );
  return { ...result, warnings };
}

/** The splits between these stored bytes. */
export async function splitsAt(file, cuts) {
  const [whole] = await file.splits({ count: 1 });
  return [0, ...cuts].map((start, i) => ({ ...whole, start, end: cuts[i] ?? whole.end }));
}
