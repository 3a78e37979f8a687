// AssemblyScript. After a change, run `deno task kernels`.
// Positions are addresses. Every function may read, and write, 64 bytes past the end of its data.
// Memory: at least 1 pages.

import { afterLine, endOfLine, findOutside, firstBit, maskWithin } from "./lines/find";

export {
  joinEntries,
  joinResidues,
  listReads,
  passed,
  stop,
  writeEntries,
  writeReads,
} from "./lines/entries";
export { findOutside, findWithin } from "./lines/find";
export { keysEnd, linesListed, listFastaKeys, listKeys, longestKey } from "./lines/keys";
export { wrapResidues } from "./lines/write";

let oddBytes: bool = false;

/** Stores the position of each LF in `[from, to)` as a 32-bit number at `out`, and counts them. */
export function findLineEnds(from: usize, to: usize, out: usize): i32 {
  const lf = i8x16.splat(10), cr = i8x16.splat(13);
  for (let i: usize = 0; i < 64; i += 16) v128.store(to + i, i8x16.splat(32));
  let least = i8x16.splat(-1);
  let next = out;
  for (let at = from; at < to; at += 64) {
    const a = v128.load(at), b = v128.load(at, 16), c = v128.load(at, 32), d = v128.load(at, 48);
    // A lane of `least` reaches zero only at a NUL or a CR.
    const ab = i8x16.min_u(i8x16.min_u(a, v128.xor(a, cr)), i8x16.min_u(b, v128.xor(b, cr)));
    const cd = i8x16.min_u(i8x16.min_u(c, v128.xor(c, cr)), i8x16.min_u(d, v128.xor(d, cr)));
    least = i8x16.min_u(least, i8x16.min_u(ab, cd));
    const low = u32(i8x16.bitmask(i8x16.eq(a, lf)) | i8x16.bitmask(i8x16.eq(b, lf)) << 16);
    const high = u32(i8x16.bitmask(i8x16.eq(c, lf)) | i8x16.bitmask(i8x16.eq(d, lf)) << 16);
    let found = u64(low) | u64(high) << 32;
    const after = next + (usize(popcnt(found)) << 2);
    // Two stores whether or not they are needed: cheaper than a branch that is often mispredicted.
    store<u32>(next, u32(at) + u32(ctz(found)));
    found &= found - 1;
    store<u32>(next, u32(at) + u32(ctz(found)), 4);
    found &= found - 1;
    for (next += 8; found != 0; next += 4) {
      store<u32>(next, u32(at) + u32(ctz(found)));
      found &= found - 1;
    }
    next = after;
  }
  oddBytes = !i8x16.all_true(least);
  return i32((next - out) >> 2);
}

/** Whether the last `findLineEnds` passed a NUL or a CR. */
export function sawNulOrCr(): bool {
  return oddBytes;
}

/** The first CR in `[from, to)` that is followed by neither CR nor LF, or `to`. */
export function findLoneCr(from: usize, to: usize): usize {
  const lf = i8x16.splat(10), cr = i8x16.splat(13);
  for (let at = from; at < to; at += 16) {
    const following = v128.load(at, 1);
    const ending = v128.or(i8x16.eq(following, lf), i8x16.eq(following, cr));
    const mask = i8x16.bitmask(v128.andnot(i8x16.eq(v128.load(at), cr), ending));
    if (mask != 0) return firstBit(mask, at, to);
  }
  return to;
}

/** How many bytes in `[from, to)` have a value from `low` to `high`. */
export function countWithin(from: usize, to: usize, low: i32, high: i32): i32 {
  let count = 0;
  let at = from;
  for (; at + 16 <= to; at += 16) count += popcnt(maskWithin(at, low, high));
  return at < to ? count + popcnt(maskWithin(at, low, high) & ((1 << i32(to - at)) - 1)) : count;
}

/** How many of the next `most` lines have `width` bytes from "A" to "~", and `stride` in all. */
export function countFullLines(
  from: usize,
  ends: usize,
  most: i32,
  width: usize,
  stride: usize,
): i32 {
  for (let count = 0; count < most; count++, from += stride) {
    const end = from + width;
    if (afterLine(ends, count) != from + stride || endOfLine(ends, count) != end) return count;
    if (findOutside(from, end, 65, 126) != end) return count;
  }
  return most;
}

/** Whether all bases are printable and all qualities from `lowest` to 126. */
function isValidRead(bases: usize, scores: usize, length: usize, lowest: i32): bool {
  if (length < 16) {
    const valid = maskWithin(bases, 33, 126) & maskWithin(scores, lowest, 126);
    return usize(ctz(~valid)) >= length;
  }
  // As signed bytes plus one, 127 and above are negative.
  const one = i8x16.splat(1), last = length - 16;
  let leastBase = i8x16.add(v128.load(bases + last), one);
  let leastScore = i8x16.add(v128.load(scores + last), one);
  for (let i: usize = 0; i < last; i += 16) {
    leastBase = i8x16.min_s(leastBase, i8x16.add(v128.load(bases + i), one));
    leastScore = i8x16.min_s(leastScore, i8x16.add(v128.load(scores + i), one));
  }
  const areValid = i8x16.gt_s(leastScore, i8x16.splat(i8(lowest)));
  return i8x16.all_true(v128.and(areValid, i8x16.gt_s(leastBase, i8x16.splat(33))));
}

/**
 * How many of the next `most` groups of four lines are valid FASTQ records of the usual kind.
 * The first line begins at `from`, and `ends` has the line ends. Anything else is the scanner's.
 */
export function countPlainReads(from: usize, ends: usize, most: i32, lowest: i32): i32 {
  for (let count = 0; count < most; count++, ends += 16) {
    const bases = afterLine(ends, 0), plus = afterLine(ends, 1), scores = afterLine(ends, 2);
    const length = endOfLine(ends, 1) - bases, repeated = endOfLine(ends, 2) - plus - 1;
    const first = load<u8>(bases);
    if (load<u8>(from) != 64 || load<u8>(plus) != 43 || first == 64 || first == 43) return count;
    if (endOfLine(ends, 3) - scores != length || !isValidRead(bases, scores, length, lowest)) {
      return count;
    }
    if (load<u8>(endOfLine(ends, 0) - 1) == 13) return count;
    if (repeated > 0) {
      if (repeated != endOfLine(ends, 0) - from - 1) return count;
      if (memory.compare(from + 1, plus + 1, repeated) != 0) return count;
    }
    from = afterLine(ends, 3);
  }
  return most;
}
