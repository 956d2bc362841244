// Runs a record format's scanner by hand, and holds it to the rules of its interface.

interface FoundLike {
  add(start: number, end: number): void;
}

export interface FormatLike {
  readonly key: string;
  readonly lookahead: number;
  scanner(place: { isAtStart: boolean }): {
    scan(chunk: Uint8Array, found: FoundLike): void;
    readonly unfinished: number;
    finish(found: FoundLike, isLast: boolean): void;
  };
  guess?(bytes: Uint8Array, isLast: boolean): number | undefined;
}

export interface Scanned {
  readonly starts: number[];
  /** The records as Latin-1. */
  readonly texts: string[];
  /** The code of the error that ended the scan. */
  readonly fault?: string;
}

/** Throws if the scanner breaks a rule, or throws anything but an error with a code. */
export function scanChunks(
  format: FormatLike,
  chunks: Uint8Array[],
  { isAtStart = true, isLast = true } = {},
): Scanned {
  const text = Buffer.concat(chunks).toString("latin1");
  const scanner = format.scanner({ isAtStart });
  const scanned: Scanned = { starts: [], texts: [] };
  let [before, position, least] = [0, 0, 0];
  const found: FoundLike = {
    add(start, end) {
      if (start < least || end < start || end > position)
        throw new Error(`[${start}, ${end}) is out of order`);
      if (end + format.lookahead < before) throw new Error(`[${start}, ${end}) is reported too late`);
      least = end;
      scanned.starts.push(start);
      scanned.texts.push(text.slice(start, end));
    },
  };
  try {
    for (const chunk of chunks.filter(({ length }) => length > 0)) {
      [before, position] = [position, position + chunk.length];
      // A chunk is only lent.
      const lent = new Uint8Array(chunk);
      scanner.scan(lent, found);
      lent.fill(0);
      if (scanner.unfinished < least || scanner.unfinished > position)
        throw new Error(`unfinished is ${scanner.unfinished}, outside ${least} to ${position}`);
      least = scanner.unfinished;
    }
    before = position;
    if (isAtStart || position > 0) scanner.finish(found, isLast);
    return scanned;
  } catch (error) {
    const { code } = error as { code?: string };
    if (!code) throw error;
    return { ...scanned, fault: code };
  }
}
