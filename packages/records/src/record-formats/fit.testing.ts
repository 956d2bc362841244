import type { Fitting } from "./head";

/** What a format is fitted with, for data that is all in memory. */
export function fittingFor(bytes: Uint8Array, { comment }: { comment?: string } = {}): Fitting {
  const whole = { bytes, isLast: true };
  return {
    head: { first: async () => whole, until: async (_, judge) => judge(whole) as never },
    headerLines: 0,
    comment: comment === undefined ? undefined : new TextEncoder().encode(comment),
    name: undefined,
    canSeek: true,
  };
}
