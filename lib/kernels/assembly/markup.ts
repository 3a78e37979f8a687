// AssemblyScript. After a change, run `deno task kernels`.
// Positions are addresses. Every function may read 300 bytes past `to`.

function equal(at: usize, byte: i32): v128 {
  return i8x16.eq(v128.load(at), i8x16.splat(i8(byte)));
}

/** The first `byte` in `[from, to)`, or `to`. */
export function findByte(from: usize, to: usize, byte: i32): usize {
  for (let at = from; at < to; at += 16) {
    const mask = i8x16.bitmask(equal(at, byte));
    if (mask != 0) return min(at + usize(ctz(mask)), to);
  }
  return to;
}

/**
 * The first "<" in `[from, to)` that opens a comment, CDATA section or processing instruction, or
 * may open a start or end tag whose name has this length and last byte; or `to`.
 */
export function findMarkup(from: usize, to: usize, length: usize, last: i32): usize {
  const open = i8x16.splat(60), bang = i8x16.splat(33), question = i8x16.splat(63);
  const letter = i8x16.splat(i8(last));
  for (let at = from; at < to; at += 16) {
    const second = v128.load(at, 1), ends = v128.load(at + length, 1);
    const special = v128.or(i8x16.eq(second, bang), i8x16.eq(second, question));
    // Only white space, "/" and ">" follow a name, and letters and "_" are above them.
    const startTag = v128.and(i8x16.eq(v128.load(at + length), letter), i8x16.lt_s(ends, question));
    const endTag = v128.and(
      i8x16.eq(ends, letter),
      i8x16.lt_s(v128.load(at + length, 2), question),
    );
    const wanted = v128.or(special, v128.or(startTag, endTag));
    const mask = i8x16.bitmask(v128.and(i8x16.eq(v128.load(at), open), wanted));
    if (mask != 0) return min(at + usize(ctz(mask)), to);
  }
  return to;
}

function countBits(mask: i32, at: usize, to: usize): i32 {
  return popcnt(at + 16 <= to ? mask : mask & ((1 << i32(to - at)) - 1));
}

/** How many lines end in `[from, to)`, at an LF or at a CR that no CR or LF follows. */
export function countLines(from: usize, to: usize): i32 {
  let count = 0, at = from;
  let crs = i8x16.splat(0);
  for (; at + 32 <= to; at += 32) {
    count += popcnt(i8x16.bitmask(equal(at, 10)) | i8x16.bitmask(equal(at + 16, 10)) << 16);
    crs = v128.or(crs, v128.or(equal(at, 13), equal(at + 16, 13)));
  }
  if (v128.any_true(crs)) {
    count = 0;
    at = from;
  }
  for (; at < to; at += 16) {
    const loneCr = v128.andnot(equal(at, 13), v128.or(equal(at + 1, 10), equal(at + 1, 13)));
    count += countBits(i8x16.bitmask(v128.or(equal(at, 10), loneCr)), at, to);
  }
  return count;
}
