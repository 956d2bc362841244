// Whether a line holds anything is found as its bytes go by, since they may come in several chunks.
import { type CsvSyntax, SPACE, TAB } from "./syntax";

/** What a line has held so far. */
export const Filling = {
  Nothing: 0,
  /** Only spaces and tabs that are not separators. */
  Spaces: 1,
  /** An opening quote at the start of the line, and then its closing quote. */
  FirstOpen: 2,
  FirstClosed: 3,
  /** Several empty fields, of which the last has had no byte, its opening quote, or both its quotes. */
  Later: 4,
  LaterOpen: 5,
  LaterClosed: 6,
  Text: 7,
} as const;
export type Filling = (typeof Filling)[keyof typeof Filling];

function step(filling: Filling, byte: number, { separator, quote, skipsSpaces }: CsvSyntax): Filling {
  if (filling === Filling.FirstOpen) return byte === quote ? Filling.FirstClosed : Filling.Text;
  if (filling === Filling.LaterOpen) return byte === quote ? Filling.LaterClosed : Filling.Text;
  if (byte === separator) return filling === Filling.Spaces ? Filling.Text : Filling.Later;
  if (byte === quote && filling === Filling.Nothing) return Filling.FirstOpen;
  if (byte === quote && filling === Filling.Later) return Filling.LaterOpen;
  if ((byte === SPACE || byte === TAB) && filling <= Filling.Spaces) return Filling.Spaces;
  return byte === SPACE && skipsSpaces && filling === Filling.Later ? filling : Filling.Text;
}

/** The filling after the bytes `[from, to)`. Most rows show text at once. */
export function fillingAfter(
  before: Filling,
  bytes: Uint8Array,
  from: number,
  to: number,
  syntax: CsvSyntax,
): Filling {
  let filling = before;
  for (let at = from; at < to && filling !== Filling.Text; at++) filling = step(filling, bytes[at], syntax);
  return filling;
}
