// Which names belong to a set, and which were left out.
import type { NameFilters } from "@x/channel";
import { type NameFilter, nameFilter } from "@x/channel/internal";

/** Hidden names beyond so many are only counted. */
export const MOST_NAMES_KEPT = 20;

/** The options `include` and `exclude`, ready for use. */
export interface Choice {
  /** Absent where none is given. */
  readonly patterns: { readonly include?: string[]; readonly exclude?: string[] };
  readonly hasPatterns: boolean;
  readonly filter: NameFilter;
  /** For the members of an archive that `include` names as a whole. */
  readonly withoutInclude: NameFilter;
}

export async function choiceOf({ include, exclude }: NameFilters): Promise<Choice> {
  const [filter, withoutInclude] = [await nameFilter({ include, exclude }), await nameFilter({ exclude })];
  const given = Object.entries({ include, exclude }).map(
    ([key, value]) => [key, [value ?? []].flat()] as const,
  );
  const patterns = Object.fromEntries(given.filter(([, list]) => list.length > 0));
  return { patterns, hasPatterns: Object.keys(patterns).length > 0, filter, withoutInclude };
}

/** The hidden names that were met. */
export class LeftOut {
  count = 0;
  readonly names: string[] = [];

  add(name: string): void {
    if (this.count++ < MOST_NAMES_KEPT) this.names.push(name);
  }
}

/** For a location in which there is nothing to read. */
export function noFileError({ hasPatterns }: Choice, leftOut: LeftOut): Error {
  const { count, names } = leftOut;
  const hidden =
    count === 1 ? `${names[0]} is hidden, and` : `${count} hidden names, such as ${names[0]}, are`;
  const reason = count > 0 ? ` (${hidden} left out)` : "";
  const problem = hasPatterns ? "no file matches the patterns" : "no file is found";
  return Object.assign(new Error(problem + reason), { code: "ENOENT" });
}
