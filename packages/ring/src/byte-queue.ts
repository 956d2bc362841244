const FIRST_CAPACITY = 1024;

/**
 * What xio's readers need of a `ByteRing` that grows, under the same names. A bundler can't drop a class's unused
 * methods, and a whole ring would be a sixth of what a page loads to read lines, and again in each thread's script.
 * Readers always want their bytes in one piece, so it moves them to the front where a ring would wrap round.
 */
export class ByteQueue {
  #storage = new Uint8Array(0);
  #start = 0;
  #end = 0;

  get length(): number {
    return this.#end - this.#start;
  }

  writeAll(bytes: Uint8Array): void {
    if (this.#end + bytes.length > this.#storage.length) this.#makeRoom(bytes.length);
    this.#storage.set(bytes, this.#end);
    this.#end += bytes.length;
  }

  /** Lends all its bytes, until the next write. */
  contiguous(): Uint8Array {
    return this.#storage.subarray(this.#start, this.#end);
  }

  /** Drops the first `count` bytes, or as many as there are. */
  skip(count: number): void {
    if (count < this.length) this.#start += count;
    else this.clear();
  }

  clear(): void {
    this.#start = 0;
    this.#end = 0;
  }

  #makeRoom(count: number): void {
    const kept = this.contiguous();
    let capacity = this.#storage.length || FIRST_CAPACITY;
    while (capacity < kept.length + count) capacity *= 2;
    if (capacity > this.#storage.length) {
      this.#storage = new Uint8Array(capacity);
      this.#storage.set(kept);
    } else this.#storage.copyWithin(0, this.#start, this.#end);
    this.#start = 0;
    this.#end = kept.length;
  }
}
