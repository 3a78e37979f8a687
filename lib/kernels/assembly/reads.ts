// AssemblyScript. After a change, run `deno task kernels`.
// A table has a row of six 32-bit numbers for each read. Loads and stores may go 16 bytes too far.
const TITLE: usize = 0, TITLE_LENGTH: usize = 4, BASES: usize = 8, SCORES: usize = 12;
const LENGTH: usize = 16, FATE: usize = 20, ROW: usize = 24;

// The criterion. A stretch fails when it has more low scores than `perBase` × length + `constant`
// allows (counting each as `weight`) or, by the mean, when its scores sum to less than that.
let byMean: bool = false;
let weight: f64 = 1, perBase: f64 = 0, constant: f64 = 0;
/** A stretch can fail only if it has a character below this. */
let lowBelow: i32 = 0;
let zero: i32 = 33;
/** 0 for none. */
let window: usize = 0;
/** Where Solexa qualities are turned into Phred ones; 0 for the other encodings. */
let scratch: usize = 0;

export function setCriterion(
  isMean: bool,
  lowWeight: f64,
  limitPerBase: f64,
  limit: f64,
  lowCharacter: i32,
  zeroCharacter: i32,
  windowSize: usize,
  solexaScratch: usize,
): void {
  byMean = isMean;
  weight = lowWeight;
  perBase = limitPerBase;
  constant = limit;
  lowBelow = lowCharacter;
  zero = zeroCharacter;
  window = windowSize;
  scratch = solexaScratch;
}

/** Fills rows for four-line records that begin at `from`. Their line ends are `ends` plus `shift`. */
export function tabulate(from: usize, ends: usize, shift: i32, count: i32, row: usize): void {
  for (; count > 0; count--, ends += 16, row += ROW) {
    const titleEnd = load<u32>(ends) + shift, basesEnd = load<u32>(ends, 4) + shift;
    store<u32>(row, from, TITLE);
    store<u32>(row, titleEnd - u32(load<u8>(titleEnd - 1) == 13) - u32(from), TITLE_LENGTH);
    store<u32>(row, titleEnd + 1, BASES);
    store<u32>(row, load<u32>(ends, 8) + shift + 1, SCORES);
    store<u32>(row, basesEnd - u32(load<u8>(basesEnd - 1) == 13) - titleEnd - 1, LENGTH);
    store<u32>(row, 1, FATE);
    from = load<u32>(ends, 12) + shift + 1;
  }
}

function phredScores(row: usize): usize {
  const scores = usize(load<u32>(row, SCORES));
  if (scratch == 0) return scores;
  // Solexa -5 to 10. From there on the two scales round to the same.
  const table = i8x16(65, 65, 66, 66, 67, 67, 68, 68, 69, 69, 70, 71, 72, 73, 74, 74);
  for (let i: usize = 0; i < usize(load<u32>(row, LENGTH)); i += 16) {
    const characters = v128.load(scores + i);
    v128.store(
      scratch + i,
      i8x16.max_u(characters, i8x16.swizzle(table, i8x16.sub(characters, i8x16.splat(59)))),
    );
  }
  return scratch;
}

function lowMask(at: usize): i32 {
  return i8x16.bitmask(i8x16.lt_u(v128.load(at), i8x16.splat(i8(lowBelow))));
}

function firstLow(scores: usize, length: usize): usize {
  for (let i: usize = 0; i < length; i += 16) {
    const mask = lowMask(scores + i);
    if (mask != 0) return min(length, i + usize(ctz(mask)));
  }
  return length;
}

/** The sum of the scores, or the number of low ones. */
function measure(scores: usize, length: usize): i64 {
  let total: i64 = 0, i: usize = 0;
  if (!byMean) {
    for (; i + 16 <= length; i += 16) total += popcnt(lowMask(scores + i));
    return total + popcnt(lowMask(scores + i) & ((1 << i32(length - i)) - 1));
  }
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  while (i < length) {
    // As many vectors as 16-bit lanes can sum.
    let sums = i16x8.splat(0);
    for (const end = min(length, i + 2048); i < end; i += 16) {
      let characters = v128.load(scores + i);
      if (end - i < 16) {
        characters = v128.and(characters, i8x16.lt_u(lanes, i8x16.splat(i8(end - i))));
      }
      sums = i16x8.add(sums, i16x8.extadd_pairwise_i8x16_u(characters));
    }
    const wide = i32x4.extadd_pairwise_i16x8_u(sums);
    total += i32x4.extract_lane(wide, 0) + i32x4.extract_lane(wide, 1) +
      i32x4.extract_lane(wide, 2) + i32x4.extract_lane(wide, 3);
  }
  return total - i64(zero) * i64(length);
}

function valueAt(at: usize): i64 {
  const character = i32(load<u8>(at));
  return i64(byMean ? character - zero : i32(character < lowBelow));
}

function fails(total: i64, length: usize): bool {
  const limit = perBase * f64(length) + constant;
  return byMean ? f64(total) < limit : weight * f64(total) > limit;
}

/** Where the first failing window begins, or `length`. The read is at least a window long. */
function firstFailingWindow(scores: usize, length: usize): usize {
  const low = firstLow(scores, length);
  if (low == length) return length;
  let start = low < window ? 0 : low + 1 - window;
  for (let total = measure(scores + start, window); !fails(total, window); start++) {
    if (start + window == length) return length;
    total += valueAt(scores + start + window) - valueAt(scores + start);
  }
  return start;
}

/** One less than the length of the shortest failing prefix, or `length`. */
function longestPassingPrefix(scores: usize, length: usize): usize {
  let kept = firstLow(scores, length);
  if (kept == length) return length;
  for (let total = measure(scores, kept); kept < length; kept++) {
    total += valueAt(scores + kept);
    if (fails(total, kept + 1)) break;
  }
  return kept;
}

/** Shortens reads by the criterion, and counts those that got shorter. */
export function trimByQuality(row: usize, count: i32): i32 {
  let trimmed = 0;
  for (; count > 0; count--, row += ROW) {
    const length = usize(load<u32>(row, LENGTH)), scores = phredScores(row);
    let kept: usize = 0;
    if (window == 0) kept = longestPassingPrefix(scores, length);
    else if (length >= window) kept = firstFailingWindow(scores, length);
    store<u32>(row, kept, LENGTH);
    trimmed += i32(kept < length);
  }
  return trimmed;
}

/** Drops `left` bases at the start and `right` at the end, and any past position `last`. */
export function trimByPosition(row: usize, count: i32, left: i32, right: i32, last: i32): i32 {
  let trimmed = 0;
  for (; count > 0; count--, row += ROW) {
    const length = load<i32>(row, LENGTH), start = min(left, length);
    const kept = max(start, min(last, length - right)) - start;
    store<u32>(row, load<u32>(row, BASES) + start, BASES);
    store<u32>(row, load<u32>(row, SCORES) + start, SCORES);
    store<u32>(row, kept, LENGTH);
    trimmed += i32(kept < length);
  }
  return trimmed;
}

/** Sets each read's fate to 1 if it passes the criterion and to 0 if not, and counts the first. */
export function filterByQuality(row: usize, count: i32): i32 {
  let passed = 0;
  for (; count > 0; count--, row += ROW) {
    const length = usize(load<u32>(row, LENGTH)), scores = phredScores(row);
    const passes = window == 0 || length < window
      ? !fails(measure(scores, length), max<usize>(length, 1))
      : firstFailingWindow(scores, length) == length;
    store<u32>(row, u32(passes), FATE);
    passed += i32(passes);
  }
  return passed;
}

export function filterByLength(row: usize, count: i32, least: i32): i32 {
  let passed = 0;
  for (; count > 0; count--, row += ROW) {
    const passes = load<i32>(row, LENGTH) >= least;
    store<u32>(row, u32(passes), FATE);
    passed += i32(passes);
  }
  return passed;
}

function copyLine(from: usize, length: usize, to: usize): usize {
  for (let i: usize = 0; i < length; i += 16) v128.store(to + i, v128.load(from + i));
  store<u8>(to + length, 10);
  return to + length + 1;
}

/** Writes the reads with this fate as four-line FASTQ, and returns the position after them. */
export function write(row: usize, count: i32, fate: u32, to: usize): usize {
  for (; count > 0; count--, row += ROW) {
    if (load<u32>(row, FATE) != fate) continue;
    const length = load<u32>(row, LENGTH);
    to = copyLine(load<u32>(row, TITLE), load<u32>(row, TITLE_LENGTH), to);
    to = copyLine(load<u32>(row, BASES), length, to);
    store<u16>(to, 0x0a2b);
    to = copyLine(load<u32>(row, SCORES), length, to + 2);
  }
  return to;
}
