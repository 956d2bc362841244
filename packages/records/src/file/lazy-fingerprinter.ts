import type { Fingerprinter } from "../fingerprint";

export type LazyFingerprinter = Pick<Fingerprinter, "make" | "compare">;

/** Only splits and indexes need a fingerprint, so its code is loaded when one is first asked for. */
export function lazyFingerprinter(...given: ConstructorParameters<typeof Fingerprinter>): LazyFingerprinter {
  let loading: Promise<Fingerprinter> | undefined;
  const load = (): Promise<Fingerprinter> =>
    (loading ??= import("../fingerprint").then(({ Fingerprinter }) => new Fingerprinter(...given)));
  return {
    make: async (options) => (await load()).make(options),
    compare: async (other, options) => (await load()).compare(other, options),
  };
}
