import type { InputLocation, WaitOptions } from "@x/channel";
import { closedError, stoppable } from "@x/channel/internal";
import { type Content, closeContent } from "../archives/content";
import { isNamedAsArchive } from "../archives/names";
import { type SpelledOptions, Warnings } from "../file/warnings";
import type { OpenOptions } from "../options";
import type { SetOptions } from "../record-set";
import type { SetSplit } from "../splits/set-split";
import { Catalogue } from "./catalogue";
import type { Choice } from "./choice";
import type { Entry, Held, StoredFile } from "./entry";
import { Locations } from "./locations";

/** For xio's command, which puts a file's name in front of a warning itself. */
export interface SpelledSetOptions extends SetOptions, SpelledOptions {
  /** Whether a path is the file that the command writes to, whose records would be read again. */
  isOutput?: (path: string) => boolean;
  onFileWarning?: (message: string, name: string) => void;
}

/** The same error, whose message now starts with the name of its file. */
export function withFileName(error: unknown, name: string): unknown {
  // Firefox gives every error a `fileName`, that of its script, which is not enumerable.
  if (!(error instanceof Error) || Object.keys(error).includes("fileName") || !name) return error;
  const { message, stack } = error;
  const named = message.includes(name) ? message : `${name}: ${message}`;
  const field = (value: unknown, enumerable: boolean): PropertyDescriptor => ({
    value,
    enumerable,
    writable: true,
    configurable: true,
  });
  return Object.defineProperties(error, {
    fileName: field(name, true),
    message: field(named, false),
    stack: field(
      stack?.replace(message, () => named),
      false,
    ),
  });
}

/** All that the reads of one set share: its listing, its warnings and what is open. Closing it stops every read. */
export class OpenSet {
  readonly options: SpelledSetOptions;
  readonly choice: Choice;
  readonly locations: Locations;
  readonly catalogue: Catalogue;
  /** About the set as a whole. */
  readonly warnings: Warnings;
  /** Set if the set is one file or archive. */
  sole: StoredFile | undefined;
  /** The split that a task was given this set for, while that task runs. */
  taskSplit: SetSplit | undefined;

  /** It has every key that a file's options have, which makes copying it many times quicker. */
  readonly #template: OpenOptions;
  readonly #stop = new AbortController();
  readonly #contents = new Set<Content>();
  readonly #warned = new Set<string>();
  #closing: Promise<void> | undefined;

  constructor(given: readonly InputLocation[], options: SpelledSetOptions, choice: Choice) {
    this.options = options;
    this.#template = { format: undefined, signal: undefined, onWarning: undefined, ...options };
    this.choice = choice;
    this.warnings = new Warnings(undefined, options);
    this.locations = new Locations(given, options);
    const warn = (name: string, message: string): void => this.warn(name, message);
    this.catalogue = new Catalogue({
      locations: this.locations,
      choice,
      warn,
      isOutput: options.isOutput,
      signal: this.#stop.signal,
    });
  }

  checkOpen(options?: WaitOptions): void {
    if (this.#closing) throw closedError("the set");
    options?.signal?.throwIfAborted();
  }

  /** A signal for one read, which aborts with the caller's, when the set is closed, and at `end`. */
  beginRead(options: WaitOptions): { signal: AbortSignal; end(): void } {
    this.checkOpen(options);
    const { signal, stop } = stoppable(options.signal, this.#stop.signal);
    return { signal, end: stop };
  }

  /** The options with which one file or member is opened. */
  optionsFor(name: string, signal: AbortSignal | undefined): OpenOptions {
    const options = { ...this.#template };
    options.signal = signal;
    options.onWarning = (message) => this.warn(name, message);
    return options;
  }

  /**
   * The format that was stated, if it is meant for this file. For an archive it is meant for the members, unless
   * that archive is named outright and no pattern chooses among them.
   */
  statedFormat({ name, path }: Pick<StoredFile, "name" | "path">): OpenOptions["format"] {
    const { format } = this.options;
    return format && isNamedAsArchive(name) && (path !== "" || this.choice.hasPatterns) ? undefined : format;
  }

  /** Gives a warning about a file once, however often the file is opened. */
  warn(name: string, message: string): void {
    const whole = name ? `${name}: ${message}` : message;
    if (this.#warned.has(whole)) return;
    if (this.options.onFileWarning) this.options.onFileWarning(message, name);
    else this.warnings.give(whole);
    this.#warned.add(whole);
  }

  /** For a file that can't be read on. It returns only if the read is to go on with the next. */
  fail(name: string, error: unknown, options: WaitOptions & { ignoresFailures?: boolean }): void {
    this.checkOpen(options);
    if (options.ignoresFailures) return;
    const { onError } = this.options;
    if (!onError) throw withFileName(error, name);
    onError(error as Error, name);
  }

  /** Takes note of what was opened, so that closing the set closes it. It must be given to `release`. */
  async adopt(content: Content): Promise<Content> {
    if (this.#closing) await closeContent(content);
    this.checkOpen();
    this.#contents.add(content);
    return content;
  }

  /** Opens a file or member in the `format` that was stated for it, and adopts it. */
  async openEntry(
    entry: Entry,
    format: OpenOptions["format"],
    signal: AbortSignal,
    held?: Held,
  ): Promise<Content> {
    const options = this.optionsFor(entry.name, signal);
    options.format = format;
    return this.adopt(await entry.open(options, held));
  }

  async release(content: Content): Promise<void> {
    if (content !== this.sole?.kept && this.#contents.delete(content)) await closeContent(content);
  }

  close(): Promise<void> {
    this.#closing ??= this.#close();
    return this.#closing;
  }

  async #close(): Promise<void> {
    this.#stop.abort(closedError("the set"));
    // Members come after their archive, and are closed before it.
    for (const content of [...this.#contents].reverse()) await closeContent(content).catch(() => {});
    this.#contents.clear();
    await Promise.all([this.locations.close(), this.catalogue.close()]);
  }
}
