// Buffers that a closed reader leaves for the next. The first touch of fresh memory costs more than
// decoding into it, which would weigh on every split, lookup and small file.

const MOST_BUFFERS = 8;
const LARGEST_BUFFER = 1.5 * 2 ** 20;

/** The smallest first. */
const shelf: ArrayBuffer[] = [];

/** The largest buffer on the shelf, if it has `size` bytes. It holds an earlier reader's data. */
export function takeBuffer(size: number): ArrayBuffer | undefined {
  return shelf.length > 0 && shelf[shelf.length - 1].byteLength >= size ? shelf.pop() : undefined;
}

/** Gives away buffers that nothing reads or writes any more. */
export function shelveBuffers(buffers: ArrayBuffer[]): void {
  shelf.push(...buffers.filter(({ byteLength }) => byteLength <= LARGEST_BUFFER));
  shelf.sort((a, b) => a.byteLength - b.byteLength).splice(0, shelf.length - MOST_BUFFERS);
}
