import { type ByteRange, XioError } from "@x/channel";
import { call, checkCount, errorWithRemedy, remedy } from "@x/channel/internal";
import type { Fingerprint } from "../fingerprint";

/** It fixes the fields of a split, what a block is in each format, and where a record boundary lies. */
export const SPLIT_VERSION = 1;
const MOST_SPLITS = 10_000_000;

/** A range of stored bytes of one file. It is plain JSON, and holds neither the location nor a secret. */
export interface Split extends Readonly<ByteRange> {
  /** Of the split's format. Another version gives `ERR_UNSUPPORTED`. */
  readonly version: number;
  /** Reading another file, or this one after a change, gives `ERR_SOURCE_CHANGED`. */
  readonly file: Fingerprint;
}

/** The same range as split number `part`, from 1, of `splits({ count: of })`, without the check of the file. */
export interface SplitPart {
  /** From 1 to `of`. */
  readonly part: number;
  /** How many equal parts the stored bytes are cut into. */
  readonly of: number;
  /** Reads on to the end of this later part. With the value of `of`, that is the end of the file. */
  readonly through?: number;
}

export const isSplitPart = (split: unknown): split is SplitPart => "part" in Object(split);

/** Exactly `count` splits, or splits of `size` stored bytes. */
export type SplitPlan = { count: number } | { size: number };

/** Where part number `index` of `count` ends, rounded up so that the first is never empty. The product can pass 2^53. */
function cut(size: number, index: number, count: number): number {
  return Number((BigInt(size) * BigInt(index) + BigInt(count - 1)) / BigInt(count));
}

export function partRange(size: number, { part, of, through = part }: SplitPart): ByteRange {
  checkCount("the number of splits", of, 1);
  if (!Number.isInteger(part) || part < 1 || part > of) {
    throw new RangeError(`there is no split ${part} of ${of}; they count from 1`);
  }
  if (!Number.isInteger(through) || through < part || through > of) {
    throw new RangeError(`through must be a split from ${part} to ${of}, not ${through}`);
  }
  return { start: cut(size, part - 1, of), end: cut(size, through, of) };
}

export function planRanges(size: number, plan: SplitPlan): ByteRange[] {
  const { count, size: step } = (plan ?? {}) as { count?: number; size?: number };
  if ((count === undefined) === (step === undefined))
    throw new TypeError("splits() takes { count } or { size }");
  checkCount(step === undefined ? "count" : "size", step ?? (count as number), 1);
  const length = count ?? Math.max(1, Math.ceil(size / (step as number)));
  if (length > MOST_SPLITS) throw new RangeError(`${length} splits are too many; the most is ${MOST_SPLITS}`);
  return Array.from({ length }, (_, i) =>
    step === undefined
      ? partRange(size, { part: i + 1, of: length })
      : { start: i * step, end: Math.min(size, (i + 1) * step) },
  );
}

/** Throws unless `split` has the shape of one that this version wrote. */
export function checkSplit(split: Split): void {
  if (typeof split?.version !== "number")
    throw errorWithRemedy(TypeError, "this is not a split", remedy`take one from ${call("splits")}`);
  if (split.version !== SPLIT_VERSION) {
    const message = `the split has format version ${split.version}, and this xio reads version ${SPLIT_VERSION}; upgrade xio, or make the splits again`;
    throw new XioError("ERR_UNSUPPORTED", message);
  }
  if (typeof split.file?.sample !== "string")
    throw new TypeError("the split does not say which file it belongs to");
  checkCount("the split's start", split.start);
  checkCount("the split's end", split.end, split.start);
  checkCount("the size of the split's file", split.file.size, split.end);
}
