// CIGAR operations by their numbers, and sets of them with a bit for each.
export const SKIP = 3, SOFT_CLIP = 4;
/** M, D, N, = and X. */
export const TAKE_REFERENCE = 0b110001101;
/** M, I, S, = and X. */
export const TAKE_QUERY = 0b110010011;
