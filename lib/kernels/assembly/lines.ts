// AssemblyScript. After a change, run `deno task kernels`.
// Positions are addresses. Every function may read, and write, 64 bytes past the end of its data.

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

function endOfLine(ends: usize, line: usize): usize {
  const end = usize(load<u32>(ends + (line << 2)));
  return end - usize(load<u8>(end - 1) == 13);
}

function afterLine(ends: usize, line: usize): usize {
  return usize(load<u32>(ends + (line << 2))) + 1;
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

let stopped: usize = 0, linesPassed = 0;

/** Where in its input the last call of `joinResidues` or `joinEntries` stopped. */
export function stop(): usize {
  return stopped;
}

/** How many line ends it passed. */
export function passed(): i32 {
  return linesPassed;
}

/**
 * Copies letters, "*", "-" and "." to `out` without their line ends, up to any other byte. Returns
 * the end of the copy.
 */
export function joinResidues(from: usize, to: usize, out: usize): usize {
  let lines = 0;
  while (from < to) {
    const bytes = v128.load(from);
    v128.store(out, bytes);
    const folded = i8x16.sub(v128.or(bytes, i8x16.splat(32)), i8x16.splat(97));
    const others = ~i8x16.bitmask(i8x16.le_u(folded, i8x16.splat(25)));
    if ((others & 0xffff) == 0 && from + 16 <= to) {
      from += 16;
      out += 16;
      continue;
    }
    const letters = min(usize(ctz(others)), to - from);
    from += letters;
    out += letters;
    if (from == to) break;
    const byte = load<u8>(from);
    if (byte == 10) lines++;
    else if (byte == 42 || byte == 45 || byte == 46) out++;
    else if (byte != 13) break;
    from++;
  }
  stopped = from;
  linesPassed = lines;
  return out;
}

/** Copies in steps of 16 bytes, and returns the end of the copy. */
function copy(from: usize, length: usize, out: usize): usize {
  for (let i: usize = 0; i < length; i += 16) v128.store(out + i, v128.load(from + i));
  return out + length;
}

function put(byte: i32, out: usize): usize {
  store<u8>(out, byte);
  return out + 1;
}

/** The end of the printable ASCII and tabs from `from` on. */
function endOfText(from: usize, to: usize): usize {
  let end = findOutside(from, to, 32, 126);
  while (end < to && load<u8>(end) == 9) end = findOutside(end + 1, to, 32, 126);
  return end;
}

/** Whether a header needs no trimming. */
function isTrimmed(from: usize, end: usize): bool {
  return end > from && load<u8>(from) > 32 && load<u8>(end - 1) > 32;
}

/**
 * Copies the header and the joined residues of up to `most` FASTA entries of the usual kind to
 * `out`, and stores in `table` where each of the two ends, counted from `out`. It stops before an
 * entry that would make the copy longer than `size`, unless that is the first, and before one that
 * no ">" follows by `to`. Returns the number of entries.
 */
export function joinEntries(
  from: usize,
  to: usize,
  out: usize,
  size: usize,
  table: usize,
  most: i32,
): i32 {
  let count = 0, lines = 0, next = out;
  for (; count < most && from < to && load<u8>(from) == 62; count++) {
    const headerEnd = endOfText(from + 1, to), after = load<u8>(headerEnd);
    if (headerEnd == to || (after != 10 && after != 13) || !isTrimmed(from + 1, headerEnd)) break;
    // ">P1;" and its like begin an entry of the PIR format.
    if (load<u8>(from, 3) == 59) break;
    const residues = copy(from + 1, headerEnd - from - 1, next);
    const end = joinResidues(headerEnd, to, residues);
    if (stopped == to || load<u8>(stopped) != 62 || load<u8>(stopped - 1) != 10) break;
    if (count > 0 && end - out > size) break;
    store<u32>(table + 8 * count, residues - out);
    store<u32>(table + 8 * count, end - out, 4);
    lines += linesPassed;
    from = stopped;
    next = end;
  }
  stopped = from;
  linesPassed = lines;
  return count;
}

/** Writes residues in lines of `width`, which is not 0, and returns the end of the text. */
export function wrapResidues(from: usize, length: usize, width: usize, out: usize): usize {
  for (const end = from + length; from < end; from += width) {
    out = put(10, copy(from, min(width, end - from), out));
  }
  return out;
}

/** Writes what `joinEntries` left at `joined` and in `table` as FASTA, and returns its end. */
export function writeEntries(
  joined: usize,
  table: usize,
  count: i32,
  width: usize,
  out: usize,
): usize {
  let start = joined;
  for (let i = 0; i < count; i++) {
    const residues = joined + load<u32>(table + 8 * i), end = joined + load<u32>(table + 8 * i, 4);
    out = put(10, copy(start, residues - start, put(62, out)));
    out = wrapResidues(residues, end - residues, width, out);
    start = end;
  }
  return out;
}

/**
 * Writes `count` records that `countPlainReads` has passed as FASTA or, if `width` is 0, as FASTQ.
 * It stops before one that cannot simply be copied; `passed` has the lines. Returns the text's end.
 */
export function writeReads(from: usize, ends: usize, count: i32, width: usize, out: usize): usize {
  let done = 0;
  for (; done < count; done++, ends += 16) {
    const headerEnd = endOfLine(ends, 0), bases = afterLine(ends, 0);
    const basesEnd = endOfLine(ends, 1), length = basesEnd - bases;
    if (endOfText(from, headerEnd) != headerEnd || !isTrimmed(from + 1, headerEnd)) break;
    if (width > 0 && findWithin(bases, basesEnd, 62, 62) != basesEnd) break;
    out = put(10, copy(from + 1, headerEnd - from - 1, put(width > 0 ? 62 : 64, out)));
    if (width > 0) out = wrapResidues(bases, length, width, out);
    else {
      out = put(10, put(43, put(10, copy(bases, length, out))));
      out = put(10, copy(afterLine(ends, 2), length, out));
    }
    from = afterLine(ends, 3);
  }
  linesPassed = 4 * done;
  return out;
}
