// Trimming the ends of reads, by position or by BWA's running sum of qualities.
import { phredScores, zero } from "./scores";
import { BASES, end, first, isKept, keep, lengthOf, stride } from "./table";

const G: u8 = 71;

/** Drops `left` bases at the start and `right` at the end, and any past position `last`. */
export function trimByPosition(left: i32, right: i32, last: i32): void {
  for (let row = first; row < end; row += stride) {
    if (!isKept(row)) continue;
    const length = i32(lengthOf(row)), start = min(left, length);
    keep(row, start, max(start, min(last, length - right)));
  }
}

/**
 * How many bases to remove, going inwards from `from` by `direction`. Each adds what it lacks of
 * the `cutoff` character to a sum; the cut is where that is highest before it first turns negative.
 * With `bases`, which then is beside `from`, a G lacks 1 whatever its score.
 */
function poorEnd(from: usize, bases: usize, direction: isize, length: usize, cutoff: i32): usize {
  let sum: i64 = 0, highest: i64 = 0, removed: usize = 0;
  for (let taken: usize = 1, at: isize = 0; taken <= length; taken++, at += direction) {
    const isDark = bases != 0 && load<u8>(bases + at) == G;
    sum += isDark ? 1 : cutoff - i32(load<u8>(from + at));
    if (sum < 0) break;
    removed = select<usize>(taken, removed, sum > highest);
    highest = max(highest, sum);
  }
  return removed;
}

/** Each end is judged on the whole read. If the two cuts cross, nothing is left. */
export function trimByCutoff(front: i32, back: i32): void {
  for (let row = first; row < end; row += stride) {
    if (!isKept(row)) continue;
    const length = lengthOf(row), scores = phredScores(row);
    const start = front > 0 ? poorEnd(scores, 0, 1, length, zero + front) : 0;
    const stop = length - poorEnd(scores + length - 1, 0, -1, length, zero + back);
    keep(row, start, max(start, stop));
  }
}

/** Two-colour instruments call a cycle without signal a good G. */
export function trimDarkCycles(cutoff: i32): void {
  for (let row = first; row < end; row += stride) {
    if (!isKept(row)) continue;
    const length = lengthOf(row), last = length - 1, bases = usize(load<u32>(row, BASES));
    const removed = poorEnd(phredScores(row) + last, bases + last, -1, length, zero + cutoff);
    keep(row, 0, length - removed);
  }
}
