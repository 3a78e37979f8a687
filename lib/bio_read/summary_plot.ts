import { ArgumentError } from "../core/errors.ts";
import { checkOptions, checkValue, type Rule } from "../core/options.ts";
import { COLOURS, figure, formatNumber, Panel, type Point } from "../core/svg.ts";
import { plotComparison } from "./comparison_plot.ts";
import { byPosition, factsOf, gcBins, gcBinWidth, highest, positionAxis } from "./plot_data.ts";
import type { ReadSummary } from "./tally.ts";

const MOST_BARS = 100;
const SUMMARIES: Rule = ["what summarizeReads gives, once awaited, or a list of such", (value) => {
  const list = [value].flat();
  return list.length > 0 && list.every((one) => Array.isArray(Object(one).byPosition));
}];
const LABELS: Rule = [
  "a list of strings",
  (value) => Array.isArray(value) && value.every((label) => typeof label === "string"),
];

/**
 * An SVG of quality by position, base composition by position, read lengths and GC content. A list
 * of summaries, such as those before and after trimming, is drawn in one set of panels, with a key
 * of their `labels` (default: 1, 2, …).
 *
 * @throws {ArgumentError} If an option is unknown, or `labels` are not one for each of a list.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { plotReadSummary, summarizeReads } from "@flatdex/flatdex";
 *
 * const svg = plotReadSummary(await summarizeReads("testdata/reads.fastq"), { title: "Run 1" });
 * assert.match(svg, /<title>Run 1</);
 * ```
 */
export function plotReadSummary(
  summary: ReadSummary | readonly ReadSummary[],
  options: { title?: string; labels?: readonly string[] } = {},
): string {
  checkValue("The summary", summary, SUMMARIES);
  checkOptions(options, { title: "string", labels: LABELS });
  const title = options.title || "Read summary";
  if ("reads" in summary) {
    if (options.labels) throw new ArgumentError("labels are for a list of summaries");
    const makers = [qualityPanel, compositionPanel, lengthPanel, gcPanel];
    return figure(title, factsOf(summary), makers.map((make) => make(summary)));
  }
  const { labels = summary.map((_, i) => `${i + 1}`) } = options;
  if (labels.length === summary.length) return plotComparison(summary, title, labels);
  throw new ArgumentError(`There are ${summary.length} summaries but ${labels.length} labels`);
}

function qualityPanel(summary: ReadSummary): Panel {
  const [p10, p25, median, p75, p90] = [0, 1, 2, 3, 4].map((i) =>
    byPosition(summary, ({ quality }) => quality?.percentiles[i])
  );
  const mean = byPosition(summary, ({ quality }) => quality?.mean);
  const y = {
    label: "Phred quality score",
    min: 0,
    max: Math.max(40, highest(p90), highest(mean)),
  };
  const panel = new Panel("Quality by position", positionAxis(summary.length.max), y);
  if (mean.length === 0) panel.note("No quality scores");
  else {
    panel.band("10th–90th percentile", "#d5eaf7", p10, p90);
    panel.band("Quartiles", "#9ccdec", p25, p75);
    panel.line("Median", COLOURS.blue, median);
    panel.line("Mean", COLOURS.red, mean);
  }
  return panel;
}

function compositionPanel(summary: ReadSummary): Panel {
  const colours = {
    A: COLOURS.green,
    C: COLOURS.blue,
    G: COLOURS.orange,
    T: COLOURS.red,
    other: COLOURS.grey,
  };
  const lines = (Object.keys(colours) as (keyof typeof colours)[]).map((base) => ({
    base,
    points: byPosition(
      summary,
      ({ bases }) => 100 * bases[base] / Object.values(bases).reduce((a, b) => a + b),
    ),
  }));
  const y = {
    label: "Share of bases (%)",
    min: 0,
    max: Math.max(50, ...lines.map(({ points }) => highest(points))),
  };
  const panel = new Panel("Base composition by position", positionAxis(summary.length.max), y);
  if (summary.isProtein) panel.note("These are proteins");
  for (const { base, points } of summary.isProtein ? [] : lines) {
    panel.line(base === "other" ? "N or other" : base, colours[base], points);
  }
  return panel;
}

function lengthPanel({ length: { min, max }, lengthCounts }: ReadSummary): Panel {
  const width = Math.ceil((max - min + 1) / MOST_BARS), margin = Math.max(5, width);
  const bins = Map.groupBy(lengthCounts, ([length]) => Math.floor((length - min) / width));
  const points = Array.from(bins, ([bin, counts]): Point => [
    min + bin * width + (width - 1) / 2,
    counts.reduce((sum, [, reads]) => sum + reads, 0),
  ]);
  const x = {
    label: "Read length (bp)",
    min: Math.max(-width / 2, min - margin),
    max: max + margin,
  };
  const label = width === 1 ? "Reads" : `Reads per ${formatNumber(width)} bp`;
  const panel = new Panel("Read lengths", x, { label, min: 0, max: highest(points) });
  panel.bars(COLOURS.blue, width, points);
  return panel;
}

function gcPanel(summary: ReadSummary): Panel {
  const width = gcBinWidth(summary.length.max), points = gcBins(summary, width);
  const x = { label: "GC content of read (%)", min: 0, max: 100 };
  const panel = new Panel("GC content", x, {
    label: `Reads per ${width}%`,
    min: 0,
    max: highest(points),
  });
  if (summary.isProtein) panel.note("These are proteins");
  panel.bars(COLOURS.green, width, points);
  return panel;
}
