/** Colours that readers with any kind of colour vision tell apart (Okabe and Ito's). */
export const COLOURS = {
  blue: "#0072b2",
  sky: "#56b4e9",
  green: "#009e73",
  orange: "#e69f00",
  red: "#d55e00",
  purple: "#cc79a7",
  black: "#000000",
  grey: "#777777",
} as const;

export type Point = [x: number, y: number];

export interface Axis {
  label: string;
  min: number;
  max: number;
}

const PANEL_WIDTH = 500, PANEL_HEIGHT = 330;
const LEFT = 78, RIGHT_MARGIN = 36, TOP = 40, BOTTOM = PANEL_HEIGHT - 52;
const KEY_LINE_HEIGHT = 18, MOST_KEY_LETTERS = 40;

/** Text for XML, with the characters that it cannot hold at all replaced. */
function escapeXml(text: string): string {
  return text.toWellFormed().replace(/[\p{Cc}\ufffe\uffff]/gu, "\ufffd").replace(
    /[&<>"]/g,
    (char) => `&#${char.charCodeAt(0)};`,
  );
}

const short = (value: number) => Number(value.toFixed(1));

function textAt(x: number, y: number, text: string, attributes = ""): string {
  return `<text x="${short(x)}" y="${short(y)}" ${attributes}>${escapeXml(text)}</text>`;
}

export function formatNumber(value: number, digits = 0): string {
  return value.toLocaleString("en-US", { maximumFractionDigits: digits });
}

/** 1, 2 or 5 times a power of ten, for about five whole-numbered ticks. */
function tickStep(span: number): number {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, span / 6)));
  return power * [1, 2, 5, 10].find((factor) => span / (power * factor) <= 6)!;
}

/** Values with their labels, in millions if all of them are round enough. A wider axis gets more. */
function ticks({ min, max }: Axis, widths = 1): [value: number, label: string][] {
  const step = tickStep((max - min) / widths), first = Math.ceil(min / step);
  return Array.from({ length: Math.floor(max / step) - first + 1 }, (_, i) => {
    const value = (first + i) * step + 0, inMillions = max >= 1e6 && step >= 1e4 && value > 0;
    return [value, inMillions ? `${formatNumber(value / 1e6, 2)}M` : formatNumber(value)];
  });
}

/** One chart with labelled axes. The y axis is rounded up to a tick. */
export class Panel {
  readonly width: number;
  readonly #right: number;
  readonly #title: string;
  readonly #x: Axis;
  readonly #y: Axis;
  readonly #marks: string[] = [];
  readonly #legend: [name: string, colour: string][] = [];

  constructor(title: string, x: Axis, y: Axis, width: number = PANEL_WIDTH) {
    this.width = width;
    this.#right = width - RIGHT_MARGIN;
    const step = tickStep(y.max - y.min);
    this.#title = title;
    this.#x = { ...x, max: Math.max(x.max, x.min + 1) };
    this.#y = { ...y, max: Math.max(y.min + 1, Math.ceil(y.max / step) * step) };
  }

  /** A line without a name stays out of the panel's legend. */
  line(name: string, colour: string, points: Point[]): void {
    if (name !== "") this.#legend.push([name, colour]);
    if (points.length === 0) return;
    // The first point twice, so that a single one shows as a dot.
    const path = this.#path([...points.slice(0, 1), ...points]);
    this.#marks.push(
      `<polyline points="${path}" fill="none" stroke="${colour}" stroke-width="1.6" stroke-linecap="round" stroke-linejoin="round"/>`,
    );
  }

  band(name: string, colour: string, lower: Point[], upper: Point[]): void {
    this.#marks.push(
      `<polygon points="${this.#path([...lower, ...upper.toReversed()])}" fill="${colour}"/>`,
    );
    this.#legend.push([name, colour]);
  }

  /** Bars of one width, each centred on its x. */
  bars(colour: string, width: number, points: Point[]): void {
    for (const [x, y] of points.filter(([, y]) => y > 0)) {
      const [left, top] = this.#place([x - 0.45 * width, y]),
        [right] = this.#place([x + 0.45 * width, y]);
      const height = Math.max(1, BOTTOM - top); // A rare value must still show.
      this.#marks.push(
        `<rect x="${short(left)}" y="${short(BOTTOM - height)}" width="${
          short(right - left)
        }" height="${short(height)}" fill="${colour}"/>`,
      );
    }
  }

  note(text: string): void {
    this.#marks.push(
      textAt(
        (LEFT + this.#right) / 2,
        (TOP + BOTTOM) / 2,
        text,
        'text-anchor="middle" fill="#777"',
      ),
    );
  }

  toString(): string {
    const rule = (x1: number, y1: number, x2: number, y2: number, colour: string) =>
      `<path d="M${short(x1)} ${short(y1)}L${short(x2)} ${short(y2)}" stroke="${colour}"/>`;
    let legendX = LEFT;
    return [
      textAt(LEFT, 15, this.#title, 'font-size="14" font-weight="bold"'),
      ...ticks(this.#y).map(([value, label]) => {
        const [, y] = this.#place([0, value]);
        return rule(LEFT, y, this.#right, y, "#e4e4e4") +
          textAt(LEFT - 6, y + 4, label, 'text-anchor="end"');
      }),
      ...this.#marks,
      rule(LEFT, TOP, LEFT, BOTTOM, "#333") + rule(LEFT, BOTTOM, this.#right, BOTTOM, "#333"),
      ...ticks(this.#x, this.width / PANEL_WIDTH).map(([value, label]) => {
        const [x] = this.#place([value, 0]);
        return rule(x, BOTTOM, x, BOTTOM + 4, "#333") +
          textAt(x, BOTTOM + 17, label, 'text-anchor="middle"');
      }),
      textAt((LEFT + this.#right) / 2, BOTTOM + 35, this.#x.label, 'text-anchor="middle"'),
      textAt(
        -(TOP + BOTTOM) / 2,
        20,
        this.#y.label,
        'text-anchor="middle" transform="rotate(-90)"',
      ),
      ...this.#legend.map(([name, colour]) => {
        const x = legendX;
        legendX += 30 + 6.6 * name.length;
        return `<rect x="${short(x)}" y="23" width="12" height="9" fill="${colour}"/>${
          textAt(x + 16, 31.5, name, 'font-size="11"')
        }`;
      }),
    ].join("\n");
  }

  #place([x, y]: Point): Point {
    const share = (value: number, { min, max }: Axis) => (value - min) / (max - min);
    return [
      LEFT + share(x, this.#x) * (this.#right - LEFT),
      BOTTOM - share(y, this.#y) * (BOTTOM - TOP),
    ];
  }

  #path(points: Point[]): string {
    return points.map((point) => this.#place(point).map(short).join()).join(" ");
  }
}

/** A line of a figure's key: what a colour stands for in all panels, and what to say of it. */
export interface KeyEntry {
  colour: string;
  name: string;
  text: string;
}

function keyLine({ colour, name, text }: KeyEntry, i: number): string {
  const y = 46 + i * KEY_LINE_HEIGHT;
  const shown = name.length > MOST_KEY_LETTERS ? `…${name.slice(1 - MOST_KEY_LETTERS)}` : name;
  return `<rect x="${LEFT}" y="${y - 9}" width="12" height="9" fill="${colour}"/>` +
    textAt(LEFT + 18, y, `${shown}: ${text}`);
}

/** A whole SVG document with a heading, a subtitle or a key, and panels of one width in columns. */
export function figure(
  title: string,
  subtitle: string | KeyEntry[],
  panels: Panel[],
  columns = 2,
): string {
  const hasKey = typeof subtitle !== "string";
  const headingHeight = 44 + KEY_LINE_HEIGHT * (hasKey ? subtitle.length : 1);
  const width = panels[0].width * Math.min(columns, panels.length);
  const height = headingHeight + PANEL_HEIGHT * Math.ceil(panels.length / columns);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" ` +
    'font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#222">',
    `<title>${escapeXml(title)}</title><rect width="100%" height="100%" fill="white"/>`,
    textAt(LEFT, 26, title, 'font-size="17" font-weight="bold"') +
    (hasKey ? subtitle.map(keyLine).join("\n") : textAt(LEFT, 44, subtitle, 'fill="#555"')),
    ...panels.map((panel, i) =>
      `<g transform="translate(${i % columns * panel.width} ${
        headingHeight + Math.floor(i / columns) * PANEL_HEIGHT
      })">\n${panel}\n</g>`
    ),
    "</svg>\n",
  ].join("\n");
}
