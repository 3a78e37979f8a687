import {
  checkOptions,
  checkValue,
  oneOf,
  POSITIVE_INTEGER,
  type Rule,
  TASK_RULES,
  yieldToEvents,
} from "../../core/options.ts";
import type { Cover } from "../../coverage/cover.ts";
import { Depths } from "../../coverage/depths.ts";
import type { Locator } from "../locator.ts";
import { GroupTally, type Overlap } from "./group_tally.ts";
import { RangeIndex } from "./range_index.ts";
import type { RangeSet } from "./ranges.ts";
import { thinned } from "./thinning.ts";

/** Says which reads are in a set of ranges. */
export interface OverlapOptions {
  /**
   * The least number of positions that a read must have in the ranges; or `full`, all of them; or
   * `start`, its first. Default: 1.
   */
  overlap?: number | "full" | "start";
  /** Whether N in a CIGAR is an intron, which the read does not cover. Default: false. */
  spliced?: boolean;
  /** Stops the call. */
  signal?: AbortSignal;
}

/** Options of {@link BioMap.getIndex}. */
export interface IndexOptions extends OverlapOptions {
  /** Thins the reads, in start order, so that their coverage nowhere exceeds this. */
  depth?: number;
}

/** Depths are added up over this many positions at a time. */
const WINDOW = 1 << 22;
const LAST_POSITION = 2 ** 32;

const passes = (rule: Rule, value: unknown) => (rule[1] as (value: unknown) => boolean)(value);

export const OVERLAP_RULES: Record<keyof OverlapOptions, Rule> = {
  overlap: [
    "a positive integer, full or start",
    (value) => passes(POSITIVE_INTEGER, value) || passes(oneOf("full", "start"), value),
  ],
  spliced: "boolean",
  signal: TASK_RULES.signal,
};

export function overlapIn({ overlap = 1 }: OverlapOptions): Overlap {
  return typeof overlap === "string" ? overlap.toLowerCase() as "full" | "start" : overlap;
}

/** Visits each read that may be in the set, once. Ranges that lie close together are read as one. */
export async function sweep(
  locator: Locator,
  set: RangeSet,
  { spliced = false, signal }: OverlapOptions,
  indexed: boolean,
  visit: (cover: Cover) => void,
): Promise<void> {
  let seenUpTo = 0;
  for (const [start, end] of set.clusters) {
    await yieldToEvents(signal);
    await locator.scan(
      { reference: set.reference, start, end, spliced, signal, indexed },
      (cover) => {
        // One that starts earlier and reaches this far was met in an earlier cluster.
        if (cover.start >= seenUpTo) visit(cover);
      },
    );
    seenUpTo = end;
  }
}

/** Says whether a read is in the set. */
function testOf(set: RangeSet, options: OverlapOptions): (cover: Cover) => boolean {
  const index = new RangeIndex(set.ranges.map(([start, end]) => ({ start, end, group: 0 })));
  const tally = new GroupTally(1, overlapIn(options));
  return (cover) => tally.add(index, cover);
}

/** Gives the depths at the set's positions, in order. With `options.overlap`, only those reads count. */
export async function selectDepths(
  locator: Locator,
  set: RangeSet,
  options: OverlapOptions,
  visit: (start: number, depths: Int32Array) => void,
): Promise<void> {
  const { reference, clusters } = set, { spliced = false, signal } = options;
  const takes = overlapIn(options) === 1 ? () => true : testOf(set, options);
  const last = clusters.at(-1)?.[1] ?? 0;
  checkValue("An end", last, [
    `at most ${LAST_POSITION} for coverage`,
    () => last <= LAST_POSITION,
  ]);
  const size = Math.min(
    WINDOW,
    clusters.reduce((most, [start, end]) => Math.max(most, end - start), 0),
  );
  const depths = new Depths(size);
  for (const cluster of clusters) {
    for (let start = cluster[0]; start < cluster[1]; start += size) {
      const end = Math.min(start + size, cluster[1]);
      depths.restart(start, end);
      await yieldToEvents(signal);
      await locator.scan({ reference, start, end, spliced, signal, indexed: false }, (cover) => {
        if (takes(cover)) depths.add(cover);
      });
      const window = depths.take(end);
      set.intersect(
        start,
        end,
        (from, to) => visit(from, window.subarray(from - start, to - start)),
      );
    }
  }
}

/** Ascending. */
export async function selectIndices(
  locator: Locator,
  set: RangeSet,
  options: IndexOptions,
): Promise<number[]> {
  checkOptions(options, {
    ...OVERLAP_RULES,
    depth: ["a positive integer", (value) => value === Infinity || passes(POSITIVE_INTEGER, value)],
  });
  const { depth = Infinity } = options, indices: number[] = [], covers: number[][] = [];
  const takes = testOf(set, options);
  await sweep(locator, set, options, true, (cover) => {
    if (!takes(cover)) return;
    indices.push(cover.index);
    if (depth < Infinity) covers.push(cover.bounds.slice(0, cover.length));
  });
  return (depth < Infinity ? thinned(indices, covers, depth) : indices).sort((a, b) => a - b);
}
