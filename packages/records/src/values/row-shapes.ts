// Makes an object or an array of the fields of the row that was cut last.
import type { RowOptions } from "../options";
import type { FieldCutter } from "../record-formats/csv/fields";
import type { Columns } from "./columns";

export type Row = Record<string, string> | string[];

export interface RowShape {
  /** For a row that has a field for each column. */
  usual(): Row;
  /** For a row of `count` fields. */
  odd(count: number): Row;
}

const upTo = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

/** `picked` are the indexes of the columns that are wanted; by default all. */
export function arrayShape(cutter: FieldCutter, columns: Columns, picked?: number[]): RowShape {
  const indexes = picked ?? upTo(columns.names.length);
  return {
    usual() {
      const row = new Array<string>(indexes.length);
      for (let i = 0; i < indexes.length; i++) row[i] = cutter.field(indexes[i]);
      return row;
    },
    // A field that is missing must not move the later ones up.
    odd: (count) => (picked ?? upTo(count)).map((index) => (index < count ? cutter.field(index) : "")),
  };
}

export function objectShape(cutter: FieldCutter, columns: Columns, picked?: number[]): RowShape {
  const odd = (fields: number): Row => {
    const present = picked?.filter((index) => index < fields) ?? upTo(fields);
    return Object.fromEntries(present.map((index) => [columns.nameOf(index), cutter.field(index)]));
  };
  const at = picked ?? upTo(columns.names.length);
  // The engine recognises a string that it has given out as a key sooner than an equal one.
  const keys = at.map((index) => Object.keys({ [columns.names[index]]: 0 })[0]);
  // Setting a key such as `__proto__` would not make it the row's own.
  if (keys.some((key) => key in Object.prototype)) return { usual: () => odd(columns.names.length), odd };

  const count = keys.length;
  // A constructor whose lines each set one key is as quick as a literal, and no name has to become code.
  // It is short, so that the engine inlines it.
  function PlainRow(this: Record<string, string>): void {
    if (count > 0) this[keys[0]] = cutter.field(at[0]);
    if (count > 1) this[keys[1]] = cutter.field(at[1]);
    if (count > 2) this[keys[2]] = cutter.field(at[2]);
    if (count > 3) this[keys[3]] = cutter.field(at[3]);
    if (count > 4) setLaterKeys(this);
  }
  function setLaterKeys(row: Record<string, string>): void {
    row[keys[4]] = cutter.field(at[4]);
    if (count > 5) row[keys[5]] = cutter.field(at[5]);
    if (count > 6) row[keys[6]] = cutter.field(at[6]);
    if (count > 7) row[keys[7]] = cutter.field(at[7]);
    if (count > 8) row[keys[8]] = cutter.field(at[8]);
    if (count > 9) row[keys[9]] = cutter.field(at[9]);
    if (count > 10) row[keys[10]] = cutter.field(at[10]);
    if (count > 11) row[keys[11]] = cutter.field(at[11]);
    if (count > 12) row[keys[12]] = cutter.field(at[12]);
    if (count > 13) row[keys[13]] = cutter.field(at[13]);
    if (count > 14) row[keys[14]] = cutter.field(at[14]);
    if (count > 15) row[keys[15]] = cutter.field(at[15]);
    for (let i = 16; i < count; i++) row[keys[i]] = cutter.field(at[i]);
  }
  PlainRow.prototype = Object.prototype;
  return { usual: () => new (PlainRow as unknown as new () => Row)(), odd };
}

/** Rows are objects by default, unless the table has no names. */
export const makesArrays = ({ header, as = header === false ? "array" : "object" }: RowOptions): boolean =>
  as === "array";
