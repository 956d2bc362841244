// The reads that `lines` has no need of are loaded when they are first used, so that a page fetches less.
import type { Sink } from "@x/channel";
import type { OpenFile } from "../file/open-file";
import type { BytesOptions, ReadOptions } from "../options";
import { readBatches } from "./batches";
import type { Pieces } from "./pieces";

type Writable = Pick<Sink, "write">;

export async function* readBytes(file: OpenFile, options: BytesOptions): Pieces {
  yield* (await import("./bytes")).readBytes(file, options);
}

export async function writeBytes(file: OpenFile, sink: Writable, options: BytesOptions): Promise<number> {
  return (await import("./write-lines")).writePieces(readBytes(file, options), sink);
}

export async function writeLines(file: OpenFile, sink: Writable, options: ReadOptions): Promise<number> {
  const lines = await import("./write-lines");
  return lines.writeLines(lines.linesOfBatches(readBatches(file, options)), sink);
}

export async function readHeader(file: OpenFile, options: ReadOptions): Promise<string[]> {
  return (await import("./header")).readHeader(file, options);
}
