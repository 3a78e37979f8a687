// Finds 3' adapters with substitutions only. lib/trim_filter/adapters.ts lays an adapter out.
import { BASES, end, first, isKept, keep, lengthOf, scratch, stride } from "./table";

/** An adapter: three numbers, then a vector of its code for each letter, and then its limits. */
const LETTERS: usize = 0, PLAUSIBLE_ERRORS: usize = 4, SIZE: usize = 8, CODES: usize = 16;
/** Codes come in groups of this many. The last group is filled with one that matches all. */
const GROUP: usize = 8;
const NONE: i32 = i32.MIN_VALUE;

// The best match of the last adapter that was looked for.
let bestStart: usize = 0, bestScore: i32 = NONE, bestErrors: i32 = 0;

/**
 * Gives each base one bit: A 1, C 2, G 4, T 8, U 32 and any other 16. What follows the read has all
 * bits, so the part of an adapter that hangs over the end has no errors.
 */
function encode(bases: usize, length: usize, overhang: usize, to: usize): void {
  // Both go by a letter's low four bits.
  const letters = i8x16(-1, 65, -1, 67, 84, 85, -1, 71, -1, -1, -1, -1, -1, -1, -1, -1);
  const codes = i8x16(0, 1, 0, 2, 8, 32, 0, 4, 0, 0, 0, 0, 0, 0, 0, 0);
  for (let i: usize = 0; i < length; i += 16) {
    const upper = v128.and(v128.load(bases + i), i8x16.splat(~32));
    const low = v128.and(upper, i8x16.splat(15));
    const isKnown = i8x16.eq(i8x16.swizzle(letters, low), upper);
    v128.store(to + i, v128.bitselect(i8x16.swizzle(codes, low), i8x16.splat(16), isKnown));
  }
  for (let i: usize = 0; i < overhang; i += 16) v128.store(to + length + i, i8x16.splat(-1));
}

/** Takes 1 from each lane of `left` whose start in the read differs from this letter. */
function compare(left: v128, read: v128, code: v128): v128 {
  return i8x16.add_sat_s(left, i8x16.eq(v128.and(read, code), i8x16.splat(0)));
}

/**
 * The longest overlap at the read's end that is still plausible one base before the end. cutadapt
 * lets a partial match replace a whole one only if that overlap begins near the whole match.
 */
function plausibleOverlap(adapter: usize, read: usize, length: usize): usize {
  const letters = usize(load<u32>(adapter, LETTERS));
  for (let overlap = min(letters, length - 1); overlap > 0; overlap--) {
    const from = read + length - 1 - overlap;
    let errors = 0;
    for (let i: usize = 0; i < overlap; i++) {
      errors += i32((load<u8>(from + i) & load<u8>(adapter + (i << 4), CODES)) == 0);
    }
    if (errors <= load<i32>(adapter, PLAUSIBLE_ERRORS)) return min(letters, overlap + 1);
  }
  return 1;
}

/** The leftmost match stands, unless one with a higher score overlaps half of it or more. */
function consider(adapter: usize, read: usize, length: usize, start: usize, errors: i32): void {
  const letters = usize(load<u32>(adapter, LETTERS)), overlap = min(letters, length - start);
  const score = i32(overlap) - 2 * errors, reach = bestStart + letters / 2;
  if (score <= bestScore) return;
  if (bestScore != NONE && start > reach) {
    if (overlap == letters || length - plausibleOverlap(adapter, read, length) > reach) return;
  }
  bestStart = start;
  bestScore = score;
  bestErrors = errors;
}

/** Tries 16 starts at once. Each lane counts down from the errors that its overlap may have. */
function search(adapter: usize, read: usize, length: usize, lanes: usize): void {
  const letters = usize(load<u32>(adapter, LETTERS));
  const codes = adapter + CODES, limits = codes + (((letters + GROUP - 1) & ~(GROUP - 1)) << 4);
  bestScore = NONE;
  for (let start: usize = 0; start < length; start += 16) {
    // Limits go by overlap, from 16 more than the adapter's length down to -15.
    const allowed = v128.load(limits + letters + 16 - min(length - start, letters + 16));
    let left = allowed, failed = 0;
    for (let code = codes, at = read + start; code < limits; code += GROUP << 4, at += GROUP) {
      left = compare(left, v128.load(at, 0), v128.load(code, 0));
      left = compare(left, v128.load(at, 1), v128.load(code, 16));
      left = compare(left, v128.load(at, 2), v128.load(code, 32));
      left = compare(left, v128.load(at, 3), v128.load(code, 48));
      left = compare(left, v128.load(at, 4), v128.load(code, 64));
      left = compare(left, v128.load(at, 5), v128.load(code, 80));
      left = compare(left, v128.load(at, 6), v128.load(code, 96));
      left = compare(left, v128.load(at, 7), v128.load(code, 112));
      failed = i8x16.bitmask(left);
      if (failed == 0xffff) break;
    }
    if (failed == 0xffff) continue;
    v128.store(lanes, i8x16.sub(allowed, left));
    for (let found = failed ^ 0xffff; found != 0; found &= found - 1) {
      const lane = usize(ctz(found));
      consider(adapter, read, length, start + lane, load<u8>(lanes + lane));
    }
    if (bestScore == i32(letters)) return;
  }
}

/**
 * Cuts each read where the best of `count` adapters begins: the one with the highest score, then
 * with the fewest errors, then the first. `longest` is the most letters of any.
 */
export function trimAdapters(adapters: usize, count: i32, longest: usize): void {
  const lanes = scratch, read = scratch + 16;
  for (let row = first; row < end; row += stride) {
    if (!isKept(row)) continue;
    const length = lengthOf(row);
    encode(load<u32>(row, BASES), length, longest + GROUP + 16, read);
    let stop = length, score = NONE, errors = 0;
    for (let i = 0, adapter = adapters; i < count; i++, adapter += load<u32>(adapter, SIZE)) {
      search(adapter, read, length, lanes);
      if (bestScore == NONE || bestScore < score) continue;
      if (bestScore == score && bestErrors >= errors) continue;
      stop = bestStart;
      score = bestScore;
      errors = bestErrors;
    }
    keep(row, 0, stop);
  }
}
