// A stable radix sort of keys. An item has a key's address in its low half, and four of the key's
// bytes in its high half, so that passes run through memory in order, and only keys that still tie
// are visited again. Keys that were listed later must have higher addresses.
import { copy } from "../shared/copy";
import { compareKeys, PREFIX, sizeOf, wordAt } from "./record";

const ITEM: usize = 8, WORD: usize = 4;
/** The memory begins with a number for each bucket. */
const MOST_BUCKETS: u32 = 4096;
const MOST_INSERTED: usize = 16;
/** A call ends after this many items, since only a new call gains from the optimizing compiler. */
const ITEMS_A_CALL: isize = 1 << 14;
const TOUCHED_AT_ONCE: usize = 64;

// A range that waits to be sorted is described in its own part of the spare items.
const END: usize = 0, DEPTH: usize = 4, HAS_WORDS: usize = 8, NEXT: usize = 12;
let waiting: usize = 0, toSpare: usize = 0;

// A word's bucket is the sum of its bytes, the first being the highest, times these, less `lowest`.
let weight0: u32 = 0, weight1: u32 = 0, weight2: u32 = 0, weight3: u32 = 0, lowest: u32 = 0;

/** Makes an item for each of `count` records. */
export function listRecords(record: usize, count: usize, items: usize): void {
  for (const end = items + ITEM * count; items < end; items += ITEM) {
    store<u32>(items, record + PREFIX);
    record += sizeOf(record);
  }
}

/** As many spare items must follow the `count` real ones. */
export function beginSort(items: usize, count: usize): void {
  toSpare = ITEM * count;
  waiting = 0;
  if (count > 1) postpone(items, items + toSpare, 0, false);
}

/** True while there is more to do. */
export function sortSome(): bool {
  for (let left = ITEMS_A_CALL; waiting != 0 && left > 0;) {
    const first = waiting, spare = first + toSpare;
    const end = usize(load<u32>(spare, END)), depth = usize(load<u32>(spare, DEPTH));
    waiting = load<u32>(spare, NEXT);
    if (!load<u32>(spare, HAS_WORDS)) loadWords(first, end, depth);
    if (end - first <= ITEM * MOST_INSERTED) insertAll(first, end, depth);
    else divide(first, end, depth);
    left -= isize((end - first) / ITEM);
  }
  return waiting != 0;
}

function postpone(first: usize, end: usize, depth: usize, hasWords: bool): void {
  const spare = first + toSpare;
  store<u32>(spare, end, END);
  store<u32>(spare, depth, DEPTH);
  store<u32>(spare, u32(hasWords), HAS_WORDS);
  store<u32>(spare, waiting, NEXT);
  waiting = first;
}

function loadWords(item: usize, end: usize, depth: usize): void {
  for (; item < end; item += ITEM) {
    store<u32>(item, u32(wordAt(load<u32>(item) + depth) >> 32), WORD);
  }
}

function endsKey(word: u32): bool {
  return (word & 255) == 0;
}

function isBefore(one: u64, other: u64, depth: usize): bool {
  if ((one ^ other) >> 32 != 0 || endsKey(u32(one >> 32))) return one < other;
  return compareKeys(u32(one) + depth + WORD, u32(other) + depth + WORD) < 0;
}

function insertAll(first: usize, end: usize, depth: usize): void {
  for (let at = first + ITEM; at < end; at += ITEM) {
    const item = load<u64>(at);
    let to = at;
    for (; to > first && isBefore(item, load<u64>(to - ITEM), depth); to -= ITEM) {
      store<u64>(to, load<u64>(to - ITEM));
    }
    store<u64>(to, item);
  }
}

/** Sorts a range into buckets, and sorts or postpones each of those. */
function divide(first: usize, end: usize, depth: usize): void {
  const buckets = chooseBuckets(first, end);
  if (buckets == 1) {
    if (!endsKey(load<u32>(first, WORD))) postpone(first, end, depth + WORD, false);
    return;
  }
  distribute(first, end, buckets);
  for (let bucket: u32 = 0; bucket < buckets; bucket++) {
    const next = usize(load<u32>(4 * bucket)) - toSpare;
    if (next - first > ITEM * MOST_INSERTED) postpone(first, next, depth, true);
    else insertAll(first, next, depth);
    first = next;
  }
}

/**
 * A byte of a key takes few values, often ten, so one pass can go by several. It goes by as many of
 * the first as leave the buckets fewer than twice the items. Returns how many buckets that makes.
 */
function chooseBuckets(first: usize, end: usize): u32 {
  let lows = i8x16.splat(-1), highs = i8x16.splat(0);
  for (let item = first; item < end; item += ITEM) {
    const word = v128.load32_zero(item, WORD);
    lows = i8x16.min_u(lows, word);
    highs = i8x16.max_u(highs, word);
  }
  const least = u32(i32x4.extract_lane(lows, 0));
  const spreads = u32(i32x4.extract_lane(highs, 0)) - least;
  const most = min(MOST_BUCKETS, u32(2 * ((end - first) / ITEM)));
  let buckets: u32 = 1;
  weight0 =
    weight1 =
    weight2 =
    weight3 =
    lowest =
      0;
  for (let byte = 0; byte < 4; byte++) {
    const values = ((spreads >> (24 - 8 * byte)) & 255) + 1;
    if (buckets > 1 && buckets * values > most) break;
    buckets *= values;
    weight0 = byte == 0 ? 1 : weight0 * values;
    weight1 = byte == 1 ? 1 : weight1 * values;
    weight2 = byte == 2 ? 1 : weight2 * values;
    weight3 = u32(byte == 3);
  }
  lowest = bucketOf(least);
  return buckets;
}

function bucketOf(word: u32): u32 {
  return (word >> 24) * weight0 + ((word >> 16) & 255) * weight1 + ((word >> 8) & 255) * weight2 +
    (word & 255) * weight3 - lowest;
}

/** Leaves, for each bucket, where it ended among the spare items. */
function distribute(first: usize, end: usize, buckets: u32): void {
  memory.fill(0, 0, 4 * buckets);
  for (let item = first; item < end; item += ITEM) {
    const count = 4 * bucketOf(load<u32>(item, WORD));
    store<u32>(count, load<u32>(count) + ITEM);
  }
  for (let bucket: u32 = 0, next = first + toSpare; bucket < buckets; bucket++) {
    const size = load<u32>(4 * bucket);
    store<u32>(4 * bucket, next);
    next += size;
  }
  for (let at = first; at < end; at += ITEM) {
    const item = load<u64>(at), place = 4 * bucketOf(u32(item >> 32)), to = load<u32>(place);
    store<u64>(to, item);
    store<u32>(place, to + ITEM);
  }
  memory.copy(first, first + toSpare, end - first);
}

/** The first item that the last `gather` left. */
export let gathered: usize = 0;

/** Copies the items' records to `to`, as many as end by `limit`. Returns where they end. */
export function gather(item: usize, end: usize, to: usize, limit: usize): usize {
  for (let touched = item; item < end; item += ITEM) {
    if (item == touched) touched = touch(item, min(end, item + ITEM * TOUCHED_AT_ONCE));
    const record = load<u32>(item) - PREFIX, size = sizeOf(record);
    if (to + size > limit) break;
    to = copy(record, size, to);
  }
  gathered = item;
  return to;
}

/** Sorted records are scattered. A bare loop lets the processor wait for many of them at once. */
function touch(item: usize, end: usize): usize {
  let sum: u32 = 0;
  for (; item < end; item += ITEM) {
    const record = load<u32>(item) - PREFIX;
    sum += u32(load<u8>(record)) + u32(load<u8>(record, 48));
  }
  store<u32>(0, sum);
  return end;
}
