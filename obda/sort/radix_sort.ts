import { TAB } from "../../lib/core/bytes.ts";

const INSERTION_LIMIT = 48;
/**
 * Records in sorted order are scattered over memory. Touching this many in a bare loop before
 * using them lets the processor wait for all the cache misses at once.
 */
export const PREFETCH = 256;

/**
 * Sorts positions in `bytes` by the keys that begin there and end at a tab. Equal keys keep their
 * order.
 *
 * Keys are compared four bytes at a time through a side array, so that the passes run through
 * memory in order, and only records that still tie are visited again.
 */
export function sortByKey(bytes: Uint8Array, order: Uint32Array): void {
  const count = order.length;
  const words = new Uint32Array(count);
  const spareOrder = new Uint32Array(count);
  const spareWords = new Uint32Array(count);
  const counts = new Uint32Array(1 << 16);

  const pending = [0, count, 0];
  while (pending.length > 0) {
    const depth = pending.pop()!, high = pending.pop()!, low = pending.pop()!;
    for (let first = low; first < high; first += PREFETCH) {
      loadWords(bytes, order, words, first, Math.min(high, first + PREFETCH), depth);
    }
    if (high - low <= INSERTION_LIMIT) insertionSort(words, order, low, high);
    else countingSort(words, order, spareWords, spareOrder, counts, low, high);
    findTies(words, low, high, depth + 4, pending);
  }
}

/** Takes four key bytes of each record, big-endian, with zeros past the key's end. */
function loadWords(
  bytes: Uint8Array,
  order: Uint32Array,
  words: Uint32Array,
  low: number,
  high: number,
  depth: number,
): void {
  for (let i = low; i < high; i++) words[i] = bytes[order[i] + depth];
  for (let i = low; i < high; i++) {
    let at = order[i] + depth, word = 0;
    for (let shift = 24; shift >= 0 && bytes[at] !== TAB; shift -= 8) word |= bytes[at++] << shift;
    words[i] = word;
  }
}

function findTies(words: Uint32Array, low: number, high: number, depth: number, ties: number[]) {
  for (let first = low, next = low; first < high; first = next) {
    while (next < high && words[next] === words[first]) next++;
    if (next - first > 1 && (words[first] & 255) !== 0) ties.push(first, next, depth);
  }
}

function insertionSort(words: Uint32Array, order: Uint32Array, low: number, high: number): void {
  for (let i = low + 1; i < high; i++) {
    const word = words[i], record = order[i];
    let to = i;
    for (; to > low && words[to - 1] > word; to--) {
      words[to] = words[to - 1];
      order[to] = order[to - 1];
    }
    words[to] = word;
    order[to] = record;
  }
}

/** Sorts by the words, least significant digit first, leaving out digits that all of them share. */
function countingSort(
  words: Uint32Array,
  order: Uint32Array,
  spareWords: Uint32Array,
  spareOrder: Uint32Array,
  allCounts: Uint32Array,
  low: number,
  high: number,
): void {
  const bits = high - low > 1 << 17 ? 16 : 8;
  const counts = allCounts.subarray(0, 1 << bits), varying = varyingBits(words, low, high);
  let inSpare = false;
  for (let shift = 0; shift < 32; shift += bits) {
    if (((varying >>> shift) & (counts.length - 1)) === 0) continue;
    countDigits(inSpare ? spareWords : words, counts, shift, low, high);
    toPositions(counts, low);
    if (inSpare) scatter(spareWords, spareOrder, words, order, counts, shift, low, high);
    else scatter(words, order, spareWords, spareOrder, counts, shift, low, high);
    inSpare = !inSpare;
  }
  if (inSpare) {
    words.set(spareWords.subarray(low, high), low);
    order.set(spareOrder.subarray(low, high), low);
  }
}

function varyingBits(words: Uint32Array, low: number, high: number): number {
  let varying = 0;
  for (let i = low + 1; i < high; i++) varying |= words[i] ^ words[low];
  return varying;
}

// One loop to a function: V8 compiles a long loop while it runs, and would then meet the next unprepared.
function countDigits(
  words: Uint32Array,
  counts: Uint32Array,
  shift: number,
  low: number,
  high: number,
): void {
  const mask = counts.fill(0).length - 1;
  for (let i = low; i < high; i++) counts[(words[i] >>> shift) & mask]++;
}

function toPositions(counts: Uint32Array, first: number): void {
  for (let digit = 0, next = first; digit < counts.length; digit++) {
    const size = counts[digit];
    counts[digit] = next;
    next += size;
  }
}

function scatter(
  words: Uint32Array,
  order: Uint32Array,
  toWords: Uint32Array,
  toOrder: Uint32Array,
  counts: Uint32Array,
  shift: number,
  low: number,
  high: number,
): void {
  const mask = counts.length - 1;
  for (let i = low; i < high; i++) {
    const to = counts[(words[i] >>> shift) & mask]++;
    toWords[to] = words[i];
    toOrder[to] = order[i];
  }
}
