// What the page and its reader say to each other. The reader runs in the command, or else in a worker of the page.
import type { FileInfo, Progress } from "@x/records";

export const PAGE_RECORDS = 100;
export const SHOWN_CHARACTERS = 2000;
export const MOST_HITS = 200;
export const MOST_FILES = 500;

export type RecordFormatName = "lines" | "csv" | "json" | "fastq";

/** How a file is to be shown. What is absent is taken from the command's flags, or else from the file. */
export interface View {
  readonly recordFormat?: RecordFormatName;
  readonly encoding?: string;
  readonly separator?: string;
  readonly header?: boolean;
  readonly path?: string;
}

/** A file that is open, and the view of it that was settled. */
export interface Shown {
  readonly name: string;
  readonly info: FileInfo;
  readonly view: View & { readonly recordFormat: RecordFormatName };
  /** What one record is called: a line, a row, and so on. */
  readonly noun: string;
  /** The names of a table's columns. */
  readonly columns?: string[];
}

/** A record: `skip` records after the start of a part, or before it if negative. Part 1 starts the file. */
export interface Place {
  readonly part: number | "end";
  readonly skip: number;
  /** The `skip` at which the jump landed, which records outside part 1 are counted from. 0 by default. */
  readonly landing?: number;
}

/** A record as it is shown. */
export interface Entry {
  /** The record's number, or its distance from a jump or from the end. */
  readonly label: string;
  /** Its text, or the fields of a table's row. */
  readonly content: string | string[];
  /** Says where it was cut, if it was. */
  readonly cut?: string;
}

export interface Hit extends Entry {
  /** How many records come before it. */
  readonly skip: number;
}

export interface Page {
  readonly place: Place;
  readonly entries: Entry[];
  readonly hasNext: boolean;
  /** About how far into the file it lies, from 0 to 1. */
  readonly fraction: number;
  /** What kept the records after these from being read. */
  readonly fault?: string;
}

export interface Query {
  readonly pattern: string;
  readonly ignoreCase: boolean;
  readonly syntax: "literal" | "extended";
  readonly skip: number;
}

/** A file of a set. It can be picked by its `key` until the set is listed again. */
export interface ListedFile {
  readonly key: number;
  readonly name: string;
  readonly size: number | undefined;
}

/** What a user has dropped, chosen or pasted. */
export type PageLocation = File[] | string;

export type Command =
  /** The command's reader has its one input, and never looks at `location`. */
  | { type: "open"; location?: PageLocation }
  /** Lists the files of a set whose names hold `filter`, but for the first `skip` of them. */
  | { type: "list"; filter: string; skip: number }
  | { type: "pick"; key: number }
  | { type: "view"; view: View }
  | { type: "page"; place: Place }
  | { type: "jump"; fraction: number }
  | { type: "tail" }
  | { type: "search"; query: Query }
  | { type: "cancel" };

export type Ending = { type: "done" } | { type: "cancelled" } | { type: "failed"; message: string };

export type Report =
  | { type: "set"; name: string }
  | { type: "file"; file: ListedFile }
  | { type: "shown"; shown: Shown }
  | { type: "page"; page: Page }
  | { type: "hits"; hits: Hit[] }
  | { type: "progress"; progress: Progress }
  | { type: "warning"; message: string }
  | Ending;

/** Each command stops the one before it. A report carries the id of its command. */
export type Sent<T> = T & { readonly id: number };
