// Where the inflate kernel keeps its input and output, after the static tables.

export const INPUT: usize = 0x20000;
export const INPUT_CAPACITY: usize = 0x40000;
/** Zeros after the input, so that a read that is checked afterwards stays in bounds. */
export const INPUT_SLACK: usize = 64;

/** RFC 1951, section 2: the farthest that a match reaches back. */
export const WINDOW: usize = 32768;
/** The window, then new output. */
export const OUTPUT: usize = 0x61000;
/** Decoding pauses once it has passed this address. A last match, or a last stretch of sequences, follows it. */
export const OUTPUT_LIMIT: usize = OUTPUT + WINDOW + 0x100000;

// For inflating in two stages. Memory that is never touched costs nothing.

/** The first stage makes no output, so its input may run on over `OUTPUT`. */
export const CHUNK_CAPACITY: usize = 0x100000;
/** The room for sequences, and that for literals. */
export const TOKEN_CAPACITY: usize = 0x280000;
/** The first stage looks at its room only now and then, and may write this much beyond it. */
const TOKEN_SLACK: usize = 0x20000;
export const SEQUENCES: usize = 0x1c0000;
export const LITERALS: usize = SEQUENCES + TOKEN_CAPACITY + TOKEN_SLACK;
export const PAGES = <i32>((LITERALS + TOKEN_CAPACITY + TOKEN_SLACK) >> 16);
