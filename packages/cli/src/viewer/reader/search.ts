import type { ProgressOptions } from "@x/records";
import { type Hit, MOST_HITS, type Query, SHOWN_CHARACTERS } from "../messages";
import { asText, labelOf } from "./entry";
import type { Settled } from "./settle-view";

/** A search sees whole records, and stops with an error at one longer than this. */
const SEARCHED_BYTES = 64 * 2 ** 20;

/** One round of matching records, each as it is stored, since that is the text which matched. */
export async function* search(
  { file, options, layout }: Settled,
  { pattern, ignoreCase, syntax, skip }: Query,
  watch: ProgressOptions,
): AsyncGenerator<Hit[]> {
  const { maxRecordBytes = SEARCHED_BYTES } = options;
  const all = { ...options, ...watch, ignoreCase, syntax, skip, limit: MOST_HITS, maxRecordBytes };
  for await (const matches of file.matches(pattern, all)) {
    yield matches.map(({ line, number }) => {
      const place = { part: 1, skip: number - 1 - layout.headerRecords };
      return { ...asText(line, SHOWN_CHARACTERS), label: labelOf(place, layout), skip: place.skip };
    });
  }
}
