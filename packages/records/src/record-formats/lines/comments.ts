import type { FoundRecords } from "../record-format";
import { toHex } from "./delimiter";
import type { LineFormat, LineScanner } from "./line-format";
import { type LineRun, LineWalker, startsWith } from "./line-walker";

class UncommentedScanner implements LineScanner {
  readonly #lines: LineWalker;
  readonly #comment: Uint8Array;
  readonly #lookahead: number;

  constructor(format: LineFormat, comment: Uint8Array) {
    this.#lines = new LineWalker(format, comment.length);
    this.#comment = comment;
    this.#lookahead = format.lookahead;
  }

  get unfinished(): number {
    const { beginning, unfinished, position } = this.#lines;
    // The last bytes may yet turn out to be the beginning of a delimiter.
    const certain = position - unfinished - this.#lookahead + 1;
    return startsWith(beginning, 0, certain, this.#comment) ? position : unfinished;
  }

  scan(chunk: Uint8Array, found: FoundRecords): void {
    this.#lines.take(chunk, (run) => this.#report(run, found));
  }

  finish(found: FoundRecords): void {
    this.#lines.finish((run) => this.#report(run, found));
  }

  #report({ bytes, starts, ends, position }: LineRun, found: FoundRecords): void {
    for (let i = 0; i < starts.length; i++) {
      if (!startsWith(bytes, starts[i], ends[i], this.#comment))
        found.add(position + starts[i], position + ends[i]);
    }
  }
}

/** The lines that don't start with `comment`. */
export function withoutComments(format: LineFormat, comment: Uint8Array): LineFormat {
  return {
    ...format,
    key: `lines ${JSON.stringify([format.key, toHex(comment)])}`,
    scanner: () => new UncommentedScanner(format, comment),
  };
}
