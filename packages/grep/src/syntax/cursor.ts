/** A position in a pattern. */
export class Cursor {
  readonly #pattern: string;
  #at = 0;

  constructor(pattern: string) {
    this.#pattern = pattern;
  }

  get isAtEnd(): boolean {
    return this.#at >= this.#pattern.length;
  }

  sees(text: string): boolean {
    return this.#pattern.startsWith(text, this.#at);
  }

  /** Moves past `text` if it comes next. */
  skip(text: string): boolean {
    const isNext = this.sees(text);
    if (isNext) this.#at += text.length;
    return isNext;
  }

  /** Moves past a match of a sticky expression, if one comes next. */
  take(expression: RegExp): RegExpExecArray | null {
    expression.lastIndex = this.#at;
    const match = expression.exec(this.#pattern);
    if (match) this.#at += match[0].length;
    return match;
  }

  /** The next code point; empty at the end. */
  next(): string {
    return this.take(/./suy)?.[0] ?? "";
  }

  refuse(reason: string): never {
    const shown = this.#pattern.length > 60 ? `${this.#pattern.slice(0, 60)}…` : this.#pattern;
    throw new SyntaxError(`in the pattern '${shown}', ${reason}`);
  }
}
