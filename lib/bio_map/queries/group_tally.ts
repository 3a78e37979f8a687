import type { Cover } from "../../coverage/cover.ts";
import { RangeCursor, type RangeIndex } from "./range_index.ts";

/** The least number of positions that a read must have in a group; or all of them; or its first. */
export type Overlap = number | "full" | "start";

/**
 * Counts reads, which may come in any order, for groups of ranges. A read counts once in each group
 * that it is in. The ranges of one group must not overlap each other.
 */
export class GroupTally {
  /** The reads of each group. */
  readonly reads: Float64Array;
  /** The positions that those reads cover in the group: the sum of its depths. */
  readonly bases: Float64Array;
  readonly #overlap: Overlap;
  /** By group: the last read that reached it, and the last that counted for it. */
  readonly #reachedBy: Float64Array;
  readonly #countedBy: Float64Array;
  /** By group: the positions of that read there, until they are enough. */
  readonly #inside: Float64Array;
  /** The present read, counted from 1. */
  #read = 0;
  // What follows an intron lies far ahead, and must not displace the search for the reads' starts.
  readonly #firstCursor = new RangeCursor();
  readonly #laterCursor = new RangeCursor();

  constructor(groups: number, overlap: Overlap) {
    this.reads = new Float64Array(groups);
    this.bases = new Float64Array(groups);
    this.#overlap = overlap;
    this.#reachedBy = new Float64Array(groups);
    this.#countedBy = new Float64Array(groups);
    this.#inside = new Float64Array(groups);
  }

  /** `index` has the ranges on the read's reference. Says whether the read is in any group. */
  add(index: RangeIndex, cover: Cover): boolean {
    const { bounds, length } = cover, overlap = this.#overlap, read = ++this.#read;
    const { reads, bases } = this, countedBy = this.#countedBy;
    // As in samtools, a read that spans nothing lies on one position, and adds no depth there.
    const extra = cover.end === cover.start && length === 2 ? 1 : 0;
    const least = typeof overlap === "number" ? overlap : leastFor(overlap, cover);
    let isCounted = false;
    for (let i = 0; i < length; i += 2) {
      const from = bounds[i], to = bounds[i + 1] + extra;
      const ranges = (i === 0 ? this.#firstCursor : this.#laterCursor).near(index, from, to);
      for (let n = 0; n < ranges.length; n++) {
        const { start, end, group } = ranges[n];
        if (start > to) break;
        if (end <= from) continue;
        let shared = Math.min(end, to) - Math.max(start, from);
        if (countedBy[group] !== read) {
          if (least > 1) shared = this.#addInside(group, shared);
          const isIn = least === 0 ? i === 0 && start <= from : shared >= least;
          if (!isIn) continue;
          countedBy[group] = read;
          reads[group]++;
          isCounted = true;
        }
        bases[group] += shared - extra;
      }
    }
    return isCounted;
  }

  /** Gives the positions that the present read has in the group so far. */
  #addInside(group: number, positions: number): number {
    if (this.#reachedBy[group] !== this.#read) this.#inside[group] = 0;
    this.#reachedBy[group] = this.#read;
    this.#inside[group] += positions;
    return this.#inside[group];
  }
}

/** The positions that a read needs in a group; 0 where only its start matters. */
function leastFor(overlap: "full" | "start", { bounds, length }: Cover): number {
  if (overlap === "start") return 0;
  let covered = 0;
  for (let i = 0; i < length; i += 2) covered += bounds[i + 1] - bounds[i];
  return Math.max(1, covered);
}
