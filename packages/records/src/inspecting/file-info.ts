import type { FormatName } from "@x/codec";
import type { FramingOptions, ProgressOptions } from "../options";

/** How much `info` reads to describe a file. */
export interface InfoOptions extends ProgressOptions, FramingOptions {
  /** Whether to decode the file for its decoded size and blocks. By default only a small file is. */
  scan?: boolean;
}

/** What is known of a file, and what can be done with it without decoding all that comes before. */
export interface FileInfo {
  readonly format: FormatName;
  /** From the byte-order mark, the options, or the look of UTF-16. Otherwise UTF-8, which is not checked. */
  readonly encoding: string;
  /** The record format that the head suggests, if it is not just lines, with the options and names that were found. */
  readonly looksLike?: {
    readonly recordFormat: "csv" | "json" | "fastq";
    readonly separator?: string;
    readonly columns?: string[];
    readonly path?: string;
  };
  /** Stored bytes. Absent for a stream. */
  readonly size?: number;
  /** Absent, like `blocks`, for a compressed file that has no index and was not scanned. */
  readonly decodedSize?: number;
  /** What a block is in this format, in words for people. */
  readonly blockKind: string;
  /** How many blocks hold data. */
  readonly blocks?: number;
  /** The index in use. It has `records` if it counted them as these options do. */
  readonly index?: { readonly name: string; readonly checkpoints: number; readonly records?: number };
  /** Everything works in every file. These are known to need only a small part of it decoded. */
  readonly fast: {
    /** Decoding on several threads. */
    readonly threads: boolean;
    /** A split costs about its share. */
    readonly split: boolean;
    /** `readAt` and ranges of decoded bytes. */
    readonly range: boolean;
    readonly skip: boolean;
    readonly tail: boolean;
    readonly lookup: boolean;
  };
  /** What would make the rest fast, in sentences. */
  readonly advice: string[];
}
