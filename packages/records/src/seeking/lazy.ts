// These reads are loaded when they are first used, so that other reads start no later for them.
import type { OpenFile } from "../file/open-file";
import type { LentBatches } from "../framing/lent-batch";
import type { BetweenOptions } from "../options";
import type * as lookup from "./lookup";
import type * as tail from "./tail";

export async function* betweenBatches(file: OpenFile, options: BetweenOptions = {}): LentBatches {
  yield* (await import("./between")).betweenBatches(file, options);
}

export async function* lookupBatches(...given: Parameters<typeof lookup.lookupBatches>): LentBatches {
  yield* (await import("./lookup")).lookupBatches(...given);
}

export async function* tailBatches(...given: Parameters<typeof tail.tailBatches>): LentBatches {
  yield* (await import("./tail")).tailBatches(...given);
}
