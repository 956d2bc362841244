// Records of several lines, such as log entries with stack traces: each starts at a line that matches a pattern.
import { compileGrep, type GrepMatcher } from "@x/grep";
import { type Fitted, type Fitting, findHeader, lineAt } from "../head";
import { toHex } from "../lines/delimiter";
import { lineEnds } from "../lines/line-ends";
import { type LineRun, LineWalker, startsWith } from "../lines/line-walker";
import type { FoundRecords, RecordScanner } from "../record-format";

/** Only this much of a line is matched, so that a record's end is known without holding the next line. */
const MATCHED_BYTES = 65536;

class RecordStartScanner implements RecordScanner {
  readonly #lines = new LineWalker(lineEnds, MATCHED_BYTES);
  readonly #matcher: GrepMatcher;
  readonly #comment: Uint8Array | undefined;
  /** The lines of the unfinished record so far. The start is -1 while it has none. */
  #start = -1;
  #end = 0;

  constructor(matcher: GrepMatcher, comment: Uint8Array | undefined) {
    this.#matcher = matcher;
    this.#comment = comment;
  }

  get unfinished(): number {
    return this.#start < 0 ? this.#lines.unfinished : this.#start;
  }

  scan(chunk: Uint8Array, found: FoundRecords): void {
    this.#lines.take(chunk, (run) => this.#read(run, found));
    const { beginning } = this.#lines;
    if (this.#start < 0 || beginning.length < MATCHED_BYTES) return;
    if (startsWith(beginning, 0, beginning.length, this.#comment) || this.#matcher.test(beginning))
      this.#close(found);
  }

  finish(found: FoundRecords): void {
    this.#lines.finish((run) => this.#read(run, found));
    this.#close(found);
  }

  #read({ bytes, starts, ends, position }: LineRun, found: FoundRecords): void {
    const isKeptWhole = ends[0] <= bytes.length;
    const matches = this.#matcher.select({ bytes, starts, ends: isKeptWhole ? ends : [bytes.length] });
    for (let i = 0, next = 0; i < starts.length; i++) {
      const isComment = startsWith(bytes, starts[i], ends[i], this.#comment);
      const isMatch = next < matches.length && matches[next] === i;
      if (isMatch) next++;
      if (isMatch || isComment) this.#close(found);
      if (isComment) continue;
      if (this.#start < 0) this.#start = position + starts[i];
      this.#end = position + ends[i];
    }
  }

  #close(found: FoundRecords): void {
    if (this.#start >= 0) found.add(this.#start, this.#end);
    this.#start = -1;
  }
}

export async function fitRecordStart(fitting: Fitting, pattern: string | RegExp): Promise<Fitted> {
  const { comment } = fitting;
  const matcher = compileGrep(pattern, { syntax: "extended" });
  /** The first whole line that matches. It is never wrong. */
  const guess = (bytes: Uint8Array, isLast: boolean): number | undefined => {
    for (let start = lineAt({ bytes, isLast }, 0)?.next; start !== undefined && start < bytes.length; ) {
      const line = lineAt({ bytes, isLast }, start);
      if (line && matcher.test(bytes.subarray(start, Math.min(line.end, start + MATCHED_BYTES))))
        return start;
      start = line?.next;
    }
    return undefined;
  };
  const format = {
    key: `start ${JSON.stringify([typeof pattern, String(pattern), comment && toHex(comment)])}`,
    lookahead: MATCHED_BYTES + 2,
    scanner: () => new RecordStartScanner(matcher, comment),
    guess,
  };
  return { format, header: await findHeader(fitting) };
}
