// The options that say which files make up an input.
import { showLocation } from "../output/wording";
import type { Flags, FlagTable } from "./flags";
import { readList } from "./lists";

export const SET_FLAGS: FlagTable = {
  include: { value: "GLOB", help: "of a folder, prefix or archive, read only such files; may be repeated" },
  exclude: { value: "GLOB", help: "leave such files out; may be repeated" },
  together: { help: "read all FILEs as one set" },
  "files-from": { value: "LIST", help: "read the FILEs in LIST, one a line or ended by NUL, as one set" },
};

/** One input of the command line: an operand, or several that are read as one set. */
export type Operand = string | string[];

/** A pattern such as logs/* takes in the indexes too. */
export const isIndexName = (operand: Operand, flags: Flags): boolean =>
  typeof operand === "string" && operand.endsWith(".xioi") && !flags.has("format");

export async function operandsOf(files: string[], flags: Flags): Promise<Operand[]> {
  if (!flags.has("files-from")) return flags.has("together") && files.length > 1 ? [files] : files;
  const listed = await Promise.all(
    flags.all("files-from").map((list) => readList(list, flags, { mayEndInNul: true })),
  );
  return [[...files, ...listed.flat().filter(Boolean)]];
}

/** What messages call an input as a whole. */
export function nameOfOperand(operand: Operand, flags: Flags): string {
  if (typeof operand === "string") return showLocation(operand);
  return (
    flags.get("files-from", showLocation) ?? `${showLocation(operand[0])} and ${operand.length - 1} more`
  );
}
