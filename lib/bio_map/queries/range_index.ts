// Finds which of many ranges a stretch overlaps. Positions count from 0, and ends are exclusive.

/** A range, and the number of the group that it belongs to. */
export interface GroupRange {
  start: number;
  end: number;
  group: number;
}

/** How far beyond a stretch a search looks, so that its result serves the next stretches too. */
const LOOK_AHEAD = 256;

/** Ranges on one reference, sorted by start and searched as a balanced tree. */
export class RangeIndex {
  readonly ranges: readonly GroupRange[];
  /** For the middle range of each subtree, the greatest end in that subtree. */
  readonly #reaches: number[];

  constructor(ranges: readonly GroupRange[]) {
    this.ranges = ranges.toSorted((a, b) => a.start - b.start);
    this.#reaches = this.ranges.map(({ end }) => end);
    this.#fillReaches(0, ranges.length);
  }

  /** The ranges that overlap a stretch, by start. */
  overlapping(start: number, end: number): GroupRange[] {
    const found: GroupRange[] = [];
    this.#collect(0, this.ranges.length, start, end, found);
    return found;
  }

  #fillReaches(low: number, high: number): number {
    if (low >= high) return 0;
    const middle = low + high >> 1;
    const below = Math.max(this.#fillReaches(low, middle), this.#fillReaches(middle + 1, high));
    this.#reaches[middle] = Math.max(this.#reaches[middle], below);
    return this.#reaches[middle];
  }

  #collect(low: number, high: number, start: number, end: number, found: GroupRange[]): void {
    while (low < high) {
      const middle = low + high >> 1, range = this.ranges[middle];
      if (this.#reaches[middle] <= start) return;
      this.#collect(low, middle, start, end, found);
      if (range.start >= end) return;
      if (range.end > start) found.push(range);
      low = middle + 1;
    }
  }
}

/** Searches an index, and remembers the last result. Stretches in position order rarely need another. */
export class RangeCursor {
  #index?: RangeIndex;
  #start = 0;
  #end = 0;
  #ranges: readonly GroupRange[] = [];

  /** The ranges that overlap a stretch, and perhaps some others, by start. */
  near(index: RangeIndex, start: number, end: number): readonly GroupRange[] {
    if (index !== this.#index || start < this.#start || end > this.#end) {
      this.#index = index;
      this.#start = start;
      this.#end = end + LOOK_AHEAD;
      this.#ranges = index.overlapping(start, this.#end);
    }
    return this.#ranges;
  }
}
