// The three FSE tables of a sequences section (RFC 8878, section 3.1.1.3.2.1).
import {
  accuracy,
  buildConstantTable,
  buildTable,
  defineSymbol,
  ENTRY_BYTES,
  EXTRA_BITS,
  readTable,
} from "./fse.as";
import { LITERAL_LENGTH_TABLE, MATCH_LENGTH_TABLE, OFFSET_TABLE, PREDEFINED_TABLES } from "./layout.as";
import { NO_LITERALS } from "./repeats.as";
import { Status } from "./status.as";

enum Mode {
  Predefined = 0,
  Run = 1,
  Described = 2,
  Repeat = 3,
}

/** One of the three kinds of code, and the table that is in use for it. */
@unmanaged
export class Code {
  /** 0 until a block of this frame sets it. */
  table: usize;
  log: u32;
  alphabet: usize;
  symbols: u32;
  ownTable: usize;
  mostLog: u32;
  predefinedTable: usize;
  predefinedLog: u32;
}

export const literalLengths = changetype<Code>(memory.data(32));
export const offsets = changetype<Code>(memory.data(32));
export const matchLengths = changetype<Code>(memory.data(32));

// Section 3.1.1.3.2.1.1: the extra bits of the length codes that have any.
const LITERAL_EXTRA = memory.data<u8>([1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]);
const MATCH_EXTRA = memory.data<u8>([1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]);

// Section 3.1.1.3.2.2.
const LITERAL_COUNTS = memory.data<i16>([
  4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 1, 1, 1, -1, -1, -1,
  -1,
]);
const MATCH_COUNTS = memory.data<i16>([
  1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
  1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1,
]);
const OFFSET_COUNTS = memory.data<i16>([
  1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1,
]);

/** The address in the input just after the tables. */
export let tablesEnd: usize = 0;

function describe(code: Code, alphabet: usize, symbols: u32, ownTable: usize, mostLog: u32): void {
  code.alphabet = alphabet;
  code.symbols = symbols;
  code.ownTable = ownTable;
  code.mostLog = mostLog;
}

function defineLengths(code: Code, least: u32, plainSymbols: u32, extras: usize): void {
  for (let symbol: u32 = 0, base = least; symbol < code.symbols; symbol++) {
    const bits: u32 = symbol < plainSymbols ? 0 : load<u8>(extras + symbol - plainSymbols);
    defineSymbol(code.alphabet, symbol, base, bits, base === 0 ? NO_LITERALS : 0);
    base += 1 << bits;
  }
}

function predefine(code: Code, slot: usize, counts: usize, symbols: u32, log: u32): void {
  code.predefinedTable = PREDEFINED_TABLES + slot * 64 * ENTRY_BYTES;
  code.predefinedLog = log;
  buildTable(code.predefinedTable, code.alphabet, counts, symbols, log);
}

export function prepareCodes(): void {
  describe(literalLengths, memory.data(36 * 8), 36, LITERAL_LENGTH_TABLE, 9);
  describe(matchLengths, memory.data(53 * 8), 53, MATCH_LENGTH_TABLE, 9);
  describe(offsets, memory.data(32 * 8), 32, OFFSET_TABLE, 8);
  defineLengths(literalLengths, 0, 16, LITERAL_EXTRA);
  defineLengths(matchLengths, 3, 32, MATCH_EXTRA);
  for (let bits: u32 = 0; bits < offsets.symbols; bits++)
    defineSymbol(offsets.alphabet, bits, 1 << bits, bits, 0);
  predefine(literalLengths, 0, LITERAL_COUNTS, 36, 6);
  predefine(matchLengths, 1, MATCH_COUNTS, 53, 6);
  predefine(offsets, 2, OFFSET_COUNTS, 29, 5);
}

export function forgetSequenceTables(): void {
  literalLengths.table = 0;
  offsets.table = 0;
  matchLengths.table = 0;
}

function chooseTable(code: Code, mode: Mode, end: usize): Status {
  if (mode === Mode.Repeat) return code.table === 0 ? Status.MissingTable : Status.Ok;
  if (mode === Mode.Predefined) {
    code.table = code.predefinedTable;
    code.log = code.predefinedLog;
    return Status.Ok;
  }
  // A table that turns out to be invalid can't be repeated.
  code.table = 0;
  if (mode === Mode.Run) {
    const symbol = <u32>load<u8>(tablesEnd++);
    if (tablesEnd > end || symbol >= code.symbols) return Status.BadSequenceTable;
    buildConstantTable(code.ownTable, code.alphabet, symbol);
    code.log = 0;
  } else {
    tablesEnd = readTable(tablesEnd, end, code.ownTable, code.alphabet, code.symbols, code.mostLog);
    if (tablesEnd === 0) return Status.BadSequenceTable;
    code.log = accuracy;
  }
  code.table = code.ownTable;
  return Status.Ok;
}

/** Reads the byte of modes at `at`, and the tables after it. */
export function readSequenceTables(at: usize, end: usize): Status {
  const modes = <i32>load<u8>(at);
  if (at >= end || (modes & 3) !== 0) return Status.BadSequences;
  tablesEnd = at + 1;
  let status = chooseTable(literalLengths, modes >> 6, end);
  if (status === Status.Ok) status = chooseTable(offsets, (modes >> 4) & 3, end);
  if (status === Status.Ok) status = chooseTable(matchLengths, (modes >> 2) & 3, end);
  return status;
}

/** Like `readSequenceTables`, but passes over the tables that are repeated, even if there are none to repeat. */
export function restoreSequenceTables(at: usize, end: usize): void {
  const modes = <i32>load<u8>(at);
  tablesEnd = at + 1;
  if (chooseTable(literalLengths, modes >> 6, end) === Status.BadSequenceTable) return;
  if (chooseTable(offsets, (modes >> 4) & 3, end) === Status.BadSequenceTable) return;
  chooseTable(matchLengths, (modes >> 2) & 3, end);
}

/** Whether the table of offsets that is in use can give `code`, which is also its number of extra bits. */
export function hasOffsetCode(code: u32): bool {
  for (let state: u32 = 0; state < (<u32>1) << offsets.log; state++) {
    if (load<u8>(offsets.table + state * ENTRY_BYTES, EXTRA_BITS) === code) return true;
  }
  return false;
}
