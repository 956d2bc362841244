import type { ReadOptions } from "../options";

/** The options with which `call` reads the records that it parses. */
export function wholeRecords(call: string, recordFormat: "csv" | "json", options: ReadOptions): ReadOptions {
  if (options.recordFormat !== undefined && options.recordFormat !== recordFormat)
    throw new TypeError(`${call}() reads ${recordFormat}, and takes no other recordFormat`);
  if (options.tooLong === "cut") throw new TypeError(`${call}() can't parse a record that was cut short`);
  return { ...options, recordFormat };
}
