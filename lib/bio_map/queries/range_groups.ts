import { type GroupRange, RangeIndex } from "./range_index.ts";

/** Ranges in numbered groups, which may lie on several references. A group has each position once. */
export class RangeGroups {
  /** The number of positions in each group. */
  readonly sizes: number[];
  readonly byReference = new Map<string, RangeIndex>();

  /** Takes over the ranges, which are by reference. Every group below `count` gets a size. */
  constructor(count: number, ranges: Iterable<[reference: string, ranges: GroupRange[]]>) {
    this.sizes = new Array(count).fill(0);
    for (const [reference, given] of ranges) {
      const joined = joinedInGroups(given);
      for (const { start, end, group } of joined) this.sizes[group] += end - start;
      this.byReference.set(reference, new RangeIndex(joined));
    }
  }
}

function joinedInGroups(ranges: GroupRange[]): GroupRange[] {
  const joined: GroupRange[] = [];
  let last: GroupRange | undefined;
  for (const range of ranges.sort((a, b) => a.group - b.group || a.start - b.start)) {
    if (last?.group === range.group && range.start <= last.end) {
      last.end = Math.max(last.end, range.end);
    } else {
      last = range;
      joined.push(range);
    }
  }
  return joined;
}
