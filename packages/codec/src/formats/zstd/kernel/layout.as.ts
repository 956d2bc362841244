// Where the zstd kernel keeps things. The compiler's own data lies below the first of these.

/** RFC 8878, section 3.1.1.2.4. */
export const LARGEST_BLOCK: u32 = 0x20000;
/** Vector copies read and write less than this far past their ends. */
export const OVERSHOOT: usize = 64;

// FSE tables lie in the first 64 KiB, because an entry holds the address of others in 16 bits.
export const LITERAL_LENGTH_TABLE: usize = 0x2000;
export const MATCH_LENGTH_TABLE: usize = 0x4000;
export const OFFSET_TABLE: usize = 0x6000;
export const PREDEFINED_TABLES: usize = 0x7000;
export const WEIGHT_TABLE: usize = 0x7c00;

export const HUFFMAN_SYMBOLS: usize = 0x8000;
export const HUFFMAN_LENGTHS: usize = 0x8840;

export const REPEAT_RULES: usize = 0x9100;
export const PATTERNS: usize = 0x9300;

// The fields of a decoded sequence, each a u32.
export const LITERAL_LENGTH: usize = 0;
export const MATCH_LENGTH: usize = 4;
export const OFFSET: usize = 8;
export const SEQUENCE_BYTES: u32 = 12;

/** A batch of sequences, on their way from being decoded to being executed. */
export const SEQUENCES: usize = 0xa000;
export const BATCH: u32 = 2048;

/**
 * One stored block. A backward bitstream is checked only after a run of reads, which can take it
 * up to 44 KiB too far; those reads stay in memory, and what they gave is dropped.
 */
export const INPUT: usize = 0x10000;
/** One block's tokens: a header, up to 128 KiB of literals, and up to 512 KiB of sequences. */
export const TOKENS: usize = 0x30100;
export const LITERALS: usize = TOKENS + 32;
/** The decoded bytes, in a ring that grows with them. */
export const HISTORY: usize = 0xd1000;
