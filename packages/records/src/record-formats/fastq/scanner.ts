// FASTQ as Cock et al. (2010) describe it: a title, the letters, a line that starts with +, and as many qualities.
import { XioError } from "@x/channel";
import { lineEnds } from "../lines/line-ends";
import { type LineRun, LineWalker, startsWith } from "../lines/line-walker";
import type { FoundRecords, RecordScanner } from "../record-format";

export const AT = 0x40;
export const PLUS = 0x2b;

const invalid = (problem: string): XioError => new XioError("ERR_INVALID_RECORD", problem);

export class FastqScanner implements RecordScanner {
  /** Whether a read has had more than four lines. */
  sawWrapped = false;
  readonly #lines: LineWalker;
  readonly #comment: Uint8Array | undefined;
  #expects: "title" | "letters" | "qualities" = "title";
  #start = 0;
  #lineCount = 0;
  #letters = 0;
  #areLettersWrapped = false;
  #qualities = 0;

  constructor(comment: Uint8Array | undefined) {
    this.#lines = new LineWalker(lineEnds, comment?.length ?? 1);
    this.#comment = comment;
  }

  get unfinished(): number {
    return this.#expects === "title" ? this.#lines.unfinished : this.#start;
  }

  scan(chunk: Uint8Array, found: FoundRecords): void {
    this.#lines.take(chunk, (run) => this.#read(run, found));
  }

  finish(found: FoundRecords): void {
    this.#lines.finish((run) => this.#read(run, found));
    if (this.#expects === "title") return;
    const isInQualities = this.#expects === "qualities";
    // The qualities of an empty read are an empty line, which needs no end.
    if (isInQualities && this.#letters === 0) {
      found.add(this.#start, this.#lines.position);
      return;
    }
    const what = isInQualities ? `${this.#qualities} qualities for ${this.#letters} letters` : "no qualities";
    throw new XioError("ERR_TRUNCATED", `the FASTQ data is cut off: its last read has ${what}`);
  }

  #read({ bytes, starts, ends, position }: LineRun, found: FoundRecords): void {
    for (let i = 0; i < starts.length; i++) {
      const length = ends[i] - starts[i];
      const first = length > 0 ? bytes[starts[i]] : 0;
      this.#lineCount++;
      if (this.#expects === "title") {
        if (length > 0 && !startsWith(bytes, starts[i], ends[i], this.#comment))
          this.#begin(position + starts[i], first);
      } else if (this.#expects === "letters") {
        if (first === AT) throw invalid("the FASTQ read has no line that starts with +");
        if (first === PLUS) this.#expects = "qualities";
        else this.#letters += length;
        if (first === PLUS) this.#areLettersWrapped = this.#lineCount > 3;
      } else {
        // Below letters that take one line, this is the next title, and not more of the qualities.
        if (first === AT && !this.#areLettersWrapped && this.#lineCount > 4) throw this.#lengthsDiffer();
        this.#qualities += length;
        if (this.#qualities >= this.#letters) this.#end(position + ends[i], found);
      }
    }
  }

  #begin(start: number, first: number): void {
    this.#expects = "letters";
    this.#start = start;
    this.#lineCount = 1;
    this.#letters = 0;
    this.#qualities = 0;
    if (first !== AT) throw invalid("a FASTQ read must start with @");
  }

  #lengthsDiffer(): XioError {
    return invalid(`the lengths of the FASTQ read's ${this.#letters} letters and of its qualities differ`);
  }

  #end(end: number, found: FoundRecords): void {
    if (this.#qualities > this.#letters) throw this.#lengthsDiffer();
    this.sawWrapped ||= this.#lineCount > 4;
    this.#expects = "title";
    found.add(this.#start, end);
  }
}
