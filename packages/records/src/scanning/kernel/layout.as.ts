// Where the scan kernel keeps its arrays. It holds no state between calls, so one instance serves a thread.

export const INPUT: usize = 0x10000;
export const INPUT_CAPACITY: usize = 0x40000;

/** For each of up to 65,536 records found: where it ends, and in `STARTS`, one place on, where the next starts. */
export const STARTS: usize = 0x51000;
export const ENDS: usize = 0x92000;
export const UTF16: usize = 0xd3000;

/** The bytes to search for, and their table of borders. */
export const NEEDLE: usize = 0x8000;
export const BORDERS: usize = 0x9000;
/** The positions of the bytes that matter to CSV or JSON: up to one for each byte of the input. */
export const HITS: usize = 0x160000;
export const PAGES = 39;
