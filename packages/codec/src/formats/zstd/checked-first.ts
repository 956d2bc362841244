// A read that stops early, such as a lookup, never comes to the checksum at the end of a frame. So in a file, the bytes of a
// small frame are held back until they are checked. A stream's are not, since its reader may be waiting for them.
import type { XioError } from "@x/channel";
import type { Steps } from "../../engine/steps";
import { Output } from "../../threads/job";
import type { FrameHeader } from "./headers";

/** Twice the size of the frames that xio writes. */
const LARGEST_HELD = 4 * 2 ** 20;

export const isCheckedFirst = ({
  hasChecksum,
  contentSize = Number.POSITIVE_INFINITY,
}: FrameHeader): boolean => hasChecksum && contentSize <= LARGEST_HELD;

/** Holds one reader's frames, one at a time. */
export class FrameHolder {
  readonly #held = new Output();

  /** Gives the pieces of `steps` as one, once they have ended well. Of a frame that is cut off it gives what there is. */
  *hold(steps: Steps, block: number): Steps {
    const held = this.#held;
    held.clear();
    try {
      for (const step of steps) {
        if (typeof step === "object" && "bytes" in step) held.append(step.bytes);
        else yield step;
      }
    } catch (error) {
      if ((error as XioError).code === "ERR_TRUNCATED") yield { bytes: held.bytes, block };
      throw error;
    }
    yield { bytes: held.bytes, block };
  }
}
