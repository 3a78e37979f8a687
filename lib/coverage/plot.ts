import { COLOURS, figure, formatNumber, Panel, type Point } from "../core/svg.ts";

/** There are from half as many points as this to as many, once a stretch is that long. */
const MOST_POINTS = 1024;
/** A genome has hundreds of references, and nobody reads hundreds of panels. */
const MOST_PANELS = 25;
const PANEL_WIDTH = 1000;

interface Column {
  count: number;
  sum: number;
  min: number;
  max: number;
}

/** The depths of one stretch, in fixed memory: neighbouring columns merge as it grows. */
class Track {
  readonly name: string;
  /** Counted from 1. */
  readonly first: number;
  length = 0;
  covered = 0;
  width = 1;
  columns: Column[] = [];

  constructor(name: string, first: number) {
    this.name = name;
    this.first = first;
  }

  add(depths: Int32Array): void {
    for (let i = 0; i < depths.length;) {
      if (this.length === MOST_POINTS * this.width) this.#halve();
      if (this.length % this.width === 0) {
        this.columns.push({ count: 0, sum: 0, min: Infinity, max: 0 });
      }
      const column = this.columns.at(-1)!,
        count = Math.min(depths.length - i, this.width - column.count);
      for (const end = i + count; i < end; i++) {
        const depth = depths[i];
        column.sum += depth;
        if (depth < column.min) column.min = depth;
        if (depth > column.max) column.max = depth;
        if (depth > 0) this.covered++;
      }
      column.count += count;
      this.length += count;
    }
  }

  toPanel(): Panel {
    const { name, first, length, width, columns } = this, last = first + length - 1;
    const mean = columns.reduce((sum, column) => sum + column.sum, 0) / length;
    const panel = new Panel(
      `${name}:${formatNumber(first)}-${formatNumber(last)}: mean depth ${
        formatNumber(mean, 1)
      }, ` +
        `${formatNumber(100 * this.covered / length, 1)}% covered`,
      { label: `Position on ${name} (bp)`, min: first, max: last },
      { label: "Depth (reads)", min: 0, max: Math.max(...columns.map(({ max }) => max)) },
      PANEL_WIDTH,
    );
    const points = (value: (column: Column) => number) =>
      columns.map((
        column,
        i,
      ): Point => [first + i * width + (column.count - 1) / 2, value(column)]);
    if (width > 1) {
      panel.band(
        "Lowest to highest",
        "#b9dcf2",
        points(({ min }) => min),
        points(({ max }) => max),
      );
    }
    const label = width > 1 ? `Mean of ${formatNumber(width)} bp` : "Depth";
    panel.line(label, COLOURS.blue, points(({ sum, count }) => sum / count));
    return panel;
  }

  #halve(): void {
    this.width *= 2;
    this.columns = Array.from({ length: MOST_POINTS / 2 }, (_, i) => {
      const [a, b] = this.columns.slice(2 * i, 2 * i + 2);
      const [min, max] = [Math.min(a.min, b.min), Math.max(a.max, b.max)];
      return { count: a.count + b.count, sum: a.sum + b.sum, min, max };
    });
  }
}

/** Draws a panel for each stretch whose depths it is given. */
export class CoveragePlot {
  readonly #tracks: Track[] = [];
  #stretches = 0;

  /** `first` counts from 1. */
  begin(name: string, first: number): void {
    if (++this.#stretches <= MOST_PANELS) this.#tracks.push(new Track(name, first));
  }

  add(depths: Int32Array): void {
    if (this.#stretches <= MOST_PANELS) this.#tracks.at(-1)!.add(depths);
  }

  toSvg(title: string, spliced: boolean): string {
    const panels = this.#tracks.filter(({ length }) => length > 0).map((track) => track.toPanel());
    if (panels.length === 0) {
      const axis = (label: string) => ({ label, min: 0, max: 1 });
      panels.push(new Panel("", axis("Position (bp)"), axis("Depth (reads)"), PANEL_WIDTH));
      panels[0].note("No mapped reads");
    }
    const counted = `Depth of mapped reads, counting deletions ${
      spliced ? "but not" : "and"
    } introns`;
    const shown = this.#stretches > MOST_PANELS
      ? `. The first ${MOST_PANELS} of ${this.#stretches} are shown`
      : "";
    return figure(title, counted + shown, panels, 1);
  }
}
