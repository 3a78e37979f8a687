// Several summaries in one figure, each as a line of its own colour in every panel.
import { COLOURS, figure, type KeyEntry, Panel, type Point } from "../core/svg.ts";
import { byPosition, factsOf, gcBins, gcBinWidth, highest, positionAxis } from "./plot_data.ts";
import type { PositionSummary, ReadSummary } from "./tally.ts";

const { blue, red, green, purple, orange, sky, black, grey } = COLOURS;
const PALETTE = [blue, red, green, purple, orange, sky, black, grey];
/** Enough for a smooth curve, however many lengths there are. */
const MOST_STEPS = 400;

const colourOf = (i: number) => PALETTE[i % PALETTE.length];

export function plotComparison(
  summaries: readonly ReadSummary[],
  title: string,
  labels: readonly string[],
): string {
  const longest = Math.max(...summaries.map(({ length }) => length.max));
  const position = positionAxis(longest), width = gcBinWidth(longest);
  const panel = (
    heading: string,
    x: typeof position,
    y: { label: string; least: number; none: string },
    pointsOf: (summary: ReadSummary) => Point[],
  ) => {
    const lines = summaries.map(pointsOf), max = Math.max(y.least, ...lines.map(highest));
    const made = new Panel(heading, x, { label: y.label, min: 0, max });
    for (const [i, points] of lines.entries()) made.line("", colourOf(i), points);
    if (lines.every((points) => points.length === 0)) made.note(y.none);
    return made;
  };
  const panels = [
    panel(
      "Mean quality by position",
      position,
      { label: "Phred quality score", least: 40, none: "No quality scores" },
      (summary) => byPosition(summary, ({ quality }) => quality?.mean),
    ),
    panel(
      "GC content by position",
      position,
      { label: "G and C (%)", least: 60, none: "No nucleotides" },
      (summary) => byPosition(summary, gcPercentAt),
    ),
    panel(
      "Read lengths",
      { ...position, label: "Read length (bp)" },
      { label: "Reads at least this long", least: 1, none: "No reads" },
      (summary) => readsReaching(summary, longest),
    ),
    panel(
      "GC content",
      { label: "GC content of read (%)", min: 0, max: 100 },
      { label: `Reads per ${width}%`, least: 1, none: "No nucleotides" },
      (summary) => summary.isProtein ? [] : gcBins(summary, width),
    ),
  ];
  const key = summaries.map((summary, i): KeyEntry => ({
    colour: colourOf(i),
    name: labels[i],
    text: factsOf(summary),
  }));
  return figure(title, key, panels);
}

function gcPercentAt({ bases: { A, C, G, T } }: PositionSummary): number | undefined {
  return A + C + G + T === 0 ? undefined : 100 * (C + G) / (A + C + G + T);
}

/** A staircase that falls from all reads to none. */
function readsReaching({ reads, lengthCounts }: ReadSummary, longest: number): Point[] {
  if (reads === 0) return [];
  const width = Math.ceil((longest + 1) / MOST_STEPS), points: Point[] = [[0, reads]];
  let left = reads;
  for (
    const group of Map.groupBy(lengthCounts, ([length]) => Math.floor(length / width)).values()
  ) {
    points.push([group[0][0], left]);
    for (const [, count] of group) left -= count;
    points.push([group.at(-1)![0], left]);
  }
  return points;
}
