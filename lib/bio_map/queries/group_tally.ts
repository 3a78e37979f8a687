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
  readonly reads: number[];
  /** The positions that those reads cover in the group: the sum of its depths. */
  readonly bases: number[];
  readonly #overlap: Overlap;
  /** The groups that the present read touches, and by group its positions there. */
  readonly #touched: number[] = [];
  readonly #inside: number[];
  /** Whether the group has the read's first position. */
  readonly #hasStart: number[];
  #touchedCount = 0;
  // What follows an intron lies far ahead, and must not displace the search for the reads' starts.
  readonly #firstCursor = new RangeCursor();
  readonly #laterCursor = new RangeCursor();

  constructor(groups: number, overlap: Overlap) {
    this.reads = new Array(groups).fill(0);
    this.bases = new Array(groups).fill(0);
    this.#overlap = overlap;
    this.#inside = new Array(groups).fill(0);
    this.#hasStart = new Array(groups).fill(0);
  }

  /** `index` has the ranges on the read's reference. Says whether the read is in any group. */
  add(index: RangeIndex, cover: Cover): boolean {
    const { bounds, length, start } = cover, overlap = this.#overlap;
    // As in samtools, a read that spans nothing lies on one position, and adds no depth there.
    const isPoint = cover.end === start && length === 2;
    let covered = 0, isTaken = false;
    for (let i = 0; i < length; i += 2) {
      const from = bounds[i], to = isPoint ? from + 1 : bounds[i + 1];
      covered += to - from;
      this.#touch(i === 0 ? this.#firstCursor : this.#laterCursor, index, from, to, i === 0);
    }
    const least = overlap === "full" ? Math.max(1, covered) : overlap;
    for (let i = 0; i < this.#touchedCount; i++) {
      const group = this.#touched[i], inside = this.#inside[group];
      if (least === "start" ? this.#hasStart[group] === 1 : inside >= least) {
        this.reads[group]++;
        if (!isPoint) this.bases[group] += inside;
        isTaken = true;
      }
      this.#inside[group] = 0;
      this.#hasStart[group] = 0;
    }
    this.#touchedCount = 0;
    return isTaken;
  }

  #touch(cursor: RangeCursor, index: RangeIndex, from: number, to: number, isFirst: boolean): void {
    const ranges = cursor.near(index, from, to);
    for (let i = 0; i < ranges.length; i++) {
      const { start, end, group } = ranges[i];
      if (start > to) break;
      if (end <= from) continue;
      const shared = Math.min(end, to) - Math.max(start, from);
      const hasStart = isFirst && start <= from;
      if (shared === 0 && !hasStart) continue;
      if (this.#inside[group] === 0 && this.#hasStart[group] === 0) {
        this.#touched[this.#touchedCount++] = group;
      }
      this.#inside[group] += shared;
      if (hasStart) this.#hasStart[group] = 1;
    }
  }
}
