import type { Input } from "../../engine/input";
import type { Steps } from "../../engine/steps";
import { FIXED_HEADER, headerSize, LARGEST_MEMBER, memberSize } from "./header";

/** The size that the BGZF member at `offset` of the input's view states; 0 if there is none. */
export function* sizeAhead(input: Input, offset = 0): Steps<number> {
  yield* input.need(offset + FIXED_HEADER);
  yield* input.need(offset + headerSize(input.view, offset));
  return memberSize(input.view, offset);
}

/**
 * Whether member follows member from the input's position on, for over 64 KiB or to the end of the file. BGZF
 * that is packed twice holds whole inner members, but those are cut off where their outer member ends.
 */
function* chainsOn(input: Input): Steps<boolean> {
  for (let offset = 0; ; ) {
    if (offset > 0 && input.position + offset === input.size) return true;
    const size = yield* sizeAhead(input, offset);
    if (size === 0 || offset > LARGEST_MEMBER) return size > 0;
    offset += size;
  }
}

/** The first header in `[from, limit)` from which members chain on for over 64 KiB, or to the end. */
export function* findMember(input: Input, from: number, limit: number): Steps<number | undefined> {
  input.seek(from);
  while (input.position < limit && (yield* input.need(1))) {
    const { view } = input;
    let at = view.indexOf(0x1f);
    while (at >= 0 && at + 1 < view.length && view[at + 1] !== 0x8b) at = view.indexOf(0x1f, at + 1);
    input.skip(at < 0 ? view.length : at);
    if (at < 0) continue;
    if (input.position < limit && (yield* chainsOn(input))) return input.position;
    input.skip(1);
  }
  return undefined;
}
