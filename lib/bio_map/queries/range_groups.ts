import { type GroupRange, RangeIndex } from "./range_index.ts";

/** Ranges in numbered groups, which may lie on several references. A group has each position once. */
export class RangeGroups {
  /** The number of positions in each group. */
  readonly sizes: number[];
  readonly byReference = new Map<string, RangeIndex>();

  /** The groups are numbered from 0 up to `count`. */
  constructor(count: number, ranges: Iterable<[reference: string, ranges: readonly GroupRange[]]>) {
    this.sizes = new Array(count).fill(0);
    for (const [reference, given] of ranges) {
      const index = joinedIndex(given);
      for (const { start, end, group } of index.ranges) this.sizes[group] += end - start;
      this.byReference.set(reference, index);
    }
  }
}

/** Joins the ranges of each group that overlap or touch. */
export function joinedIndex(ranges: readonly GroupRange[]): RangeIndex {
  const joined: GroupRange[] = [];
  const sorted = ranges.toSorted((a, b) => a.group - b.group || a.start - b.start);
  for (const { start, end, group } of sorted) {
    const last = joined.at(-1);
    if (last?.group === group && start <= last.end) last.end = Math.max(last.end, end);
    else joined.push({ start, end, group });
  }
  return new RangeIndex(joined);
}
