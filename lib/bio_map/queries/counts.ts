import { ArgumentError } from "../../core/errors.ts";
import { checkOptions, oneOf } from "../../core/options.ts";
import type { Locator } from "../locator.ts";
import { GroupTally } from "./group_tally.ts";
import type { RangeGroups } from "./range_groups.ts";
import { RangeIndex } from "./range_index.ts";
import { RangeSet } from "./ranges.ts";
import {
  OVERLAP_RULES,
  overlapIn,
  type OverlapOptions,
  selectDepths,
  sweep,
} from "./select_reads.ts";

/** Options of {@link BioMap.getCounts}. */
export interface CountOptions extends OverlapOptions {
  /** One count for each range, with no merging. Default: false. */
  independent?: boolean;
  /**
   * `raw`, the default, counts reads. `rpkm` is that count per kilobase of ranges and million mapped
   * reads. The others reduce the reads' coverage over the ranges' positions.
   */
  method?: "raw" | "rpkm" | "mean" | "max" | "min" | "sum";
}

/** Options of {@link BioMap.getCountsByGroup}. */
export type GroupCountOptions = Omit<CountOptions, "independent">;

const COUNT_RULES = {
  ...OVERLAP_RULES,
  independent: "boolean" as const,
  method: oneOf("raw", "rpkm", "mean", "max", "min", "sum"),
};

/** The mapped reads of an object, by its statistics, so that they are added up only once. */
const mappedTotals = new WeakMap<object, number>();

/** One value for each group, from one sweep over each reference. */
export async function countReadsIn(
  locator: Locator,
  groups: RangeGroups,
  options: CountOptions,
): Promise<number[]> {
  checkOptions(options, COUNT_RULES);
  const method = options.method?.toLowerCase() ?? "raw", { sizes } = groups;
  if (method !== "raw" && sizes.includes(Infinity)) {
    throw new ArgumentError(`${method} needs ranges that end`);
  }
  if (method === "max" || method === "min") return extremeDepths(locator, groups, method, options);
  const tally = new GroupTally(sizes.length, overlapIn(options));
  for (const [reference, index] of groups.byReference) {
    const set = RangeSet.of(reference, index.ranges);
    await sweep(locator, set, options, false, (cover) => tally.add(index, cover));
  }
  if (method === "raw") return Array.from(tally.reads);
  if (method === "sum") return Array.from(tally.bases);
  if (method === "mean") return Array.from(tally.bases, (bases, group) => bases / sizes[group]);
  const mapped = await mappedTotal(locator);
  return Array.from(tally.reads, (reads, group) => reads && reads * 1e9 / (sizes[group] * mapped));
}

async function mappedTotal(locator: Locator): Promise<number> {
  const stats = await locator.stats();
  if (!mappedTotals.has(stats)) {
    mappedTotals.set(stats, stats.values().reduce((sum, { mapped }) => sum + mapped, 0));
  }
  return mappedTotals.get(stats)!;
}

async function extremeDepths(
  locator: Locator,
  groups: RangeGroups,
  method: "max" | "min",
  options: OverlapOptions,
): Promise<number[]> {
  const pick = Math[method], values = groups.sizes.map(() => method === "max" ? 0 : Infinity);
  for (const [reference, all] of groups.byReference) {
    for (const index of sharingDepths(all, options)) {
      await selectDepths(locator, RangeSet.of(reference, index.ranges), options, (at, depths) => {
        for (const { start, end, group } of index.overlapping(at, at + depths.length)) {
          const last = Math.min(end - at, depths.length);
          let value = values[group];
          for (let i = Math.max(start - at, 0); i < last; i++) value = pick(value, depths[i]);
          values[group] = value;
        }
      });
    }
  }
  return values;
}

/** Unless one position is overlap enough, each group chooses its own reads, and has its own depths. */
function sharingDepths(index: RangeIndex, options: OverlapOptions): Iterable<RangeIndex> {
  if (overlapIn(options) === 1) return [index];
  const byGroup = Map.groupBy(index.ranges, ({ group }) => group);
  return byGroup.values().map((ranges) => new RangeIndex(ranges));
}
