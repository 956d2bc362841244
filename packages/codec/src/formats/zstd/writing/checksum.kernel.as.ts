// A frame's checksum, which the library's build has no way to ask for.
export { addToHash, checksum, resetHash } from "../kernel/xxh64.as";

export const CAPACITY: usize = 65536;
export const INPUT: usize = 65536;

memory.grow(2 - memory.size());
