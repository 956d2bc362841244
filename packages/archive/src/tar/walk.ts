// Goes from header to header. It only moves forward, so it serves a channel as well as a source.
import { XioError } from "@x/channel";
import { option, remedy } from "@x/channel/internal";
import { isTarHeader } from "@x/codec/internal";
import { checkMemberCount, checkSize, LARGEST_PAX_HEADER, LONGEST_NAME } from "../limits";
import { describeMember } from "../members/names";
import { type Entry, entryOf, TYPE, validSize } from "./entry";
import {
  BLOCK_BYTES,
  corruptTar,
  cutOffTar,
  decodeText,
  type Header,
  isZero,
  mapGoesOnAfter,
  paddedSize,
  parseHeader,
} from "./header";
import type { EndRules } from "./options";
import { type Overrides, parsePax } from "./pax";

/** A tar ends with two blocks of zeros, and mostly has more as padding. */
const END_MARKER_BYTES = 2 * BLOCK_BYTES;

/** The bytes of a tar. */
export interface TarBytes {
  /** Gives `length` bytes from a position, or all that there are. No read starts before the end of the last. */
  read(position: number, length: number): Promise<Uint8Array>;
  /** How many there are. It is asked only after a read has met the end. */
  size(): number;
}

/** One pass over the headers of a tar. */
export class TarWalk {
  readonly #bytes: TarBytes;
  readonly #rules: EndRules;
  /** Where the next block starts. */
  #position = 0;
  #count = 0;
  #last: Entry | undefined;
  #global: Overrides = {};

  constructor(bytes: TarBytes, rules: EndRules) {
    this.#bytes = bytes;
    this.#rules = rules;
  }

  /** The next member; undefined at the end, after which it must not be called again. */
  async next(): Promise<Entry | undefined> {
    let overrides: Overrides = {};
    // Where the first header about this member starts, once there is one.
    let offset: number | undefined;
    for (;;) {
      const header = await this.#nextHeader({ mayEnd: offset === undefined });
      if (!header) return undefined;
      const position = this.#position - BLOCK_BYTES;
      switch (header.type) {
        case TYPE.globalPax: {
          // The name of a continued file is in a global header, but concerns only the next member.
          const { continuedName, ...others } = await this.#takePax(header);
          Object.assign(this.#global, others);
          overrides.continuedName ??= continuedName;
          continue;
        }
        case TYPE.volumeLabel:
          this.#skipData(header);
          [overrides, offset] = [{}, undefined];
          continue;
        case TYPE.pax:
        case TYPE.solarisPax:
          Object.assign(overrides, await this.#takePax(header));
          break;
        case TYPE.longName: {
          const name = decodeText(await this.#takeData(header, "the name", LONGEST_NAME + 1));
          overrides.path ||= name;
          break;
        }
        case TYPE.longLinkTarget:
        case TYPE.solarisAccessList:
          this.#skipData(header);
          break;
        default:
          return this.#member(header, { ...this.#global, ...overrides }, offset ?? position);
      }
      offset ??= position;
    }
  }

  async #member(header: Header, overrides: Overrides, offset: number): Promise<Entry> {
    checkMemberCount(++this.#count);
    let mapGoesOn = header.type === TYPE.sparse && header.mapGoesOn;
    while (mapGoesOn) mapGoesOn = mapGoesOnAfter(await this.#take(BLOCK_BYTES));
    this.#last = entryOf(header, overrides, offset, this.#position);
    this.#position += paddedSize(this.#last.storedSize);
    return this.#last;
  }

  async #nextHeader({ mayEnd }: { mayEnd: boolean }): Promise<Header | undefined> {
    const start = this.#position;
    let block = await this.#bytes.read(start, BLOCK_BYTES);
    if (block.length < BLOCK_BYTES) {
      if (!mayEnd || !this.#last || this.#bytes.size() !== start) throw this.#cutOff();
      // Some writers leave the marker out, and other readers accept that.
      this.#rules.onWarning(
        `the tar has no end marker after ${describeMember(this.#last.name)}, so it may be cut off`,
      );
      return undefined;
    }
    if (isZero(block)) {
      if (!mayEnd) throw corruptTar(start, "there are zeros where a header should be");
      const joined = await this.#headerAfterZeros();
      if (!joined) return undefined;
      block = joined;
      this.#global = {};
    } else if (!isTarHeader(block)) {
      throw corruptTar(start, start === 0 ? "this is no tar header" : "the checksum of a header is wrong");
    }
    this.#position += BLOCK_BYTES;
    return parseHeader(block);
  }

  /** Passes the zeros at the end of a tar, and gives the first header of a tar that is joined to it, if any. */
  async #headerAfterZeros(): Promise<Uint8Array | undefined> {
    const start = this.#position;
    let block: Uint8Array;
    do {
      this.#position += BLOCK_BYTES;
      block = await this.#bytes.read(this.#position, BLOCK_BYTES);
    } while (block.length === BLOCK_BYTES && isZero(block));
    if (isZero(block)) return undefined;
    if (this.#position - start < END_MARKER_BYTES)
      throw corruptTar(start, "there are zeros where a header should be");
    if (isTarHeader(block)) return block;
    if (this.#rules.trailing === "ignore") return undefined;
    throw new XioError(
      "ERR_TRAILING_DATA",
      `the tar ends at byte ${start}, but other data follows in the block at byte ${this.#position}`,
      { remedy: remedy`if that is no damage, use ${option("trailing", "ignore")}` },
    );
  }

  #sizeOf(header: Header): number {
    return validSize(header.size, this.#position - BLOCK_BYTES);
  }

  #skipData(header: Header): void {
    this.#position += paddedSize(this.#sizeOf(header));
  }

  async #takePax(header: Header): Promise<Overrides> {
    const position = this.#position - BLOCK_BYTES;
    return parsePax(await this.#takeData(header, "the pax header", LARGEST_PAX_HEADER), position);
  }

  #takeData(header: Header, what: string, limit: number): Promise<Uint8Array> {
    const size = this.#sizeOf(header);
    checkSize(`${what} at byte ${this.#position - BLOCK_BYTES} of the tar`, size, limit);
    return this.#take(size);
  }

  async #take(size: number): Promise<Uint8Array> {
    const bytes = await this.#bytes.read(this.#position, size);
    if (bytes.length < size) throw this.#cutOff();
    this.#position += paddedSize(size);
    return bytes;
  }

  #cutOff(): XioError {
    const where = this.#last ? `in or after ${describeMember(this.#last.name)}` : "before its first member";
    return cutOffTar(where);
  }
}
