// AssemblyScript. Searches, and the bounds of a line whose end is in the table at `ends`.

export function firstBit(mask: i32, at: usize, to: usize): usize {
  return min(at + usize(ctz(mask)), to);
}

export function maskWithin(at: usize, low: i32, high: i32): i32 {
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

export function endOfLine(ends: usize, line: usize): usize {
  const end = usize(load<u32>(ends + (line << 2)));
  return end - usize(load<u8>(end - 1) == 13);
}

export function afterLine(ends: usize, line: usize): usize {
  return usize(load<u32>(ends + (line << 2))) + 1;
}
