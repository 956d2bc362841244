import { type Fitted, type Fitting, findHeader, lineAt } from "../head";
import { toHex } from "../lines/delimiter";
import { faultIn } from "../try-scanner";
import { AT, FastqScanner, PLUS } from "./scanner";

/** Wrapped reads are looked for in this many bytes. */
const SAMPLE = 65536;

/** A line that starts with @, two before one that starts with +. Two after qualities come letters, never a +. */
function guess(bytes: Uint8Array, isLast: boolean): number | undefined {
  const starts: number[] = [];
  for (let line = lineAt({ bytes, isLast }, 0); line && line.next < bytes.length; ) {
    starts.push(line.next);
    const title = starts.length > 2 ? starts.shift() : undefined;
    if (title !== undefined && bytes[title] === AT && bytes[line.next] === PLUS) return title;
    line = lineAt({ bytes, isLast }, line.next);
  }
  return undefined;
}

export async function fitFastq(fitting: Fitting): Promise<Fitted> {
  const { head, comment, canSeek } = fitting;
  const header = await findHeader(fitting);
  const trial = new FastqScanner(comment);
  const canGuess =
    canSeek &&
    !faultIn(trial, (await head.first(header.length + SAMPLE)).bytes.subarray(header.length)) &&
    !trial.sawWrapped;
  const format = {
    key: `fastq ${comment ? toHex(comment) : ""}`,
    lookahead: 1,
    scanner: () => new FastqScanner(comment),
    guess: canGuess ? guess : undefined,
  };
  return { format, header };
}
