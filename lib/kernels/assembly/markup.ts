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

function mayBeName(at: usize, length: usize, last: i32): v128 {
  // Only white space, "/" and ">" follow a name, and letters and "_" are above them.
  const ends = i8x16.le_u(v128.load(at + length), i8x16.splat(62));
  return v128.and(equal(at + length - 1, last), ends);
}

/**
 * The first "<" in `[from, to)` that opens a comment, CDATA section or processing instruction, or
 * may open a start or end tag whose name has this length and last byte; or `to`.
 */
export function findMarkup(from: usize, to: usize, length: usize, last: i32): usize {
  for (let at = from; at < to; at += 16) {
    const special = v128.or(equal(at + 1, 33), equal(at + 1, 63));
    const endTag = v128.and(equal(at + 1, 47), mayBeName(at + 2, length, last));
    const wanted = v128.or(special, v128.or(endTag, mayBeName(at + 1, length, last)));
    const mask = i8x16.bitmask(v128.and(equal(at, 60), wanted));
    if (mask != 0) return min(at + usize(ctz(mask)), to);
  }
  return to;
}

/** How many lines end in `[from, to)`, at an LF or at a CR that no CR or LF follows. */
export function countLines(from: usize, to: usize): i32 {
  let count = 0;
  for (let at = from; at < to; at += 16) {
    const loneCr = v128.andnot(equal(at, 13), v128.or(equal(at + 1, 10), equal(at + 1, 13)));
    const mask = i8x16.bitmask(v128.or(equal(at, 10), loneCr));
    count += popcnt(at + 16 <= to ? mask : mask & ((1 << i32(to - at)) - 1));
  }
  return count;
}
