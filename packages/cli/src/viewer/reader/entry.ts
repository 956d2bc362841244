// A record as the page shows it: labelled, cut to a size that a page can hold, and in a table cut into fields.
import type { RecordOptions } from "@x/records";
import type { RecordLayout } from "@x/records/internal";
import { type Entry, type Place, SHOWN_CHARACTERS } from "../messages";

export const MOST_COLUMNS = 500;
/** Rows, values and reads are often longer than any line that is worth reading. */
const STRUCTURED_CHARACTERS = 20_000;

export const charactersShown = ({ recordFormat }: RecordOptions): number =>
  recordFormat === "lines" ? SHOWN_CHARACTERS : STRUCTURED_CHARACTERS;

const counted = (count: number): string => count.toLocaleString("en");

export function labelOf({ part, skip, landing = 0 }: Place, { headerRecords }: RecordLayout): string {
  if (part === 1) return counted(headerRecords + skip + 1);
  return skip < landing ? `−${counted(landing - skip)}` : `+${counted(skip - landing + 1)}`;
}

export function asText(record: string, most: number): Omit<Entry, "label"> {
  if (record.length <= most) return { content: record };
  const content = record.slice(0, most).replace(/[\ud800-\udbff]$/, "");
  return { content, cut: `Cut after ${counted(most)} characters` };
}

export function asContent(
  record: string,
  options: RecordOptions,
  { table }: RecordLayout,
): Omit<Entry, "label"> {
  const text = asText(record, charactersShown(options));
  if (!table) return text;
  const fields = table.fieldsOf(text.content as string);
  if (fields.length <= MOST_COLUMNS) return { ...text, content: fields };
  return { content: fields.slice(0, MOST_COLUMNS), cut: `Cut after ${MOST_COLUMNS} columns` };
}
