// Counts scores and bases by position. lib/kernels/reads.ts describes the table of counts.
import { BASES, end, first, firstLanes, isKept, lengthOf, SCORES, stride } from "./table";

const BINS: usize = 512;
/** Seven cache lines a bin. With eight, all bins would compete for the same few cache sets. */
const BIN_SIZE: usize = 112 * 4;
const KINDS: usize = BINS * BIN_SIZE, GC: usize = KINDS + 4 * BINS * 4;
/** A byte for each kind and position, which vectors count up in. */
const RECENT: usize = GC + 128 * 4;
/** In lower case. U follows T. */
const A: i8 = 97, C: i8 = 99, G: i8 = 103, U: i8 = 117;

function add(at: usize, more: u32): void {
  store<u32>(at, load<u32>(at) + more);
}

function countScore(bin: usize, character: usize): void {
  add(bin + (character << 2), 1);
}

function countScores(table: usize, scores: usize, length: usize, shift: usize): void {
  const byCharacter = table - 33 * 4;
  let i: usize = 0;
  if (shift == 0) {
    for (let bin = byCharacter; i + 4 <= length; i += 4, bin += 4 * BIN_SIZE) {
      countScore(bin, load<u8>(scores + i));
      countScore(bin + BIN_SIZE, load<u8>(scores + i, 1));
      countScore(bin + 2 * BIN_SIZE, load<u8>(scores + i, 2));
      countScore(bin + 3 * BIN_SIZE, load<u8>(scores + i, 3));
    }
  }
  for (; i < length; i++) countScore(byCharacter + (i >> shift) * BIN_SIZE, load<u8>(scores + i));
}

function lowerCase(bases: usize, left: usize): v128 {
  const lower = v128.or(v128.load(bases), i8x16.splat(32));
  if (left >= 16) return lower;
  return v128.and(lower, inline.always(firstLanes(left)));
}

function isLetter(lower: v128, letter: i8): v128 {
  return i8x16.eq(lower, i8x16.splat(letter));
}

function isTOrU(lower: v128): v128 {
  return i8x16.eq(v128.or(lower, i8x16.splat(1)), i8x16.splat(U));
}

function countLanes(at: usize, lanes: v128): void {
  v128.store(at, i8x16.sub(v128.load(at), lanes));
}

function sumOfLanes(bytes: v128): u32 {
  const wide = i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(bytes));
  return i32x4.extract_lane(wide, 0) + i32x4.extract_lane(wide, 1) +
    i32x4.extract_lane(wide, 2) + i32x4.extract_lane(wide, 3);
}

function countGc(table: usize, strong: u32, weak: u32): void {
  if (strong + weak == 0) return;
  const percent = usize(100 * f64(strong) / f64(strong + weak) + 0.5);
  add(table + GC + (percent << 2), 1);
}

/** For a bin a position. */
function countBases(table: usize, bases: usize, length: usize): void {
  let strong = i8x16.splat(0), weak = strong;
  for (let i: usize = 0; i < length; i += 16) {
    const lower = inline.always(lowerCase(bases + i, length - i)), at = table + RECENT + i;
    const a = isLetter(lower, A), c = isLetter(lower, C), g = isLetter(lower, G);
    const t = inline.always(isTOrU(lower));
    inline.always(countLanes(at, a));
    inline.always(countLanes(at + BINS, c));
    inline.always(countLanes(at + 2 * BINS, g));
    inline.always(countLanes(at + 3 * BINS, t));
    strong = i8x16.sub(strong, v128.or(c, g));
    weak = i8x16.sub(weak, v128.or(a, t));
  }
  countGc(table, sumOfLanes(strong), sumOfLanes(weak));
}

/** Adds the lanes that are set to the bins from `at` on, `width` to each, and returns how many. */
function countInBins(at: usize, lanes: v128, width: i32): u32 {
  const mask = i8x16.bitmask(lanes);
  for (let rest = mask; rest != 0; rest >>= width, at += 4) {
    add(at, popcnt(rest & ((1 << width) - 1)));
  }
  return popcnt(mask);
}

function countBasesInBins(table: usize, bases: usize, length: usize, shift: usize): void {
  const width = 1 << i32(min<usize>(shift, 4));
  let strong: u32 = 0, weak: u32 = 0;
  for (let i: usize = 0; i < length; i += 16) {
    const lower = inline.always(lowerCase(bases + i, length - i));
    const at = table + KINDS + ((i >> shift) << 2);
    weak += inline.always(countInBins(at, isLetter(lower, A), width));
    strong += inline.always(countInBins(at + 4 * BINS, isLetter(lower, C), width));
    strong += inline.always(countInBins(at + 8 * BINS, isLetter(lower, G), width));
    weak += inline.always(countInBins(at + 12 * BINS, isTOrU(lower), width));
  }
  countGc(table, strong, weak);
}

function moveRecent(table: usize): void {
  for (let i: usize = 0; i < 4 * BINS; i += 4) {
    const at = table + KINDS + (i << 2), recent = v128.load32_zero(table + RECENT + i);
    const wide = i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(recent));
    v128.store(at, i32x4.add(v128.load(at), wide));
    store<u32>(table + RECENT + i, 0);
  }
}

/**
 * Adds the kept reads to the counts, with 2 to the power `shift` positions in a bin. No read may
 * reach past the last bin. One whose scores are at address 0 has none.
 */
export function tally(table: usize, shift: usize): void {
  let recent = 0;
  for (let row = first; row < end; row += stride) {
    if (!isKept(row)) continue;
    const length = lengthOf(row), scores = usize(load<u32>(row, SCORES));
    if (shift == 0) countBases(table, load<u32>(row, BASES), length);
    else countBasesInBins(table, load<u32>(row, BASES), length, shift);
    if (scores != 0) countScores(table, scores, length, shift);
    if (++recent % 255 == 0) moveRecent(table);
  }
  moveRecent(table);
}
