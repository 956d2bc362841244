// What `@x/records` needs of a decoded file to find split boundaries and to search. It is not public API.
import type { PieceReader, WaitOptions } from "@x/channel";
import type { BlocksOptions, DecodedFile, DecodedFileOptions, DecodedPiece, Reach } from "./contract";

export interface InternalFileOptions extends DecodedFileOptions {
  /** Lets a read from the start, which checkpoints only make faster, go on without them if they can't be had. */
  checkpointsAreOptional?: boolean;
  /** Whether small reads far apart are costly. By default the source says so, but a cache in front of it does not. */
  remote?: boolean;
}

export interface BlockRead extends BlocksOptions {
  /** Cuts the pieces, as `limitByDelimiter` does. The read is complete when the result ends. */
  trim?: (pieces: PieceReader) => PieceReader;
}

export interface InternalFile extends DecodedFile {
  blocks(options?: BlockRead): AsyncGenerator<DecodedPiece, void, void>;
  /** How a split is reached. It is the `split` of `costs`, without the work that the rest of those take. */
  reach(options?: WaitOptions): Promise<Reach>;
  /** The stored position, at or before `position`, that a jump to `position` would in fact decode from. */
  jumpTarget(position: number): Promise<number>;
}
