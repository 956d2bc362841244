import type { FileInfo, ProgressOptions, ReadOptions, RecordFile, RecordOptions } from "@x/io";
import { PAGE_LINES, type Page, type Place } from "../messages";
import { Cursor, KEPT_LINES } from "./cursor";
import { explain } from "./explain";
import { HELD_BYTES, shownLine } from "./line";
import { Milestones } from "./milestones";

const PART_BYTES = 128 * 1024;
/** Up to this stored size a jump counts the lines, which is exact and gives their numbers. */
const SMALL_BYTES = 2 ** 20;

/** A new read gets further than this many lines sooner than the open one, which makes a string of each. */
const FAR_LINES = 200_000;

type InPart = Place & { readonly part: number };

/** Turns moves into pages. It serves one call at a time. */
export class Pager {
  readonly #file: RecordFile;
  readonly #text: RecordOptions;
  readonly #size: number;
  /** 1 where a read can only start at the start. */
  readonly #parts: number;
  readonly #milestones: Milestones;
  #open: { part: number; cursor: Cursor } | undefined;

  constructor(file: RecordFile, info: FileInfo, text: RecordOptions) {
    this.#file = file;
    this.#text = { ...text, maxRecordBytes: HELD_BYTES, tooLong: "cut" };
    this.#size = info.size ?? 0;
    this.#milestones = new Milestones(file, this.#text, this.#size);
    this.#parts = info.fast.split && this.#size > SMALL_BYTES ? Math.ceil(this.#size / PART_BYTES) : 1;
  }

  async page(wanted: Place, watch: ProgressOptions): Promise<Page> {
    const place = await this.#forward(wanted, watch);
    const { part, skip } = place;
    const cursor = await this.#cursor(place);
    await cursor.advance(() => cursor.end > skip + PAGE_LINES, watch);
    const lines = cursor
      .slice(skip, PAGE_LINES)
      .map((text, i) => shownLine(text, { ...place, skip: skip + i }));
    const hasNext = cursor.end > skip + PAGE_LINES;
    const fault = cursor.fault && !hasNext ? explain(cursor.fault) : undefined;
    if (fault) await cursor.close();
    // The read is ahead of the page, so its bytes are shared out over its lines.
    const passed = this.#size && cursor.end && ((cursor.stored / this.#size) * skip) / cursor.end;
    return { place, lines, hasNext, fault, fraction: (part - 1) / this.#parts + passed };
  }

  async jump(fraction: number, watch: ProgressOptions): Promise<Page> {
    if (fraction === 0) return this.page({ part: 1, skip: 0 }, watch);
    if (fraction === 1) return this.tail(watch);
    if (this.#size <= SMALL_BYTES) {
      const count = await this.#file.count({ ...this.#text, ...watch });
      return this.page({ part: 1, skip: Math.floor(fraction * count) }, watch);
    }
    // No line starts in the parts that lie inside the last block, which may be the only one.
    for (let part = Math.floor(fraction * this.#parts) + 1, step = 1; part > 1; part -= step, step *= 2) {
      const page = await this.page({ part, skip: 0 }, watch);
      if (page.lines.length > 0 || page.fault) return page;
    }
    return this.#decodeUpTo(fraction * this.#size, watch);
  }

  async tail(watch: ProgressOptions): Promise<Page> {
    const texts = await this.#file.tail(PAGE_LINES, { ...this.#text, ...watch });
    const place: Place =
      texts.length < PAGE_LINES ? { part: 1, skip: 0 } : { part: "end", skip: -PAGE_LINES };
    const lines = texts.map((text, i) => shownLine(text, { ...place, skip: place.skip + i }));
    return { place, lines, hasNext: false, fraction: 1 };
  }

  async #decodeUpTo(stored: number, watch: ProgressOptions): Promise<Page> {
    const line = await this.#milestones.lineAt(stored, watch);
    return this.page({ part: 1, skip: Math.max(0, line - PAGE_LINES) }, watch);
  }

  /** The same line, counted forward from an earlier part if need be. */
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
    const isNear = open && skip >= open.cursor.first && skip - open.cursor.end < FAR_LINES;
    if (isNear && open.part === part && !open.cursor.isClosed) return open.cursor;
    await open?.cursor.close();
    const options = { ...this.#span(part, this.#parts), skip: Math.max(0, skip - KEPT_LINES / 2) };
    this.#open = { part, cursor: new Cursor(this.#file, options) };
    return this.#open.cursor;
  }
}
