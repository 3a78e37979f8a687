// Filters on the whole read.
import { phredScores, zero } from "./scores";
import { BASES, drop, end, first, firstLanes, isKept, lengthOf, stride } from "./table";

export function filterByLength(least: usize, most: usize): void {
  for (let row = first; row < end; row += stride) {
    if (isKept(row) && (lengthOf(row) < least || lengthOf(row) > most)) drop(row);
  }
}

/** Drops reads with more N than `most`, which below 1 is a share of the length. */
export function filterByN(most: f64): void {
  const lowerCase = i8x16.splat(32), letterN = i8x16.splat(110);
  for (let row = first; row < end; row += stride) {
    if (!isKept(row)) continue;
    const length = lengthOf(row), bases = usize(load<u32>(row, BASES));
    let count = 0;
    for (let i: usize = 0; i < length; i += 16) {
      const isN = i8x16.eq(v128.or(v128.load(bases + i), lowerCase), letterN);
      count += popcnt(i8x16.bitmask(v128.and(isN, firstLanes(length - i))));
    }
    if (count > 0 && (most < 1 ? f64(count) / f64(length) : f64(count)) > most) drop(row);
  }
}

/**
 * Drops reads whose error probabilities sum to more than `most` or, with `perBase`, average more.
 * `chances` holds the probability of each score. An empty read has the average of score 0.
 */
export function filterByErrors(chances: usize, most: f64, perBase: bool): void {
  const byCharacter = chances - (usize(zero) << 3);
  for (let row = first; row < end; row += stride) {
    if (!isKept(row)) continue;
    const length = lengthOf(row), scores = phredScores(row);
    // One by one from the start, so that a read at the limit is rounded as the peers round it.
    let errors: f64 = 0;
    for (let at = scores; at < scores + length; at++) {
      errors += load<f64>(byCharacter + (usize(load<u8>(at)) << 3));
    }
    if (perBase) errors = length == 0 ? 1 : errors / f64(length);
    if (errors > most) drop(row);
  }
}
