import { XioError } from "@x/channel";
import { abortable, type Listing } from "@x/channel/internal";
import { isNamedAsArchive } from "../archives/names";
import { INDEX_EXTENSION } from "../indexing/extension";
import { type Choice, LeftOut, noFileError } from "./choice";
import type { StoredFile } from "./entry";
import type { Locations, Root } from "./locations";
import { failedFile, ListedFile } from "./stored-files";

/** Each takes some 250 bytes for as long as the set is open. */
export const MOST_FILES = 5_000_000;
/** How many locations are being found out about at once. */
const LOCATIONS_AHEAD = 24;

interface Context {
  readonly locations: Locations;
  readonly choice: Choice;
  /** Ends the listing. */
  readonly signal: AbortSignal;
  warn(name: string, message: string): void;
  isOutput?(path: string): boolean;
}

/** The stored files of a set. They are listed once, only as far as some read has asked, and all reads share them. */
export class Catalogue {
  readonly leftOut: LeftOut = new LeftOut();
  readonly #context: Context;
  readonly #files: StoredFile[] = [];
  readonly #batches: AsyncGenerator<StoredFile[], void, void>;
  #pulling: Promise<void> | undefined;
  #isComplete = false;
  readonly #names = new Set<string>();
  #hasRepeat = false;

  constructor(context: Context) {
    this.#context = context;
    this.#batches = this.#listAll();
  }

  /** In order, each as soon as it is known. */
  async *files(signal: AbortSignal): AsyncGenerator<StoredFile, void, void> {
    for (let index = 0; ; index++) {
      while (index === this.#files.length && !this.#isComplete) await abortable(this.#pull(), signal);
      if (index === this.#files.length) return;
      yield this.#files[index];
    }
  }

  async all(signal: AbortSignal | undefined): Promise<readonly StoredFile[]> {
    while (!this.#isComplete) await abortable(this.#pull(), signal);
    return this.#files;
  }

  /** Waits for the listing to end, which its signal has been told to make it do. */
  async close(): Promise<void> {
    await this.#batches.return().catch(() => {});
  }

  /** After a failure it goes on rejecting, so that no later read takes a part of the listing for all of it. */
  #pull(): Promise<void> {
    this.#pulling ??= this.#batches.next().then(({ done, value }) => {
      this.#context.signal.throwIfAborted();
      for (const file of value ?? []) {
        if (this.#context.isOutput && this.#isOutput(file)) continue;
        if (this.#context.locations.length > 1) this.#noteRepeat(file);
        this.#files.push(file);
      }
      if (this.#files.length > MOST_FILES)
        throw new XioError(
          "ERR_LIMIT",
          `the set has more than ${MOST_FILES} files; read it in parts, by prefix`,
        );
      this.#isComplete = done === true;
      this.#pulling = undefined;
    });
    return this.#pulling;
  }

  async *#listAll(): AsyncGenerator<StoredFile[], void, void> {
    const { locations, signal, warn } = this.#context;
    const finding: Promise<Root>[] = [];
    try {
      for (let index = 0; index < locations.length; index++) {
        while (finding.length < Math.min(LOCATIONS_AHEAD, locations.length - index))
          finding.push(locations.find(index + finding.length, signal));
        const root = await (finding.shift() as Promise<Root>);
        if ("listing" in root) yield* this.#list(root.listing, index);
        else if (locations.length > 1 && root.file.name.endsWith(INDEX_EXTENSION))
          warn(root.file.name, "it is the index of another file, and is passed over");
        else yield [this.#named(root.file)];
      }
    } finally {
      await Promise.all(finding);
    }
  }

  #named(file: StoredFile): StoredFile {
    const { locations, choice, warn } = this.#context;
    const verdict =
      locations.length > 1 && !file.failure && choice.filter.judge(file.name.replace(/.*[/\\]/s, ""));
    if (verdict === "excluded" || (verdict === "not included" && !isNamedAsArchive(file.name)))
      warn(file.name, "it is named outright, so it is read although the patterns would leave it out");
    return file;
  }

  /** Locations may overlap, as a folder and a file in it do. */
  #noteRepeat({ name, failure, location }: StoredFile): void {
    // Two Files may have one name.
    if (failure || typeof this.#context.locations.given[location] !== "string") return;
    if (this.#names.size < this.#names.add(name).size || this.#hasRepeat) return;
    this.#hasRepeat = true;
    this.#context.warn(
      name,
      "it is in the set more than once, and so are its records; the locations overlap",
    );
  }

  #isOutput({ name, isRemote }: StoredFile): boolean {
    const isOutput = !isRemote && this.#context.isOutput?.(name) === true;
    if (isOutput) this.#context.warn(name, "it is also the output, and is passed over");
    return isOutput;
  }

  async *#list(listing: Listing, index: number): AsyncGenerator<StoredFile[], void, void> {
    const { locations, choice, signal, warn } = this.#context;
    const leftOutHere = new LeftOut();
    const failures: StoredFile[] = [];
    let isEmpty = true;
    const batches = listing.batches({
      filter: choice.filter,
      signal,
      mayHoldFiles: isNamedAsArchive,
      onLeftOut: (name) => {
        for (const leftOut of [this.leftOut, leftOutHere]) leftOut.add(name);
      },
      onWarning: warn,
      onError: (name, error) => void failures.push(failedFile(index, name, error)),
    });
    try {
      for await (const batch of batches) {
        isEmpty = false;
        yield [...batch.map((listed) => new ListedFile(listing, index, listed)), ...failures.splice(0)];
      }
      if (isEmpty && failures.length === 0) throw noFileError(choice, leftOutHere);
    } catch (error) {
      failures.push(failedFile(index, locations.nameOf(index), error));
    }
    yield failures;
  }
}
