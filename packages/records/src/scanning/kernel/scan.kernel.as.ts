import { PAGES } from "./layout.as";

export { findDelimiters, pending } from "./delimiters.as";
export { BORDERS, ENDS, INPUT, INPUT_CAPACITY, NEEDLE, STARTS, UTF16 } from "./layout.as";
export { countLineEnds, findLineEnds } from "./line-ends.as";
export { toUtf16 } from "./utf16.as";

memory.grow(PAGES - memory.size());
