import type { Remedy } from "@x/channel";
import { type Spelling, withRemedy } from "@x/channel/internal";
import { emitWarning } from "#platform";
import type { OpenOptions } from "../options";

/** For xio's command, which has warnings and advice name its flags. An error carries its remedy as data instead. */
export interface SpelledOptions extends OpenOptions {
  spelling?: Spelling;
}

/** Gives each warning about one file once. */
export class Warnings {
  readonly #options: SpelledOptions;
  readonly #name: string | undefined;
  readonly #given = new Set<string>();

  constructor(name: string | undefined, options: SpelledOptions) {
    this.#name = name;
    this.#options = options;
  }

  give(problem: string, remedy?: Remedy): void {
    const { onWarning, spelling } = this.#options;
    const message = withRemedy(problem, remedy, spelling);
    if (this.#given.has(message)) return;
    if (onWarning) onWarning(message);
    else emitWarning(`xio: ${this.#name === undefined ? "" : `${this.#name}: `}${message}`);
    // Only now, so that an `onWarning` that throws refuses the next read too.
    this.#given.add(message);
  }
}
