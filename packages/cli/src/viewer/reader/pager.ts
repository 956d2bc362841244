import type { ProgressOptions, ReadOptions, RecordFile, RecordOptions } from "@x/records";
import { type Entry, PAGE_RECORDS, type Page, type Place } from "../messages";
import { Cursor, KEPT_RECORDS } from "./cursor";
import { asContent, charactersShown, labelOf } from "./entry";
import { Milestones } from "./milestones";
import type { Settled } from "./settle-view";

const PART_BYTES = 128 * 1024;
/** Up to this stored size a jump counts the records, which is exact and gives their numbers. */
const SMALL_BYTES = 2 ** 20;

/** A new read gets further than this many records sooner than the open one, which makes a string of each. */
const FAR_RECORDS = 200_000;

type InPart = Place & { readonly part: number };

/** Turns moves into pages. It serves one call at a time. */
export class Pager {
  readonly #settled: Settled;
  readonly #explain: (error: unknown) => string;
  readonly #file: RecordFile;
  readonly #text: RecordOptions;
  readonly #size: number;
  /** The number of records, if an index has it. Then any record is reached by its number. */
  readonly #count: number | undefined;
  /** 1 where records are reached by their numbers. */
  readonly #parts: number;
  readonly #milestones: Milestones;
  #open: { part: number; cursor: Cursor } | undefined;

  constructor(settled: Settled, explain: (error: unknown) => string) {
    const { file, info, options, layout } = settled;
    const indexed = info.fast.skip ? info.index?.records : undefined;
    this.#settled = settled;
    this.#explain = explain;
    this.#file = file;
    // Enough bytes that a record which the library cuts still has more characters than are shown.
    this.#text = { ...options, maxRecordBytes: 4 * charactersShown(options), tooLong: "cut" };
    this.#size = info.size ?? 0;
    this.#count = indexed && Math.max(0, indexed - layout.headerRecords);
    this.#milestones = new Milestones(file, this.#text, this.#size);
    const isInParts = info.fast.split && this.#size > SMALL_BYTES && indexed === undefined;
    this.#parts = isInParts ? Math.ceil(this.#size / PART_BYTES) : 1;
  }

  async page(wanted: Place, watch: ProgressOptions): Promise<Page> {
    const place = await this.#forward(wanted, watch);
    const { part, skip } = place;
    const cursor = await this.#cursor(place);
    await cursor.advance(() => cursor.end > skip + PAGE_RECORDS, watch);
    const entries = this.#entries(cursor.slice(skip, PAGE_RECORDS), place);
    const hasNext = cursor.end > skip + PAGE_RECORDS;
    const fault = cursor.fault && !hasNext ? this.#explain(cursor.fault) : undefined;
    if (fault) await cursor.close();
    // The read is ahead of the page, so its bytes are shared out over its records.
    const passed = this.#size && cursor.end && ((cursor.stored / this.#size) * skip) / cursor.end;
    const fraction = this.#count ? skip / this.#count : (part - 1) / this.#parts + passed;
    return { place, entries, hasNext, fault, fraction };
  }

  async jump(fraction: number, watch: ProgressOptions): Promise<Page> {
    if (fraction === 0) return this.page({ part: 1, skip: 0 }, watch);
    if (fraction === 1) return this.tail(watch);
    if (this.#count !== undefined || this.#size <= SMALL_BYTES) {
      const count = this.#count ?? (await this.#file.count({ ...this.#text, ...watch }));
      return this.page({ part: 1, skip: Math.floor(fraction * count) }, watch);
    }
    // No record starts in the parts that lie inside the last block, which may be the only one.
    for (let part = Math.floor(fraction * this.#parts) + 1, step = 1; part > 1; part -= step, step *= 2) {
      const page = await this.page({ part, skip: 0 }, watch);
      if (page.entries.length > 0 || page.fault) return page;
    }
    return this.#decodeUpTo(fraction * this.#size, watch);
  }

  async tail(watch: ProgressOptions): Promise<Page> {
    if (this.#count !== undefined) {
      const page = await this.page({ part: 1, skip: Math.max(0, this.#count - PAGE_RECORDS) }, watch);
      return { ...page, fraction: 1 };
    }
    const texts = await this.#file.tail(PAGE_RECORDS, { ...this.#text, ...watch });
    const place: Place =
      texts.length < PAGE_RECORDS ? { part: 1, skip: 0 } : { part: "end", skip: -PAGE_RECORDS };
    return { place, entries: this.#entries(texts, place), hasNext: false, fraction: 1 };
  }

  async close(): Promise<void> {
    await this.#open?.cursor.close();
  }

  #entries(records: string[], first: Place): Entry[] {
    const { options, layout } = this.#settled;
    return records.map((record, i) => ({
      label: labelOf({ ...first, skip: first.skip + i }, layout),
      ...asContent(record, options, layout),
    }));
  }

  async #decodeUpTo(stored: number, watch: ProgressOptions): Promise<Page> {
    const record = await this.#milestones.recordAt(stored, watch);
    return this.page({ part: 1, skip: Math.max(0, record - PAGE_RECORDS) }, watch);
  }

  /** The same record, counted forward from an earlier part if need be. */
  async #forward(place: Place, watch: ProgressOptions): Promise<InPart> {
    let part = place.part === "end" ? this.#parts + 1 : place.part;
    let { skip, landing = 0 } = place;
    for (let step = 1; skip < 0 && part > 1; step *= 2) {
      const through = part - 1;
      part = Math.max(1, part - step);
      const count = await this.#file.count({ ...this.#span(part, through), ...watch });
      skip += count;
      landing += count;
    }
    return { part, skip: Math.max(0, skip), landing };
  }

  #span(part: number, through: number): ReadOptions {
    const isWhole = part === 1 && through === this.#parts;
    return { ...this.#text, split: isWhole ? undefined : { part, through, of: this.#parts } };
  }

  /** The open cursor if the place lies a little ahead of it, or else a new one. */
  async #cursor({ part, skip }: InPart): Promise<Cursor> {
    const open = this.#open;
    const isNear = open && skip >= open.cursor.first && skip - open.cursor.end < FAR_RECORDS;
    if (isNear && open.part === part && !open.cursor.isClosed) return open.cursor;
    await open?.cursor.close();
    const options = { ...this.#span(part, this.#parts), skip: Math.max(0, skip - KEPT_RECORDS / 2) };
    this.#open = { part, cursor: new Cursor(this.#file, options) };
    return this.#open.cursor;
  }
}
