// What the plot of one summary and that of several both take from a summary.
import { type Axis, formatNumber, type Point } from "../core/svg.ts";
import type { PositionSummary, ReadSummary } from "./tally.ts";

export function factsOf(
  { reads, bases, length, gcPercent, isProtein, quality }: ReadSummary,
): string {
  return [
    `${formatNumber(reads)} ${reads === 1 ? "read" : "reads"}`,
    `${formatNumber(bases)} bases`,
    `N50 ${formatNumber(length.n50)}`,
    isProtein ? "protein" : `${formatNumber(gcPercent, 1)}% GC`,
    ...quality
      ? [
        `mean quality ${formatNumber(quality.mean, 1)}`,
        `${formatNumber(quality.q30Percent, 1)}% at Q30 or above`,
      ]
      : [],
  ].join(" · ");
}

export function positionAxis(longest: number): Axis {
  return { label: "Position in read (bp)", min: 0, max: longest };
}

/** A point for each position that has a value. */
export function byPosition(
  summary: ReadSummary,
  valueOf: (row: PositionSummary) => number | undefined,
): Point[] {
  return summary.byPosition.flatMap((row): Point[] => {
    const value = valueOf(row);
    return value === undefined ? [] : [[(row.start + row.end) / 2, value]];
  });
}

export function highest(points: Point[]): number {
  return Math.max(0, ...points.map(([, y]) => y));
}

/** Short reads reach only some percentages, and narrower bins would show that as a comb. */
export function gcBinWidth(longest: number): number {
  return longest < 100 ? 5 : 2;
}

export function gcBins({ gcCounts }: ReadSummary, width: number): Point[] {
  const points = Array.from({ length: 100 / width }, (_, bin): Point => [(bin + 0.5) * width, 0]);
  for (const [percent, reads] of gcCounts.entries()) {
    points[Math.min(points.length - 1, Math.floor(percent / width))][1] += reads;
  }
  return points;
}
