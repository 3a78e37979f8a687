// AssemblyScript. Where the inflate kernel keeps what. Positions in the input count bits from address 0.

// The tables of the hot loop, and the lists that they are made from: see steps.ts.
export const STEP_TABLE: usize = 0, FAR_TABLE: usize = 16 << 10, STEP_LISTS: usize = 32 << 10;
export const LIST_SIZES: usize = 96 << 10;

// The codes of the current block, and scratch for making them: see codes.ts.
export const SYMBOL_CODE: usize = 25 << 10, DISTANCE_CODE: usize = 27 << 10;
export const COUNTS: usize = 28 << 10, HEADER_LENGTHS: usize = COUNTS + 64;

export const CRC_TABLES: usize = 112 << 10, CRC_SCRATCH: usize = 120 << 10;

// All that a later call needs to go on. Indexes of gzip files keep these bytes, so they never change.
export const STATE: usize = (160 << 10) - 512;
/** One byte each. `USED_BITS` of `SPLIT_BYTE`, the last byte taken from the input, are spent. */
export const PHASE = STATE, FLAGS = STATE + 1, IS_LAST_BLOCK = STATE + 2, USED_BITS = STATE + 3;
export const SPLIT_BYTE = STATE + 4, DISTANCE_COUNT = STATE + 5;
/** Two bytes each. `LEFT` counts down a stored block or an extra field. */
export const SYMBOL_COUNT = STATE + 6, LEFT = STATE + 8, WINDOW_USED = STATE + 10;
/** Four bytes each, for the member so far. */
export const CHECKSUM = STATE + 12, MEMBER_SIZE = STATE + 16;
/** The code lengths of the current block, a byte for each symbol and then for each distance. */
export const LENGTHS = STATE + 32;
/** The state ends with the data that matches may reach back to, which the output follows. */
export const WINDOW_SIZE: usize = 32 << 10;
export const OUTPUT: usize = STATE + 512 + WINDOW_SIZE;

/** At least 57 bits of the input. */
export function bitsAt(position: u32): u64 {
  return load<u64>(position >> 3) >> u64(position & 7);
}
