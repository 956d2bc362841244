// Finds where a range of keys starts in a file that can jump, and probes the file's order on the way.
import { Text } from "@x/text";
import type { OpenFile } from "../file/open-file";
import type { LentBatches } from "../framing/lent-batch";
import type { BetweenOptions } from "../options";
import { passageBatches } from "../reading/batches";
import { decodingFor } from "../reading/pieces";
import { headerRecordsFrom, splitPassage } from "../reading/split-passage";
import type { Dialect } from "../text/dialect";
import { isAbove, isBelow, type Range } from "./key-range";
import { OrderCheck, type Sample, unsortedError } from "./keys";
import { tailBatches } from "./tail";

const PROBED_PARTS = 8;
const NEAREST_PROBE = 32 * 1024;
/** The end is probed in its last records, and in more of them if those have no key. */
const LAST_RECORDS = [16, 1024, 65536];
/** The search stops at this many stored bytes: reading through them costs no more than one more step. */
export const SHORT_STRETCH: number = 512 * 1024;
/** A probe gives up after so many batches without a key. */
const MOST_PROBED_BATCHES = 16;

/** Equal parts, and halving distances from each end, where a short log that was joined to a long one would lie. */
function placesToProbe(size: number): number[] {
  const places = Array.from({ length: PROBED_PARTS }, (_, i) => (size * i) / PROBED_PARTS);
  for (let distance = size / PROBED_PARTS / 2; distance > NEAREST_PROBE; distance /= 2)
    places.push(distance, size - distance);
  return places.map(Math.floor);
}

/** One search of one file. The positions of its samples are stored ones. */
export class RangeFinder {
  readonly #file: OpenFile;
  readonly #range: Range;
  readonly #dialect: Dialect;
  readonly #options: BetweenOptions;
  readonly #size: number;
  readonly #samples: Sample[] = [];
  /** A probe reads from the next block on, so it may lie this much after its position. */
  #blockBytes = 0;

  constructor(file: OpenFile, range: Range, dialect: Dialect, options: BetweenOptions) {
    this.#file = file;
    this.#range = range;
    this.#dialect = dialect;
    this.#options = { ...options, onProgress: undefined, limit: undefined };
    this.#size = file.decoded.storedSize as number;
  }

  async batches(
    start: number,
    end: number,
    options: BetweenOptions,
    takes: "some" | "little",
  ): Promise<LentBatches> {
    const firstWanted = await headerRecordsFrom(this.#file, start, this.#dialect, options);
    return passageBatches(
      await splitPassage(this.#file, { start, end }, this.#dialect, {
        ...decodingFor(options),
        takes,
        firstWanted,
      }),
    );
  }

  /** A stored position at least the slack before the range. It throws if the probes show disorder. */
  async findStart(): Promise<number> {
    const { decoded } = this.#file;
    const [range, samples] = [this.#range, this.#samples];
    this.#blockBytes = (await decoded.costs(this.#options)).bytesPerJump;
    const places = await Promise.all(placesToProbe(this.#size).map((place) => decoded.jumpTarget(place)));
    for (const position of new Set(places.sort((a, b) => a - b))) await this.#probe(position);
    await this.#probeEnd();

    let high = samples.find(({ key }) => !isBelow(key, range))?.position ?? this.#size;
    let low = samples.filter(({ position }) => position < high).at(-1)?.position ?? 0;
    while (high - low > SHORT_STRETCH) {
      const middle = await decoded.jumpTarget(low + Math.floor((high - low) / 2));
      if (middle <= low) break;
      const key = await this.#probe(middle);
      if (key && isBelow(key, range)) low = middle;
      else high = middle;
    }
    await this.#checkOrder();
    return decoded.jumpTarget(Math.max(0, low - range.slack));
  }

  /** For a read that has stopped at this stored position, since it had been past the range for longer than the slack. */
  checkNoneAfter(position: number): void {
    const { to } = this.#range;
    const late = this.#samples.find(
      (sample) => sample.position > position && !isAbove(sample.key, this.#range),
    );
    if (late && to) throw unsortedError(to, late.key);
  }

  async #probe(position: number): Promise<Uint8Array | undefined> {
    let left = MOST_PROBED_BATCHES;
    for await (const batch of await this.batches(position, this.#size, this.#options, "little")) {
      const key = this.#range.keys.sample(batch, "first");
      if (key) this.#samples.push({ key, position });
      if (key || --left === 0) return key;
    }
    return undefined;
  }

  async #probeEnd(): Promise<void> {
    for (const count of LAST_RECORDS) {
      let key: Uint8Array | undefined;
      for await (const batch of tailBatches(this.#file, count, this.#options))
        key = this.#range.keys.sample(batch, "last") ?? key;
      if (key) return void this.#samples.push({ key, position: this.#size });
    }
  }

  async #checkOrder(): Promise<void> {
    const far = new OrderCheck(this.#range.slack + this.#blockBytes);
    const samples = this.#samples.sort((a, b) => a.position - b.position);
    for (const sample of samples) far.add(sample);
    if (!this.#file.decoded.isCompressed) return;
    // Probes that are close in stored bytes may be far apart once decoded, and only reading between them tells.
    // Large blocks keep probes away from the ends, so those stretches are read too.
    for (let i = 1; i < samples.length; i++) {
      const [before, after] = [samples[i - 1], samples[i]];
      const isAtEnd =
        (i === 1 || i === samples.length - 1) && after.position - before.position > 4 * NEAREST_PROBE;
      if (isAtEnd || Text.compare(before.key, after.key) > 0)
        await this.#checkStretch(before.position, after.position);
    }
  }

  async #checkStretch(start: number, end: number): Promise<void> {
    const { keys, slack } = this.#range;
    const order = new OrderCheck(slack);
    const upTo = Math.min(this.#size, end + this.#blockBytes);
    for await (const batch of await this.batches(start, upTo, this.#options, "some")) {
      const key = keys.sample(batch, "last");
      if (key) order.add({ key, position: batch.offset + batch.ends[batch.ends.length - 1] });
    }
  }
}
