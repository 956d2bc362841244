// A block may reuse the entropy tables of any earlier block of its frame. For a kernel that has not
// decoded that block, the bytes that describe them are kept.
import type { Outline } from "./outline";

/** No description of a Huffman table is longer (RFC 8878, section 4.2.1.1). */
const HUFFMAN_BYTES = 128;
/** Nor are the modes and three FSE tables, whose 121 symbols take at most 12 bits each (section 4.1.1). */
const SEQUENCE_TABLES_BYTES = 192;
const REPEAT_MODE = 3;

/** The descriptions of the tables that are in force between two blocks. Each may run on past its end. */
export interface Tables {
  readonly huffman?: Uint8Array;
  /** Up to three sequences sections from their byte of modes on, the oldest first. Later ones replace tables of earlier ones. */
  readonly sections: readonly Uint8Array[];
}

export const NO_TABLES: Tables = { sections: [] };

/** A bit for each of the three tables that a section sets, and does not repeat. */
function tablesSetBy([modes]: Uint8Array): number {
  const bitFor = (shift: number): number => (((modes >> shift) & 3) === REPEAT_MODE ? 0 : 1 << shift);
  return bitFor(6) | bitFor(4) | bitFor(2);
}

/** Those of the sections that set a table which no later one replaces. */
function stillInForce(sections: readonly Uint8Array[]): Uint8Array[] {
  const kept: Uint8Array[] = [];
  for (let i = sections.length - 1, setLater = 0; i >= 0; i--) {
    const set = tablesSetBy(sections[i]);
    if (set & ~setLater) kept.unshift(sections[i]);
    setLater |= set;
  }
  return kept;
}

/** The tables in force after a compressed block, given those before it. They borrow from `block`. */
export function tablesAfter(before: Tables, block: Uint8Array, { huffmanAt, modesAt }: Outline): Tables {
  const view = (at: number, count: number): Uint8Array => block.subarray(at, at + count);
  return {
    huffman: huffmanAt === undefined ? before.huffman : view(huffmanAt, HUFFMAN_BYTES),
    sections:
      modesAt === undefined
        ? before.sections
        : stillInForce([...before.sections, view(modesAt, SEQUENCE_TABLES_BYTES)]),
  };
}

/** The same tables, in bytes of their own. */
export function copyOf({ huffman, sections }: Tables): Tables {
  return { huffman: huffman?.slice(), sections: sections.map((section) => section.slice()) };
}
