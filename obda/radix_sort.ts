import { TAB } from "./bytes.ts";

const INSERTION_LIMIT = 48;

/**
 * Orders records by the bytes of their keys, equal keys in the order given. Record `i` begins at
 * `starts[i]`, and its key ends at a tab.
 *
 * Keys are compared four bytes at a time through a side array, so that the passes run through
 * memory in order, and only records that still tie are visited again.
 */
export function sortRecords(bytes: Uint8Array, starts: Uint32Array, count: number): Uint32Array {
  const order = new Uint32Array(count);
  const words = new Uint32Array(count);
  const spareOrder = new Uint32Array(count);
  const spareWords = new Uint32Array(count);
  const counts = new Uint32Array(1024);
  for (let i = 0; i < count; i++) order[i] = i;

  const pending = [0, count, 0];
  while (pending.length > 0) {
    const depth = pending.pop()!, high = pending.pop()!, low = pending.pop()!;
    loadWords(bytes, starts, order, words, low, high, depth);
    if (high - low <= INSERTION_LIMIT) insertionSort(words, order, low, high);
    else countingSort(words, order, spareWords, spareOrder, counts, low, high);
    findTies(words, low, high, depth + 4, pending);
  }
  return order;
}

/** Takes four key bytes of each record, big-endian, with zeros past the key's end. */
function loadWords(
  bytes: Uint8Array,
  starts: Uint32Array,
  order: Uint32Array,
  words: Uint32Array,
  low: number,
  high: number,
  depth: number,
): void {
  for (let i = low; i < high; i++) {
    let at = starts[order[i]] + depth;
    let word = 0;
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

function countingSort(
  words: Uint32Array,
  order: Uint32Array,
  spareWords: Uint32Array,
  spareOrder: Uint32Array,
  counts: Uint32Array,
  low: number,
  high: number,
): void {
  countBytes(words, counts, low, high);
  let inSpare = false;
  for (let pass = 0; pass < 4; pass++) {
    if (counts[pass * 256 + ((words[low] >>> (pass * 8)) & 255)] === high - low) continue;
    if (inSpare) scatter(spareWords, spareOrder, words, order, counts, pass, low, high);
    else scatter(words, order, spareWords, spareOrder, counts, pass, low, high);
    inSpare = !inSpare;
  }
  if (inSpare) {
    words.set(spareWords.subarray(low, high), low);
    order.set(spareOrder.subarray(low, high), low);
  }
}

function countBytes(words: Uint32Array, counts: Uint32Array, low: number, high: number): void {
  counts.fill(0);
  for (let i = low; i < high; i++) {
    const word = words[i];
    counts[word & 255]++;
    counts[256 + ((word >>> 8) & 255)]++;
    counts[512 + ((word >>> 16) & 255)]++;
    counts[768 + (word >>> 24)]++;
  }
}

function scatter(
  words: Uint32Array,
  order: Uint32Array,
  toWords: Uint32Array,
  toOrder: Uint32Array,
  counts: Uint32Array,
  pass: number,
  low: number,
  high: number,
): void {
  const base = pass * 256, shift = pass * 8;
  for (let bucket = base, next = low; bucket < base + 256; bucket++) {
    const size = counts[bucket];
    counts[bucket] = next;
    next += size;
  }
  for (let i = low; i < high; i++) {
    const to = counts[base + ((words[i] >>> shift) & 255)]++;
    toWords[to] = words[i];
    toOrder[to] = order[i];
  }
}
