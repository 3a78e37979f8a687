import { ArgumentError } from "../../core/errors.ts";
import { checkOptions, oneOf, POSITIVE_INTEGER } from "../../core/options.ts";
import { Bins, type BinType, firstBinStart } from "../../coverage/bins.ts";
import type { Locator } from "../locator.ts";
import type { RangeSet } from "./ranges.ts";
import { OVERLAP_RULES, type OverlapOptions, selectDepths } from "./select_reads.ts";

/** Options of {@link BioMap.getBaseCoverage}. */
export interface CoverageOptions extends Omit<OverlapOptions, "overlap"> {
  /** Bins of this many positions, centred on the ranges. Default: each position is its own bin. */
  binWidth?: number;
  /** This many bins of equal width, instead. */
  numberOfBins?: number;
  /** What stands for the positions of a bin. Default: `max`. */
  binType?: BinType;
  /** Reports the positions between the ranges, not those inside. Default: false. */
  complementRanges?: boolean;
}

/** Coverage from the least start to the greatest end of some ranges. */
export interface BaseCoverage {
  /** One value for each bin; NaN where it has no position that was asked for. */
  coverage: number[];
  /** Each bin's first position, counted from 1. */
  binStarts: number[];
}

/** Longer arrays of numbers are slow in V8, and soon impossible. */
const MOST_BINS = 2 ** 25;

export async function baseCoverage(
  locator: Locator,
  set: RangeSet,
  options: CoverageOptions,
): Promise<BaseCoverage> {
  checkOptions(options, {
    binWidth: POSITIVE_INTEGER,
    numberOfBins: POSITIVE_INTEGER,
    binType: oneOf("max", "min", "mean"),
    complementRanges: "boolean",
    spliced: "boolean",
    signal: OVERLAP_RULES.signal,
  });
  const { binWidth, numberOfBins, binType = "max", complementRanges, spliced, signal } = options;
  if (binWidth && numberOfBins) throw new ArgumentError("Give binWidth or numberOfBins, not both");
  const start = set.ranges[0][0], end = set.ranges.at(-1)![1];
  const width = binWidth ?? (numberOfBins ? Math.ceil((end - start) / numberOfBins) : 1);
  const count = numberOfBins ?? Math.ceil((end - start) / width);
  if (count > MOST_BINS) {
    throw new ArgumentError(
      `${count} values are over the limit of ${MOST_BINS}; use wider bins or a shorter range`,
    );
  }
  const first = firstBinStart(start, end, width, count),
    coverage = new Array<number>(count).fill(NaN);
  const bins = new Bins(
    first,
    width,
    binType.toLowerCase() as BinType,
    (bin, value) => coverage[bin] = value,
  );
  await selectDepths(
    locator,
    complementRanges ? set.gaps() : set,
    { spliced, signal },
    (at, depths) => {
      if (width > 1) bins.add(at, depths);
      else for (let i = 0; i < depths.length; i++) coverage[at - first + i] = depths[i];
    },
  );
  bins.finish();
  return { coverage, binStarts: coverage.map((_, bin) => first + bin * width + 1) };
}
