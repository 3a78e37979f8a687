// Turns entries into the records of a primary key file, and the rows of `order.dat`.
import { copy, put } from "../shared/copy";
import { writeDecimal } from "../shared/decimal";
import { endRecord, PREFIX, TAB } from "./record";

// An entry is three 64-bit floats. The keys lie elsewhere, each followed by a line end.
const KEY_LENGTH: usize = 0, OFFSET: usize = 8, LENGTH: usize = 16, ENTRY: usize = 24;

/** A row of `order.dat` is three 48-bit numbers, as obda/entry_order.ts describes. */
export const ORDER_LENGTH: usize = 6, ORDER_ROW: usize = 18;
const ORDER_KEY: usize = 12;

/** The largest offset and the largest length so far. */
export let farthest: f64 = 0, longest: f64 = 0;

function numberIn(entry: usize, field: usize): u64 {
  return u64(i64(load<f64>(entry + field)));
}

/**
 * Writes `count` records at `to`, and as many rows at `row`. The first record gets `tag`, and its
 * key is at `keyOffset` in `order.keys`. Returns where the records end.
 */
export function addEntries(
  entry: usize,
  count: usize,
  file: u32,
  key: usize,
  tag: u32,
  keyOffset: f64,
  to: usize,
  row: usize,
): usize {
  const keyShift = u64(i64(keyOffset)) - u64(key);
  let mostOffset = u64(i64(farthest)), mostLength = u64(i64(longest));
  for (const end = entry + ENTRY * count; entry < end; entry += ENTRY) {
    const keyLength = usize(numberIn(entry, KEY_LENGTH));
    const offset = numberIn(entry, OFFSET), length = numberIn(entry, LENGTH);
    let at = put(TAB, copy(key, keyLength, to + PREFIX));
    at = put(TAB, writeDecimal(file, at));
    at = put(TAB, writeDecimal(offset, at));
    to = endRecord(to, writeDecimal(length, at), tag++);
    store<u64>(row, offset);
    store<u64>(row, length, ORDER_LENGTH);
    store<u64>(row, u64(key) + keyShift, ORDER_KEY);
    row += ORDER_ROW;
    key += keyLength + 1;
    mostOffset = max(mostOffset, offset);
    mostLength = max(mostLength, length);
  }
  farthest = f64(mostOffset);
  longest = f64(mostLength);
  return to;
}
