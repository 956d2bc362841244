import { checkCount } from "@x/channel/internal";
import { compileGrep } from "@x/grep";
import { encodeUtf8, Text } from "@x/text";
import type { BetweenOptions, ReadOptions } from "../options";
import { Keys } from "./keys";

const DEFAULT_SLACK = 2 ** 20;
/** The options, checked. */
export interface Range {
  readonly from: Uint8Array | undefined;
  readonly to: Uint8Array | undefined;
  readonly slack: number;
  readonly keys: Keys;
}

export function rangeOf({
  from,
  to,
  key,
  slack = DEFAULT_SLACK,
  skip,
  offset,
}: BetweenOptions & ReadOptions): Range {
  if ([from, to].some((bound) => bound !== undefined && typeof bound !== "string"))
    throw new TypeError("from and to must be strings");
  if (skip || offset)
    throw new TypeError("a search by keys takes no skip or offset; headerLines leaves out a header");
  checkCount("slack", slack);
  const [low, high] = [from, to].map((bound) => (bound === undefined ? undefined : encodeUtf8(bound)));
  if (low && high && Text.compare(low, high) > 0)
    throw new RangeError(`the range from "${from}" to "${to}" ends before it starts`);
  return {
    from: low,
    to: high,
    slack,
    keys: new Keys(key === undefined ? undefined : compileGrep(key, { syntax: "extended" })),
  };
}

export const isBelow = (key: Uint8Array, { from }: Range): boolean =>
  from !== undefined && Text.compare(key, from) < 0;
export const isAbove = (key: Uint8Array, { to }: Range): boolean =>
  to !== undefined && Text.compare(key, to) >= 0;
