// AssemblyScript. Lists the keys and places of entries whose only key is their first word.
import { copy, put } from "../shared/copy";
import { afterLine, findOutside, firstBit } from "./find";

const TAB = 9, LF = 10, SPACE = 32, DOT = 46, MARK = 62, AT_SIGN = 64, BAR = 124;
// A row is three 64-bit floats, as `addEntries` of the keys kernel takes them.
const KEY_LENGTH: usize = 0, OFFSET: usize = 8, LENGTH: usize = 16, ROW: usize = 24;

/** Where the keys of the last call end, the length of the longest, and the entries' lines. */
export let keysEnd: usize = 0, longestKey: usize = 0, linesListed: usize = 0;

function fillRow(row: usize, keyLength: usize, offset: f64, length: usize): void {
  store<f64>(row, f64(keyLength), KEY_LENGTH);
  store<f64>(row, offset, OFFSET);
  store<f64>(row, f64(length), LENGTH);
}

function hasTabs(at: usize, end: usize, wanted: i32): bool {
  const tab = i8x16.splat(i8(TAB));
  for (; at < end && wanted > 0; at += 32) {
    const low = i8x16.bitmask(i8x16.eq(v128.load(at), tab));
    const tabs = u32(low | i8x16.bitmask(i8x16.eq(v128.load(at, 16), tab)) << 16);
    wanted -= popcnt(end - at < 32 ? tabs & ~(-1 << u32(end - at)) : tabs);
  }
  return wanted <= 0;
}

/**
 * Lists up to `most` entries of `lines` lines, and counts them. An entry's offset is its address
 * plus `base`. Its key begins `skip` bytes in, is printable, does not begin with "@", and ends at
 * white space. If the entry must have some `tabs`, the key ends at the first. Each key is copied to
 * `out` with a line end. It stops before any other entry, and before keys that pass `limit`.
 */
export function listKeys(
  from: usize,
  ends: usize,
  most: i32,
  lines: usize,
  skip: usize,
  tabs: i32,
  base: f64,
  row: usize,
  out: usize,
  limit: usize,
): i32 {
  let count = 0, longest: usize = 0;
  for (; count < most; count++, ends += 4 * lines, row += ROW) {
    const next = afterLine(ends, lines - 1), key = from + skip;
    const keyEnd = findOutside(key, next, 33, 126), length = keyEnd - key;
    const ender = i32(load<u8>(keyEnd));
    if (length == 0 || load<u8>(key) == AT_SIGN || out + length >= limit) break;
    if (tabs > 0 ? ender != TAB || !hasTabs(keyEnd, next, tabs) : ender > SPACE) break;
    out = put(LF, copy(key, length, out));
    fillRow(row, length, base + f64(from), next - from);
    longest = max(longest, length);
    from = next;
  }
  keysEnd = out;
  longestKey = longest;
  linesListed = lines * count;
  return count;
}

/** The first byte from `at` on that is not printable, or is a "." or a "|". */
function endOfPlainName(at: usize, to: usize): usize {
  for (; at < to; at += 16) {
    const bytes = v128.load(at);
    const isPrintable = i8x16.gt_s(i8x16.add(bytes, i8x16.splat(1)), i8x16.splat(33));
    const isDot = i8x16.eq(bytes, i8x16.splat(i8(DOT)));
    const divides = v128.or(isDot, i8x16.eq(bytes, i8x16.splat(i8(BAR))));
    const mask = i8x16.bitmask(v128.andnot(isPrintable, divides)) ^ 0xffff;
    if (mask != 0) return firstBit(mask, at, to);
  }
  return to;
}

function marksAt(at: usize): u64 {
  return u64(i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(i8(MARK)))));
}

/** The first ">" in `[at, to)`, or `to`. It is usually hundreds of bytes away. */
function findMark(at: usize, to: usize): usize {
  for (; at < to; at += 64) {
    const low = marksAt(at) | marksAt(at + 16) << 16;
    const marks = low | marksAt(at + 32) << 32 | marksAt(at + 48) << 48;
    if (marks != 0) return min(at + usize(ctz(marks)), to);
  }
  return to;
}

function isLetter(byte: u32): bool {
  return (byte | 32) - 97 < 26;
}

/**
 * Like `listKeys`, for FASTA entries that another follows within the next `lines` lines. A name must
 * have no "." or "|", which may part it into more keys. The other lines must begin with a letter and
 * hold no ">".
 */
export function listFastaKeys(
  from: usize,
  ends: usize,
  most: i32,
  lines: usize,
  base: f64,
  row: usize,
  out: usize,
  limit: usize,
): i32 {
  const to = afterLine(ends, lines - 1);
  let count = 0, longest: usize = 0, line: usize = 0;
  for (; count < most; count++, row += ROW) {
    const key = from + 1, keyEnd = endOfPlainName(key, to), length = keyEnd - key;
    if (length == 0 || i32(load<u8>(keyEnd)) > SPACE || out + length >= limit) break;
    let last = line, next = afterLine(ends, last);
    const mark = findMark(next, to);
    while (next < mark && isLetter(load<u8>(next))) next = afterLine(ends, ++last);
    if (next != mark || mark == to) break;
    out = put(LF, copy(key, length, out));
    fillRow(row, length, base + f64(from), next - from);
    longest = max(longest, length);
    from = next;
    line = last + 1;
  }
  keysEnd = out;
  longestKey = longest;
  linesListed = line;
  return count;
}
