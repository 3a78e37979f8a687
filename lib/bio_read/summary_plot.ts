import { checkOptions } from "../core/options.ts";
import type { PositionSummary, ReadSummary } from "./tally.ts";
import { type Axis, COLOURS, figure, formatNumber, Panel, type Point } from "../core/svg.ts";

const MOST_BARS = 100;

/** An SVG of quality by position, base composition by position, read lengths and GC content. */
export function plotReadSummary(summary: ReadSummary, options: { title?: string } = {}): string {
  checkOptions(options, { title: "string" });
  const { reads, bases, gcPercent, quality } = summary;
  const facts = [
    `${formatNumber(reads)} reads`,
    `${formatNumber(bases)} bases`,
    `${formatNumber(gcPercent, 1)}% GC`,
    ...(quality
      ? [
        `mean quality ${formatNumber(quality.mean, 1)}`,
        `${formatNumber(quality.q30Percent, 1)}% at Q30 or above`,
      ]
      : []),
  ];
  const panels = [qualityPanel, compositionPanel, lengthPanel, gcPanel].map((make) =>
    make(summary)
  );
  return figure(options.title || "Read summary", facts.join(" · "), panels);
}

function positionAxis({ length }: ReadSummary): Axis {
  return { label: "Position in read (bp)", min: 0, max: length.max };
}

function series(rows: PositionSummary[], value: (row: PositionSummary) => number): Point[] {
  return rows.map((row) => [(row.start + row.end) / 2, value(row)]);
}

const highest = (points: Point[]) => Math.max(0, ...points.map(([, y]) => y));

function qualityPanel(summary: ReadSummary): Panel {
  const rows = summary.byPosition.filter(({ quality }) => quality);
  const [p10, p25, median, p75, p90] = [0, 1, 2, 3, 4].map((i) =>
    series(rows, (row) => row.quality!.percentiles[i])
  );
  const mean = series(rows, (row) => row.quality!.mean);
  const y = {
    label: "Phred quality score",
    min: 0,
    max: Math.max(40, highest(p90), highest(mean)),
  };
  const panel = new Panel("Quality by position", positionAxis(summary), y);
  if (rows.length === 0) panel.note("No quality scores");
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
    points: series(
      summary.byPosition,
      ({ bases }) => 100 * bases[base] / Object.values(bases).reduce((a, b) => a + b),
    ),
  }));
  const y = {
    label: "Share of bases (%)",
    min: 0,
    max: Math.max(50, ...lines.map(({ points }) => highest(points))),
  };
  const panel = new Panel("Base composition by position", positionAxis(summary), y);
  for (const { base, points } of lines) {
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

function gcPanel({ gcCounts, length }: ReadSummary): Panel {
  // Short reads reach only some percentages, and narrower bars would show that as a comb.
  const width = length.max < 100 ? 5 : 2, points: Point[] = [];
  gcCounts.forEach((reads, percent) => {
    const bin = Math.min(100 / width - 1, Math.floor(percent / width));
    (points[bin] ??= [(bin + 0.5) * width, 0])[1] += reads;
  });
  const x = { label: "GC content of read (%)", min: 0, max: 100 };
  const panel = new Panel("GC content", x, {
    label: `Reads per ${width}%`,
    min: 0,
    max: highest(points),
  });
  panel.bars(COLOURS.green, width, points);
  return panel;
}
