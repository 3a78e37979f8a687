// AssemblyScript. After a change, run `deno task kernels`.
// Positions are addresses. Every function may read, and the first writes, 64 bytes past `to`.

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

function firstBit(mask: i32, at: usize, to: usize): usize {
  return min(at + usize(ctz(mask)), to);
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

function maskWithin(at: usize, low: i32, high: i32): i32 {
  const shifted = i8x16.sub(v128.load(at), i8x16.splat(i8(low)));
  return i8x16.bitmask(i8x16.le_u(shifted, i8x16.splat(i8(high - low))));
}

/** The first byte in `[from, to)` with a value from `low` to `high`, or `to`. */
export function findWithin(from: usize, to: usize, low: i32, high: i32): usize {
  for (let at = from; at < to; at += 16) {
    const mask = maskWithin(at, low, high);
    if (mask != 0) return firstBit(mask, at, to);
  }
  return to;
}

/** The first byte in `[from, to)` with a value below `low` or above `high`, or `to`. */
export function findOutside(from: usize, to: usize, low: i32, high: i32): usize {
  for (let at = from; at < to; at += 16) {
    const mask = maskWithin(at, low, high) ^ 0xffff;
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
