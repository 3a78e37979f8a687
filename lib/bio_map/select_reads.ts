import {
  checkOptions,
  checkValue,
  oneOf,
  POSITIVE_INTEGER,
  type Rule,
  TASK_RULES,
  yieldToEvents,
} from "../core/options.ts";
import type { Cover } from "../coverage/cover.ts";
import { Depths } from "../coverage/depths.ts";
import type { Locator } from "./locator.ts";
import type { RangeSet } from "./ranges.ts";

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

function overlapIn({ overlap = 1 }: OverlapOptions): NonNullable<OverlapOptions["overlap"]> {
  return typeof overlap === "string" ? overlap.toLowerCase() as "full" | "start" : overlap;
}

/** Visits each read that is in the set, once. */
export async function selectReads(
  locator: Locator,
  set: RangeSet,
  options: OverlapOptions,
  indexed: boolean,
  visit: (cover: Cover) => void,
): Promise<void> {
  const { reference } = set, { spliced = false, signal } = options, overlap = overlapIn(options);
  let seenUpTo = 0;
  for (const [start, end] of set.clusters) {
    await yieldToEvents(signal);
    await locator.scan({ reference, start, end, spliced, signal, indexed }, (cover) => {
      if (cover.start >= seenUpTo && set.takes(cover, overlap)) visit(cover);
    });
    seenUpTo = end;
  }
}

/** Gives the depths at the set's positions, in order. With `options.overlap`, only those reads count. */
export async function selectDepths(
  locator: Locator,
  set: RangeSet,
  options: OverlapOptions,
  visit: (start: number, depths: Int32Array) => void,
): Promise<void> {
  const { reference, clusters } = set,
    { spliced = false, signal } = options,
    overlap = overlapIn(options);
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
        if (overlap === 1 || set.takes(cover, overlap)) depths.add(cover);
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
  await selectReads(locator, set, options, true, ({ index, bounds, length }) => {
    indices.push(index);
    if (depth < Infinity) covers.push(bounds.slice(0, length));
  });
  return (depth < Infinity ? thinned(indices, covers, depth) : indices).sort((a, b) => a - b);
}

function thinned(indices: number[], covers: number[][], limit: number): number[] {
  const order = [...indices.keys()].sort((a, b) =>
    covers[a][0] - covers[b][0] || indices[a] - indices[b]
  );
  let open: number[][] = [];
  return order.filter((i) => {
    open = open.filter((bounds) => bounds.at(-1)! > covers[i][0]);
    const isKept = open.length < limit || deepestUnder(covers[i], open) < limit;
    if (isKept) open.push(covers[i]);
    return isKept;
  }).map((i) => indices[i]);
}

/** The greatest depth of `others`, which start no later, where a read covers. */
function deepestUnder(read: number[], others: number[][]): number {
  if (read[1] > read[0] && others.every(({ length }) => length === 2)) return others.length;
  const covers = (bounds: number[], position: number) =>
    bounds.findLastIndex((bound) => bound <= position) % 2 === 0;
  // Depth rises only where a stretch starts.
  const starts = new Set(
    [read, ...others].flatMap((bounds) => bounds.filter((_, i) => i % 2 === 0)),
  );
  return starts.values().filter((position) => covers(read, position))
    .reduce(
      (most, position) => Math.max(most, others.filter((other) => covers(other, position)).length),
      0,
    );
}
