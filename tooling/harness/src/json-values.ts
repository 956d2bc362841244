// Generated JSON, in the layouts that people save it in.
import type { Seeded } from "./seeded";

const STRINGS = ["", "a", 'a "b" },{ c', "back\\", '\\\\"', "]\n[", "東京 🙂", "\u2028", "#"];
const WORDS = [0, -1.5, 1e21, true, false, null];

export function randomValue(random: Seeded, depth = 3): unknown {
  const inner = (): unknown[] =>
    Array.from({ length: random.below(4) }, () => randomValue(random, depth - 1));
  const kind = random.below(depth > 0 ? 5 : 2);
  if (kind < 2) return random.pick<unknown>(kind === 0 ? STRINGS : WORDS);
  return kind === 2 ? inner() : Object.fromEntries(inner().map((value) => [random.pick(STRINGS), value]));
}

export const randomObjects = (random: Seeded, count: number): object[] =>
  Array.from({ length: count }, (_, id) => ({ id, value: randomValue(random) }));

export interface JsonLayout {
  /** The indentation with which each value is written. */
  readonly indent?: number;
  readonly path?: string;
  write(values: string[]): string;
}

export const JSON_LAYOUTS: Record<string, JsonLayout> = {
  "a value a line": { write: (values) => values.map((value) => `${value}\n`).join("") },
  "CRLF and blank lines": { write: (values) => `\r\n${values.join("\r\n\r\n")}` },
  "a comma after each line": { write: (values) => values.map((value) => `${value},\n`).join("") },
  "end to end": { write: (values) => values.join("") },
  "pretty values": { indent: 2, write: (values) => values.join("\n") },
  "led by RS": { write: (values) => values.map((value) => `\x1e${value}\n`).join("") },
  "zeros and byte-order marks between": { write: (values) => values.join("\n\0\0\ufeff") },
  "an array on one line": { write: (values) => `[${values.join()}]` },
  "an array with an element a line": { write: (values) => `[\n${values.join(",\n")}\n]\n` },
  "an array with commas first": { write: (values) => `[ ${values.join("\n, ")}\n]\n` },
  "an indented array": { write: (values) => `[\n\t${values.join(",\n\t")}\n]` },
  "an array under keys": {
    path: '.page["the items"][]',
    write: (values) =>
      `{"a":{"the items":[0]},"page":{"n":1,"the\\u0020items":[${values.join()}],"z":"]"},"b":[1]}`,
  },
  "an array under a key of each value": {
    path: ".Records[]",
    write: (values) => `{"Records":null}${values.map((value) => `{"x":1}{"Records":[${value}]}\n`).join("")}`,
  },
};
