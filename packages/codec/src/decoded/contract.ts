import type { BlockPiece, ByteRange, Channel, Source, WaitOptions } from "@x/channel";
import type { Checkpoint } from "../engine/decoder";
import type { FormatName } from "../formats/table";

/** The checkpoints that `scan` gave for a file, wherever they are kept. They are numbered from 0, in order. */
export interface CheckpointStore {
  /** The number of checkpoints. */
  readonly length: number;
  /** The decoded size of the whole file. */
  readonly decodedSize: number;
  /** How many of the file's blocks hold data. */
  readonly blocks: number;
  /** Where one checkpoint lies. It is called often, so it should not fetch the state. */
  placeOf(number: number): Promise<Omit<Checkpoint, "state">>;
  /** That checkpoint and each later one. */
  from(number: number): AsyncIterable<Checkpoint>;
  /** The error to throw for data that does not decode as the checkpoints say. By default it is `cause`. */
  mismatch?(cause: Error): Error;
}

/** How a decoded file is opened. `signal` covers the opening alone. */
export interface DecodedFileOptions extends WaitOptions {
  /** Found from the first bytes and the name by default. */
  format?: FormatName;
  /** For the formats that only an extension shows. By default the source's. */
  name?: string;
  /** Threads that decode: all cores by default. Small files start none. */
  threads?: number;
  /** Whether foreign bytes after the last stream are an error, as they are by default. */
  trailing?: "error" | "ignore";
  /** Gives the file's checkpoints, if it has any. It is called once, when they are first of use. */
  checkpoints?: () => Promise<CheckpointStore | undefined>;
  /** For a channel: its stored size, if that is known. */
  storedSize?: number;
  /** For a channel: gives another from the first byte. Without it, a channel can be read only once. */
  reopen?: () => Promise<Channel>;
}

/** How far a read has come. */
export interface DecodingProgress {
  /** Stored bytes done. */
  readonly stored: number;
  /** The stored bytes from the read's start to its end, if that is known. */
  readonly total: number | undefined;
  /** Decoded bytes so far. */
  readonly decoded: number;
}

/** Options of any read of a decoded file. */
export interface DecodingOptions extends WaitOptions {
  /** Called about once a piece, and at the end. */
  onProgress?: (progress: DecodingProgress) => void;
  /**
   * How much of the read the caller means to take. With `all`, the default, a large read starts its threads at
   * once, and with `some` only after the first blocks. With `little`, nothing is read before it is asked for.
   */
  takes?: "all" | "some" | "little";
}

/** What a complete read has shown. */
export interface Checks {
  /** How much of the data was covered by checksums. */
  readonly checksums: "all" | "some" | "none";
  /** Signs of damage that do not stop a read, such as a missing BGZF end marker. */
  readonly warnings: string[];
}

/** A read by stored positions. */
export interface BlocksOptions extends DecodingOptions {
  /** Starts at the first block that starts in or after this stored byte. Over 0 it needs a source. */
  start?: number;
  /**
   * Where a split ends. The first block in or after it begins a piece. Reading goes on past it, without reading
   * ahead, and fails with `ERR_CORRUPT` unless it arrives at the block where a read from `end` would start.
   */
  end?: number;
  /** Called when the read is complete. */
  onChecked?: (checks: Checks) => void;
}

/** Decoded bytes that start in `block`. They may run on into later blocks. */
export interface DecodedPiece extends BlockPiece {
  /** These bytes and all before them were decoded from stored bytes before this position. */
  readonly storedUpTo: number;
}

/** Decoded bytes of one block. */
export interface ScannedPiece extends BlockPiece {
  /** Set on the first piece of a block that was chosen as a checkpoint. */
  readonly checkpoint?: Checkpoint;
}

/**
 * How a read gets to where it starts: `jump` at the cost of about one block or the span between two
 * checkpoints, `walk` by reading all the headers before it, `decode` by decoding everything before it.
 */
export type Reach = "jump" | "walk" | "decode";

/** What it costs to read a part of a file, or to read it on several threads. */
export interface FileCosts {
  /** How a stored position is reached, as for a split. */
  readonly split: Reach;
  /** How a decoded offset is reached, as for a range. A jump needs checkpoints, or a zstd file's seek table. */
  readonly range: Reach;
  /**
   * How finely the places where a read can start divide the file: `fine` into parts that are small for its
   * size, `coarse` into a few large ones, `whole` not at all. Many formats don't show it without a scan.
   */
  readonly grain: "fine" | "coarse" | "whole" | "unknown";
  /** Whether most of the file decodes on several threads, as far as its blocks are known. */
  readonly usesThreads: boolean;
  /** About how many stored bytes a jump reads in vain. */
  readonly bytesPerJump: number;
  /** Known for a plain file, from checkpoints, or after a complete scan. */
  readonly decodedSize?: number;
  /** How many blocks hold data. It is known when `decodedSize` is. */
  readonly blocks?: number;
}

/**
 * Stored bytes of one format, seen as the data that they decode to. Any number of reads may run at once. Each
 * lends its pieces until the next is asked for, gives all that came before a fault before it throws, and frees
 * what it holds when its loop is left. Without stored checkpoints it remembers some as reads pass, in at most 8 MiB.
 * Checkpoints make a read faster, never different.
 */
export interface DecodedFile extends AsyncDisposable {
  /** The format that was found or named. */
  readonly format: FormatName;
  /** False for plain bytes, whose stored and decoded positions are the same. */
  readonly isCompressed: boolean;
  /** What a block is in this format, in words for people. */
  readonly blockKind: string;
  /** Undefined for a channel of unknown size. */
  readonly storedSize: number | undefined;
  /** False for a channel, which can only be read from its start. */
  readonly canSeek: boolean;

  /** The decoded bytes from a block on; by default all of them. */
  blocks(options?: BlocksOptions): AsyncGenerator<DecodedPiece, void, void>;
  /** The decoded bytes of a range of decoded offsets, or as many of them as there are. */
  range(range: Partial<ByteRange>, options?: DecodingOptions): AsyncGenerator<BlockPiece, void, void>;
  /** All the decoded bytes, block by block, and on request with checkpoints. Afterwards `costs` are exact. */
  scan(options?: DecodingOptions & { makeCheckpoints?: boolean }): AsyncGenerator<ScannedPiece, void, void>;
  /** The first `length` decoded bytes; fewer if the data ends or is damaged before. It needs a source. */
  head(length: number, options?: WaitOptions): Promise<Uint8Array>;
  /** Fills `into` from a decoded offset. The count is short only at the end. It needs a source. */
  readAt(into: Uint8Array, position: number, options?: WaitOptions): Promise<number>;
  /** The decoded data as a source, while this file is open. Finding its size may take a pass over the file. */
  source(options?: DecodingOptions): Promise<Source>;

  /** What reads cost, found without decoding. With `walk`, it may walk some headers to tell the grain. */
  costs(options?: WaitOptions & { walk?: boolean }): Promise<FileCosts>;

  /** Stops every read, and closes the source or channel. Later calls give `ERR_CLOSED`. */
  close(): Promise<void>;
}
