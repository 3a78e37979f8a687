// The methods that judge a stretch of bases: the whole read, a prefix or a window.
import { phredScores, zero } from "./scores";
import { drop, end, first, firstLanes, isKept, keep, lengthOf, stride } from "./table";

// The criterion. A stretch fails when it has more low scores than `perBase` × length + `constant`
// allows (counting each as `weight`) or, by the mean, when its scores sum to less than that.
let byMean: bool = false;
let weight: f64 = 1, perBase: f64 = 0, constant: f64 = 0;
/** A stretch can fail only if it has a character below this. */
let lowBelow: i32 = 0;
/** 0 for none. */
let window: usize = 0;
/** For the mean of a short window: the least sum that passes, if it fits a byte. Otherwise 0. */
let leastByteSum: i32 = 0;

export function setCriterion(
  isMean: bool,
  lowWeight: f64,
  limitPerBase: f64,
  limit: f64,
  lowCharacter: i32,
  windowSize: usize,
): void {
  byMean = isMean;
  weight = lowWeight;
  perBase = limitPerBase;
  constant = limit;
  lowBelow = lowCharacter;
  window = windowSize;
  const leastSum = ceil(perBase * f64(window));
  leastByteSum = byMean && window <= 16 && leastSum <= 255 ? i32(leastSum) : 0;
}

function lowMask(at: usize): i32 {
  return i8x16.bitmask(i8x16.lt_u(v128.load(at), i8x16.splat(i8(lowBelow))));
}

function firstLow(scores: usize, length: usize): usize {
  for (let i: usize = 0; i < length; i += 16) {
    const mask = lowMask(scores + i);
    if (mask != 0) return min(length, i + usize(ctz(mask)));
  }
  return length;
}

/** The sum of the scores, or the number of low ones. */
function measure(scores: usize, length: usize): i64 {
  let total: i64 = 0, i: usize = 0;
  if (!byMean) {
    for (; i + 16 <= length; i += 16) total += popcnt(lowMask(scores + i));
    return total + popcnt(lowMask(scores + i) & ((1 << i32(length - i)) - 1));
  }
  while (i < length) {
    // As many vectors as 16-bit lanes can sum.
    let sums = i16x8.splat(0);
    for (const stop = min(length, i + 2048); i < stop; i += 16) {
      let characters = v128.load(scores + i);
      if (stop - i < 16) {
        characters = v128.and(characters, firstLanes(stop - i));
      }
      sums = i16x8.add(sums, i16x8.extadd_pairwise_i8x16_u(characters));
    }
    const wide = i32x4.extadd_pairwise_i16x8_u(sums);
    total += i32x4.extract_lane(wide, 0) + i32x4.extract_lane(wide, 1) +
      i32x4.extract_lane(wide, 2) + i32x4.extract_lane(wide, 3);
  }
  return total - i64(zero) * i64(length);
}

function valueAt(at: usize): i64 {
  const character = i32(load<u8>(at));
  return i64(byMean ? character - zero : i32(character < lowBelow));
}

function fails(total: i64, length: usize): bool {
  const limit = perBase * f64(length) + constant;
  return byMean ? f64(total) < limit : weight * f64(total) > limit;
}

/** As `firstFailingWindow`, 16 windows at once. A sum sticks at 255, which passes. */
function firstLowSum(scores: usize, start: usize, length: usize): usize {
  const last = length - window;
  const zeros = i8x16.splat(i8(zero)), least = i8x16.splat(i8(leastByteSum));
  for (; start <= last; start += 16) {
    let sums = i8x16.splat(0);
    for (let at = scores + start, stop = at + window; at < stop; at++) {
      sums = i8x16.add_sat_u(sums, i8x16.sub(v128.load(at), zeros));
    }
    const mask = i8x16.bitmask(i8x16.lt_u(sums, least));
    if (mask == 0) continue;
    const found = start + usize(ctz(mask));
    return found <= last ? found : length;
  }
  return length;
}

/** Where the first failing window begins, or `length`. The read is at least a window long. */
function firstFailingWindow(scores: usize, length: usize): usize {
  const low = firstLow(scores, length);
  if (low == length) return length;
  let start = low < window ? 0 : low + 1 - window;
  if (leastByteSum > 0) return firstLowSum(scores, start, length);
  for (let total = measure(scores + start, window); !fails(total, window); start++) {
    if (start + window == length) return length;
    total += valueAt(scores + start + window) - valueAt(scores + start);
  }
  return start;
}

/** One less than the length of the shortest failing prefix, or `length`. */
function longestPassingPrefix(scores: usize, length: usize): usize {
  let kept = firstLow(scores, length);
  if (kept == length) return length;
  for (let total = measure(scores, kept); kept < length; kept++) {
    total += valueAt(scores + kept);
    if (fails(total, kept + 1)) break;
  }
  return kept;
}

export function trimByQuality(): void {
  for (let row = first; row < end; row += stride) {
    if (!isKept(row)) continue;
    const length = lengthOf(row), scores = phredScores(row);
    let kept: usize = 0;
    if (window == 0) kept = longestPassingPrefix(scores, length);
    else if (length >= window) kept = firstFailingWindow(scores, length);
    keep(row, 0, kept);
  }
}

export function filterByQuality(): void {
  for (let row = first; row < end; row += stride) {
    if (!isKept(row)) continue;
    const length = lengthOf(row), scores = phredScores(row);
    const passes = window == 0 || length < window
      ? !fails(measure(scores, length), max<usize>(length, 1))
      : firstFailingWindow(scores, length) == length;
    if (!passes) drop(row);
  }
}
