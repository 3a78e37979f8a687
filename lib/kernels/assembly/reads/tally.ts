// Counts scores and bases by position. lib/kernels/reads.ts describes the table of counts.
import { BASES, end, first, firstLanes, isKept, lengthOf, SCORES, stride } from "./table";

const BINS: usize = 512;
/** Seven cache lines a bin. With eight, all bins would compete for the same few cache sets. */
const BIN_SIZE: usize = 112 * 4;
const KINDS: usize = BINS * BIN_SIZE, GC: usize = KINDS + 4 * BINS * 4;
/** A byte for each kind and position, which vectors count up in. */
const RECENT: usize = GC + 128 * 4;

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

/** Counts the lanes that are set, of the 16 positions from `position` on, and returns how many. */
// @ts-ignore: a decorator of AssemblyScript's

function countKind(table: usize, kind: usize, position: usize, lanes: v128, shift: usize): u32 {
  const mask = i8x16.bitmask(lanes);
  if (shift == 0) {
    const at = table + RECENT + kind * BINS + position;
    v128.store(at, i8x16.sub(v128.load(at), lanes));
    return popcnt(mask);
  }
  const width = 1 << i32(min<usize>(shift, 4));
  let at = table + KINDS + ((kind * BINS + (position >> shift)) << 2);
  for (let rest = mask; rest != 0; rest >>= width, at += 4) {
    add(at, popcnt(rest & ((1 << width) - 1)));
  }
  return popcnt(mask);
}

function countBases(table: usize, bases: usize, length: usize, shift: usize): void {
  let strong: u32 = 0, weak: u32 = 0;
  for (let i: usize = 0; i < length; i += 16) {
    const lower = v128.and(v128.or(v128.load(bases + i), i8x16.splat(32)), firstLanes(length - i));
    const isTOrU = i8x16.eq(v128.or(lower, i8x16.splat(1)), i8x16.splat(117));
    weak += countKind(table, 0, i, i8x16.eq(lower, i8x16.splat(97)), shift);
    strong += countKind(table, 1, i, i8x16.eq(lower, i8x16.splat(99)), shift);
    strong += countKind(table, 2, i, i8x16.eq(lower, i8x16.splat(103)), shift);
    weak += countKind(table, 3, i, isTOrU, shift);
  }
  if (strong + weak == 0) return;
  const percent = usize(100 * f64(strong) / f64(strong + weak) + 0.5);
  add(table + GC + (percent << 2), 1);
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
    countBases(table, load<u32>(row, BASES), length, shift);
    if (scores != 0) countScores(table, scores, length, shift);
    if (++recent % 255 == 0) moveRecent(table);
  }
  moveRecent(table);
}
