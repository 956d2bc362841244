import { XioError } from "@x/channel";
import type { BlockSize } from "../../format";
import { SKIPPABLE_HEADER_BYTES } from "../magic";
import { ENTRY_BYTES, FOOTER_BYTES, FOOTER_MAGIC, TABLE_MAGIC } from "../seek-table";

/** 64 TiB in whole frames. Only a flush after every few bytes comes near it. */
const MOST_FRAMES = 2 ** 25;

/** Notes the frames that are written, and makes their seek table. */
export class TableMaker {
  /** Each frame's stored size and decoded size, as the table lists them. */
  readonly #sizes: number[] = [];

  get frames(): number {
    return this.#sizes.length / 2;
  }

  add({ stored, decoded }: BlockSize): void {
    if (this.frames === MOST_FRAMES) {
      const message = `a zstd seek table is written for at most ${MOST_FRAMES} frames, and each flush ends one; flush less often`;
      throw new XioError("ERR_LIMIT", message);
    }
    this.#sizes.push(stored, decoded);
  }

  /** The skippable frame that ends the file. It repeats no checksums, since each frame has its own. */
  table(): Uint8Array {
    const footerAt = SKIPPABLE_HEADER_BYTES + this.frames * ENTRY_BYTES;
    const view = new DataView(new ArrayBuffer(footerAt + FOOTER_BYTES));
    view.setUint32(0, TABLE_MAGIC, true);
    view.setUint32(4, view.byteLength - SKIPPABLE_HEADER_BYTES, true);
    for (const [i, size] of this.#sizes.entries()) view.setUint32(SKIPPABLE_HEADER_BYTES + 4 * i, size, true);
    view.setUint32(footerAt, this.frames, true);
    // The byte of flags between these two stays 0.
    view.setUint32(footerAt + 5, FOOTER_MAGIC, true);
    return new Uint8Array(view.buffer);
  }
}
