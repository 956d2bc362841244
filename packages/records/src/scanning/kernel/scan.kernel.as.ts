import { PAGES } from "./layout.as";

export { findBrackets, stringState } from "./brackets.as";
export { findBytes, narrowUtf16 } from "./bytes.as";
export { findDelimiters, pending } from "./delimiters.as";
export { BORDERS, ENDS, HITS, INPUT, INPUT_CAPACITY, NEEDLE, STARTS, UTF16 } from "./layout.as";
export { countLineEnds, findLineEnds } from "./line-ends.as";
export { findRowEnds } from "./rows.as";
export { toUtf16 } from "./utf16.as";

memory.grow(PAGES - memory.size());
