import type { Checkpoint } from "../engine/decoder";

/** Where a block lies in the stored and in the decoded bytes. */
export type Place = Omit<Checkpoint, "state">;

export const FILE_START: Place = { block: 0, decoded: 0 };
