import { type Fitted, type Fitting, findHeader } from "../head";
import { toHex } from "../lines/delimiter";
import type { RecordFormat } from "../record-format";
import { faultIn } from "../try-scanner";
import { IS_IN_WORD, isOpening, isSpace, OPEN_ARRAY, QUOTE } from "./bytes";
import { guessFor } from "./guess";
import { parsePath, spellPath } from "./path";
import { type JsonLayout, JsonScanner } from "./scanner";

/** A first array that no other value follows in this many bytes is taken for the only one. */
const ARRAY_SAMPLE = 2 ** 20;
const GUESS_SAMPLE = 2 ** 18;

/** Whether the data from byte `from` on is, as far as its head shows, one array. */
async function seemsOneArray({ head, name, comment }: Fitting, from: number): Promise<boolean> {
  if (/\.(jsonl|ndjson)(\.|$)/i.test(name?.split(/[/\\]/).at(-1) ?? "")) return false;
  const first = await head.until(from + 1, ({ bytes, isLast }) => {
    return bytes.subarray(from).find((byte) => !isSpace(byte) && byte !== 0) ?? (isLast ? 0 : undefined);
  });
  if (first !== OPEN_ARRAY) return false;
  // It grows by steps, so that a slow pipe of arrays is not waited for.
  return head.until(from + 1, ({ bytes, isLast }) => {
    const scanner = new JsonScanner({ steps: [], isOneArray: false, comment }, true);
    const sample = bytes.subarray(from, from + ARRAY_SAMPLE);
    const fault = faultIn(scanner, sample);
    const next = sample[scanner.unfinished];
    const isStrayByte =
      fault && scanner.topValues === 2 && !isOpening(next) && next !== QUOTE && !IS_IN_WORD[next];
    if (scanner.topValues > 1) return Boolean(isStrayByte);
    return fault || isLast || sample.length === ARRAY_SAMPLE ? true : undefined;
  });
}

export async function fitJson(
  fitting: Fitting,
  path: string | undefined,
): Promise<Fitted & { path: string }> {
  const { head, comment, canSeek } = fitting;
  const stated = path === undefined ? undefined : parsePath(path);
  const header = await findHeader(fitting);
  const isOneArray = !stated && (await seemsOneArray(fitting, header.length));
  const layout: JsonLayout = { steps: stated ?? (isOneArray ? [null] : []), isOneArray, comment };
  const sample = canSeek ? (await head.first(header.length + GUESS_SAMPLE)).bytes : undefined;
  const format: RecordFormat = {
    key: `json ${JSON.stringify([layout.steps, isOneArray, comment && toHex(comment)])}`,
    lookahead: 1,
    scanner: ({ isAtStart }) => new JsonScanner(layout, isAtStart),
    guess: sample && guessFor(layout, sample.subarray(header.length)),
  };
  return { format, header, path: spellPath(layout.steps) };
}
