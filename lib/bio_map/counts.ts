import { ArgumentError } from "../core/errors.ts";
import { checkOptions, checkValue, oneOf } from "../core/options.ts";
import { Bins, type BinType } from "../coverage/bins.ts";
import type { Locator } from "./locator.ts";
import { type Range, RangeSet } from "./ranges.ts";
import { OVERLAP_RULES, type OverlapOptions, selectDepths, selectReads } from "./select_reads.ts";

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

/** Which ranges belong together, by their place in the call. */
function groupRanges(
  count: number,
  labels: unknown[] | undefined,
  independent: boolean,
): number[][] {
  const places = [...Array(count).keys()];
  if (!labels) return independent ? places.map((i) => [i]) : [places];
  if (independent) throw new ArgumentError("Give groups or independent, not both");
  checkValue("groups", labels, [
    `${count} numbers or ${count} strings, one for each range`,
    () =>
      labels.length === count &&
      (labels.every((label) => typeof label === "string") || labels.every(Number.isFinite)),
  ]);
  const groups = Map.groupBy(places, (i) => labels[i] as number | string);
  return [...groups].sort(([a], [b]) => a < b ? -1 : 1).map(([, group]) => group);
}

/** One value for each group of ranges. `references` has a name for each range. */
export async function countReadsIn(
  locator: Locator,
  ranges: readonly Range[],
  references: readonly string[],
  labels: unknown[] | undefined,
  options: CountOptions,
): Promise<number[]> {
  checkOptions(options, {
    ...OVERLAP_RULES,
    independent: "boolean",
    method: oneOf("raw", "rpkm", "mean", "max", "min", "sum"),
  });
  const method = options.method?.toLowerCase() ?? "raw", values: number[] = [];
  const stats = method === "rpkm" ? [...(await locator.stats()).values()] : [];
  const mapped = stats.reduce((sum, { mapped }) => sum + mapped, 0);
  for (const group of groupRanges(ranges.length, labels, options.independent ?? false)) {
    const sets = Array.from(
      Map.groupBy(group, (i) => references[i]),
      ([name, places]) => new RangeSet(name, places.map((i) => ranges[i])),
    );
    const size = sets.reduce((sum, { size }) => sum + size, 0);
    if (size === Infinity && method !== "raw") {
      throw new ArgumentError(`${method} needs ranges that end`);
    }
    let value = 0;
    if (method === "raw" || method === "rpkm") {
      for (const set of sets) await selectReads(locator, set, options, false, () => value++);
      if (method === "rpkm" && value > 0) value = value * 1e9 / (size * mapped);
    } else {
      const bin = new Bins(0, Infinity, method as BinType | "sum", (_, result) => value = result);
      for (const set of sets) {
        await selectDepths(locator, set, options, (at, depths) => bin.add(at, depths));
      }
      bin.finish();
    }
    values.push(value);
  }
  return values;
}
