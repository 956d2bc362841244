// The forms in which the reads of a file or a set are handed out.
import type { LentBatches } from "../framing/lent-batch";
import type { RecordBatch } from "../framing/record-batch";
import { batchStrings } from "../framing/strings";
import { OneByOne } from "./one-by-one";
import type { Pieces } from "./pieces";

/** Items one at a time, or many for each await, which is faster. */
export interface Batched<T> extends AsyncIterable<T> {
  /** No batch is empty. */
  batches(): AsyncIterable<T[]>;
}

/** An iterable that starts anew each time. */
export const iterable = <T>(start: () => AsyncIterator<T>): AsyncIterable<T> => ({
  [Symbol.asyncIterator]: start,
});

export const oneByOne = <T>(
  start: () => AsyncGenerator<T[], void, void>,
  signal: AbortSignal | undefined,
): AsyncIterable<T> => iterable(() => new OneByOne(start(), signal));

export const batched = <T>(
  start: () => AsyncGenerator<T[], void, void>,
  signal: AbortSignal | undefined,
): Batched<T> => ({ ...oneByOne(start, signal), batches: () => iterable(start) });

export async function* stringBatches(batches: LentBatches): AsyncGenerator<string[], void, void> {
  for await (const batch of batches) for (const strings of batchStrings(batch)) yield strings;
}

export async function allStrings(batches: LentBatches): Promise<string[]> {
  const all: string[][] = [];
  for await (const strings of stringBatches(batches)) all.push(strings);
  return all.flat();
}

export async function* recordBatches(batches: LentBatches): AsyncGenerator<RecordBatch, void, void> {
  const { toRecordBatch } = await import("../framing/record-batch");
  for await (const batch of batches) yield toRecordBatch(batch);
}

export async function* copies(pieces: Pieces): AsyncGenerator<Uint8Array, void, void> {
  for await (const { bytes } of pieces) yield new Uint8Array(bytes);
}
