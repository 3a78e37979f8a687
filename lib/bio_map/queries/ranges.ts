import { ArgumentError } from "../../core/errors.ts";
import { checkValue, listOf, POSITIVE_INTEGER } from "../../core/options.ts";
import { lastPassing } from "../numbering.ts";

/** One position, counted from 1, or one for each of several ranges. */
export type Positions = number | Iterable<number>;

/** Counted from 0, with an exclusive end. */
export type Range = [start: number, end: number];

/** An index has no finer grain than this, so ranges that are closer are read together. */
const CLUSTER_GAP = 1 << 14;

export function toRanges(start: Positions, end: Positions): Range[] {
  const starts = Array.from(listOf(start)), ends = Array.from(listOf(end));
  if (starts.length !== ends.length || starts.length === 0) {
    throw new ArgumentError(
      `Each range needs a start and an end, but there are ${starts.length} and ${ends.length}`,
    );
  }
  return starts.map((first, i) => {
    checkValue("A start", first, POSITIVE_INTEGER);
    if (ends[i] !== Infinity) checkValue("An end", ends[i], POSITIVE_INTEGER);
    if (first <= ends[i]) return [first - 1, ends[i]];
    throw new ArgumentError(`The range ${first}-${ends[i]} ends before it starts`);
  });
}

/** Sorted, with those joined that are at most `gap` apart. */
function joined(ranges: readonly Range[], gap: number): Range[] {
  const result: Range[] = [];
  for (const [start, end] of ranges.toSorted(([a], [b]) => a - b)) {
    const last = result.at(-1);
    if (last && start <= last[1] + gap) last[1] = Math.max(last[1], end);
    else result.push([start, end]);
  }
  return result;
}

/** The positions of some ranges on one reference, each once. */
export class RangeSet {
  readonly reference: string;
  readonly ranges: readonly Range[];

  constructor(reference: string, ranges: readonly Range[]) {
    this.reference = reference;
    this.ranges = joined(ranges, 0);
  }

  static of(reference: string, ranges: readonly { start: number; end: number }[]): RangeSet {
    return new RangeSet(reference, ranges.map(({ start, end }) => [start, end]));
  }

  get clusters(): Range[] {
    return joined(this.ranges, CLUSTER_GAP);
  }

  /** The positions between the ranges. */
  gaps(): RangeSet {
    return new RangeSet(
      this.reference,
      this.ranges.slice(1).map(([start], i) => [this.ranges[i][1], start]),
    );
  }

  /** Calls back with each part of a stretch that is in the set. */
  intersect(start: number, end: number, visit: (start: number, end: number) => void): void {
    const { ranges } = this;
    for (
      let i = lastPassing(ranges.length, (i) => ranges[i][1] <= start) + 1;
      i < ranges.length && ranges[i][0] < end;
      i++
    ) {
      visit(Math.max(start, ranges[i][0]), Math.min(end, ranges[i][1]));
    }
  }
}
