// AssemblyScript. Lists the keys and places of entries that all have the same number of lines.
import { copy, put } from "../shared/copy";
import { afterLine, findOutside } from "./find";

const TAB = 9, LF = 10, SPACE = 32, AT_SIGN = 64;
// A row is three 64-bit floats, as `addEntries` of the keys kernel takes them.
const KEY_LENGTH: usize = 0, OFFSET: usize = 8, LENGTH: usize = 16, ROW: usize = 24;

/** Where the keys of the last call end, and the length of the longest. */
export let keysEnd: usize = 0, longestKey: usize = 0;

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
    store<f64>(row, f64(length), KEY_LENGTH);
    store<f64>(row, base + f64(from), OFFSET);
    store<f64>(row, f64(next - from), LENGTH);
    longest = max(longest, length);
    from = next;
  }
  keysEnd = out;
  longestKey = longest;
  return count;
}
