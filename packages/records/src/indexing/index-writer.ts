import type { Sink } from "@x/channel";
import {
  checksumOf,
  ENTRY_BYTES,
  type Entry,
  INDEX_VERSION,
  MAGIC,
  PAGE_ENTRIES,
  packEntry,
  packWords,
  type Summary,
} from "./layout";

export type StatePlace = Pick<Entry, "stateOffset" | "stateLength" | "stateCrc">;

/** Writes an index front to back, holding no more than a page of entries. */
export class IndexWriter {
  readonly #sink: Sink;
  readonly #page = new Uint8Array(PAGE_ENTRIES * ENTRY_BYTES);
  readonly #pages: number[] = [];
  #entries = 0;
  #position = 0;

  constructor(sink: Sink) {
    this.#sink = sink;
  }

  begin(): Promise<void> {
    return this.#write(packWords(MAGIC, INDEX_VERSION));
  }

  async addState(packed: Uint8Array): Promise<StatePlace> {
    if (packed.length === 0) return { stateOffset: 0, stateLength: 0, stateCrc: 0 };
    const place = { stateOffset: this.#position, stateLength: packed.length, stateCrc: checksumOf(packed) };
    await this.#write(packed);
    return place;
  }

  async addEntry(entry: Entry): Promise<void> {
    this.#page.set(packEntry(entry, this.#entries), (this.#entries % PAGE_ENTRIES) * ENTRY_BYTES);
    if (++this.#entries % PAGE_ENTRIES === 0) await this.#writePage(PAGE_ENTRIES);
  }

  async finish(about: Omit<Summary, "checkpoints" | "pages">): Promise<void> {
    if (this.#entries % PAGE_ENTRIES > 0) await this.#writePage(this.#entries % PAGE_ENTRIES);
    const summary: Summary = { ...about, checkpoints: this.#entries, pages: this.#pages };
    const json = new TextEncoder().encode(JSON.stringify(summary));
    await this.#write(json);
    await this.#write(packWords(json.length, checksumOf(json), MAGIC));
  }

  #writePage(entries: number): Promise<void> {
    this.#pages.push(this.#position);
    return this.#write(this.#page.subarray(0, entries * ENTRY_BYTES));
  }

  #write(bytes: Uint8Array): Promise<void> {
    this.#position += bytes.length;
    return this.#sink.write(bytes);
  }
}
