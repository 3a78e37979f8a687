// A table has a row of 32-bit numbers for each read. Loads and stores may go 16 bytes too far.
export const TITLE: usize = 0, TITLE_LENGTH: usize = 4, BASES: usize = 8, SCORES: usize = 12;
export const LENGTH: usize = 16, FULL_LENGTH: usize = 20, FATE: usize = 24, ROW: usize = 28;
const DROPPED: u32 = 0, KEPT: u32 = 1;
const TAB: u8 = 9, LF: u8 = 10, CR: u8 = 13, LF_PLUS: u16 = 0x2b0a;

/** The rows that a step works on: from `first` up to `end`, `stride` bytes apart. */
export let first: usize = 0, end: usize = 0, stride: usize = ROW;
/** Free memory, larger than any read by more than the longest adapter. */
export let scratch: usize = 0;
let reads: i32 = 0, bases: i32 = 0;

/** Chooses every `step`th of `count` rows for the next call, and clears the counts. */
export function choose(row: usize, count: usize, step: usize, spare: usize): void {
  first = row;
  end = row + count * ROW;
  stride = step * ROW;
  scratch = spare;
  reads = 0;
  bases = 0;
}

/** How many reads were shortened or dropped since `choose`. */
export function readsChanged(): i32 {
  return reads;
}

/** How many bases went with that. */
export function basesRemoved(): i32 {
  return bases;
}

export function isKept(row: usize): bool {
  return load<u32>(row, FATE) == KEPT;
}

export function lengthOf(row: usize): usize {
  return load<u32>(row, LENGTH);
}

/** Shortens a read to the bases from `start` up to `stop`. */
export function keep(row: usize, start: usize, stop: usize): void {
  const removed = i32(lengthOf(row) - (stop - start));
  reads += i32(removed > 0);
  bases += removed;
  store<u32>(row, load<u32>(row, BASES) + start, BASES);
  store<u32>(row, load<u32>(row, SCORES) + start, SCORES);
  store<u32>(row, stop - start, LENGTH);
}

export function drop(row: usize): void {
  reads++;
  bases += i32(lengthOf(row));
  store<u32>(row, DROPPED, FATE);
}

/** All ones in the first `count` lanes. */
export function firstLanes(count: usize): v128 {
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  return i8x16.lt_s(lanes, i8x16.splat(i8(min<usize>(count, 16))));
}

/** Fills rows for four-line records that begin at `from`. Their line ends are `ends` plus `shift`. */
export function tabulate(from: usize, ends: usize, shift: i32, count: i32, row: usize): void {
  for (; count > 0; count--, ends += 16, row += ROW) {
    const titleEnd = load<u32>(ends) + shift, basesEnd = load<u32>(ends, 4) + shift;
    const length = basesEnd - u32(load<u8>(basesEnd - 1) == CR) - titleEnd - 1;
    store<u32>(row, from, TITLE);
    store<u32>(row, titleEnd - u32(load<u8>(titleEnd - 1) == CR) - u32(from), TITLE_LENGTH);
    store<u32>(row, titleEnd + 1, BASES);
    store<u32>(row, load<u32>(ends, 8) + shift + 1, SCORES);
    store<u32>(row, length, LENGTH);
    store<u32>(row, length, FULL_LENGTH);
    store<u32>(row, KEPT, FATE);
    from = load<u32>(ends, 12) + shift + 1;
  }
}

/** Whether a title has a SAM tag `MM:Z:`, or `Mm:Z:` as it was first spelt, after white space. */
function hasModificationTag(title: usize, length: usize): bool {
  const letterM = i8x16.splat(77), letterZ = i8x16.splat(90);
  for (let at = title + 1; at + 5 <= title + length; at += 16) {
    const marks = v128.and(i8x16.eq(v128.load(at), letterM), i8x16.eq(v128.load(at, 3), letterZ));
    for (let mask = i8x16.bitmask(marks); mask != 0; mask &= mask - 1) {
      const tag = at + usize(ctz(mask)), before = load<u8>(tag - 1);
      if (tag + 5 > title + length) return false;
      const isTag = (load<u8>(tag, 1) | 32) == 109 && load<u8>(tag, 2) == 58 &&
        load<u8>(tag, 4) == 58;
      if (isTag && (before == TAB || before == 32)) return true;
    }
  }
  return false;
}

/** The row of the first shortened read that is not dropped and has modification tags, or -1. */
export function findStaleTags(): isize {
  for (let row = first; row < end; row += stride) {
    if (lengthOf(row) == load<u32>(row, FULL_LENGTH) || load<u32>(row, FATE) == DROPPED) continue;
    if (hasModificationTag(load<u32>(row, TITLE), load<u32>(row, TITLE_LENGTH))) return row;
  }
  return -1;
}

/**
 * Writes the reads with this fate as four-line FASTQ in `scratch`, and returns where they end. Most
 * of that text lies in the input as it is wanted, so it is copied in runs as long as they can be.
 */
export function write(fate: u32): usize {
  let to = scratch;
  // The run of whole records that is still to be copied.
  let from: usize = 0, until: usize = 0;
  for (let row = first; row < end; row += stride) {
    if (load<u32>(row, FATE) != fate) continue;
    const title = usize(load<u32>(row, TITLE)), titleEnd = title + load<u32>(row, TITLE_LENGTH);
    const bases = usize(load<u32>(row, BASES)), scores = usize(load<u32>(row, SCORES));
    const length = lengthOf(row);
    if (title != until) {
      to = copy(from, until, to);
      from = title;
    }
    if (bases != titleEnd + 1 || load<u8>(titleEnd) != LF) {
      to = endLine(copy(from, titleEnd, to));
      from = bases;
    }
    // Only an untrimmed read with LF line ends and a bare "+" has its parts this far apart.
    if (scores == bases + length + 3 && load<u16>(scores - 3) == LF_PLUS) {
      if (load<u8>(scores + length) == LF) {
        until = scores + length + 1;
        continue;
      }
    }
    to = copy(from, bases + length, to);
    store<u16>(to, LF_PLUS);
    to = endLine(copy(scores, scores + length, endLine(to + 2)));
    from = 0;
    until = 0;
  }
  return copy(from, until, to);
}

function copy(from: usize, until: usize, to: usize): usize {
  if (until != from) memory.copy(to, from, until - from);
  return to + until - from;
}

function endLine(at: usize): usize {
  store<u8>(at, LF);
  return at + 1;
}
