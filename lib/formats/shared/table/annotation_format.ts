// What the annotation formats share: tab-separated rows with fixed columns, one entry a row.
import { decodeText, encodeText, SPACE, TAB } from "../../../core/bytes.ts";
import { unquoted } from "../../../io/cells.ts";
import type { LineSplitter } from "../../../io/lines.ts";
import { defineFormat, LateModule, withTraits } from "../../define.ts";
import type { EntrySink, Format, ScanContext, Traits } from "../../interpreter.ts";
import { firstLine } from "../first_line.ts";
import { QUOTE, RowRules, RowScanner } from "./row_scanner.ts";

export interface AnnotationSyntax<Row> {
  name: string;
  title: string;
  extensions?: readonly string[];
  /** What comment lines begin with. */
  comment: "#" | "!";
  /** The fewest columns that a row can have. The keys are among those. */
  columns: number;
  /** Matches a header line that says the file is in this format. */
  declaration?: RegExp;
  /** Matches a row, and no row of another format. */
  row: RegExp;
  /** Matches a row that this format allows, but that is no sign of it. */
  vagueRow?: RegExp;
  /** Spaces separate the columns of a row that has no tab. */
  allowsSpaces?: boolean;
  /** The first words of further lines that are no rows. */
  directives?: readonly string[];
  /** No rows follow a line that begins with one of these. */
  endMarks?: readonly string[];
  /** Reports the keys of a row, whose entry has begun. */
  reportKeys(cells: Cells): void;
  reader(): Promise<{ parseRow(text: string): Row }>;
}

/** `bytes` from `start` up to `end`. */
export interface ByteSpan {
  bytes: Uint8Array;
  start: number;
  end: number;
}

/** The cells of the current row, numbered from 0. A cell that the row lacks is empty. */
export interface Cells {
  readonly entries: EntrySink;
  /** Without the spaces and quotes that spreadsheets put around it. */
  text(column: number): string;
  /** The same as bytes, which spares making a string. It may begin and end with spaces. */
  span(column: number): ByteSpan;
  /** Makes a cell the entry's key. */
  key(column: number): void;
  /** Makes a cell a secondary key, unless it is empty. */
  secondaryKey(namespace: string, column: number): void;
}

/** Enough for the keys of every format, and few enough to spare a VCF's samples. */
const MOST_CELLS = 15;
const ROWS_TO_DETECT = 20;

class AnnotationScanner extends RowScanner implements Cells {
  declare readonly entries: EntrySink;
  readonly #syntax: AnnotationSyntax<unknown>;
  /** The start and end of each cell. */
  readonly #bounds = new Int32Array(2 * MOST_CELLS);
  readonly #keysUnused: boolean;
  readonly #endMarks: readonly string[];
  readonly #directives: readonly string[];
  #bytes!: Uint8Array;
  #count = 0;
  #hasEnded = false;

  constructor(
    entries: EntrySink,
    rules: RowRules,
    { fromStart, keysUnused = false }: ScanContext,
    syntax: AnnotationSyntax<unknown>,
  ) {
    super(entries, rules, fromStart);
    this.#syntax = syntax;
    this.#keysUnused = keysUnused;
    this.#endMarks = syntax.endMarks ?? [];
    this.#directives = syntax.directives?.map((word) => `${word} `) ?? [];
  }

  text(column: number): string {
    if (column >= this.#count) return "";
    const bounds = this.#bounds;
    return unquoted(decodeText(this.#bytes, bounds[2 * column], bounds[2 * column + 1]));
  }

  span(column: number): ByteSpan {
    const start = this.#bounds[2 * column], end = this.#bounds[2 * column + 1];
    if (column < this.#count && this.#bytes[start] > QUOTE) {
      return { bytes: this.#bytes, start, end };
    }
    const bytes = encodeText(this.text(column));
    return { bytes, start: 0, end: bytes.length };
  }

  key(column: number): void {
    const bounds = this.#bounds;
    if (!this.#isPlain(column)) return this.entries.key(this.text(column));
    this.entries.key(this.#bytes, bounds[2 * column], bounds[2 * column + 1]);
  }

  secondaryKey(namespace: string, column: number): void {
    const bounds = this.#bounds;
    if (this.#isPlain(column)) {
      this.entries.secondaryKey(namespace, this.#bytes, bounds[2 * column], bounds[2 * column + 1]);
    } else if (this.text(column) !== "") this.entries.secondaryKey(namespace, this.text(column));
  }

  protected override isRow(lines: LineSplitter): boolean {
    this.#hasEnded ||= startsWithAny(lines, this.#endMarks);
    return !this.#hasEnded && super.isRow(lines) && !startsWithAny(lines, this.#directives);
  }

  protected row(lines: LineSplitter): void {
    const { columns, reportKeys } = this.#syntax;
    this.#split(lines);
    if (this.#count < columns) {
      this.entries.end();
      this.entries.fail(tooFewColumns(this.#count, columns));
    }
    this.entries.begin();
    if (!this.#keysUnused) reportKeys(this);
  }

  #split(lines: LineSplitter): void {
    const bounds = this.#bounds;
    const bySpaces = this.#syntax.allowsSpaces && lines.indexOf(TAB, lines.start) === lines.end;
    let count = 0;
    for (let start = lines.start; start <= lines.end && count < MOST_CELLS; count++) {
      const end = lines.indexOf(bySpaces ? SPACE : TAB, start);
      bounds[2 * count] = start;
      bounds[2 * count + 1] = end;
      start = bySpaces && end < lines.end ? lines.wordStart(end) : end + 1;
    }
    this.#bytes = lines.bytes;
    this.#count = count;
  }

  /** Whether the cell's bytes are its text as they stand, which spares making a string. */
  #isPlain(column: number): boolean {
    const start = this.#bounds[2 * column], end = this.#bounds[2 * column + 1];
    return column < this.#count && start < end && this.#bytes[start] > QUOTE &&
      this.#bytes[end - 1] > QUOTE;
  }
}

function startsWithAny(lines: LineSplitter, prefixes: readonly string[]): boolean {
  for (const prefix of prefixes) if (lines.startsWith(prefix)) return true;
  return false;
}

/** The first position from `from` on that holds `byte`, or `end`. */
export function indexIn(bytes: Uint8Array, byte: number, from: number, end: number): number {
  while (from < end && bytes[from] !== byte) from++;
  return from;
}

/** The first position from `from` on that is not white space, or `end`. */
export function afterSpaces(bytes: Uint8Array, from: number, end: number): number {
  while (from < end && bytes[from] <= SPACE) from++;
  return from;
}

/** `end` without the white space before it. */
export function beforeSpaces(bytes: Uint8Array, start: number, end: number): number {
  while (end > start && bytes[end - 1] <= SPACE) end--;
  return end;
}

/** Which of some ASCII names the bytes spell, if any. */
export function nameIn(
  names: readonly string[],
  bytes: Uint8Array,
  start: number,
  end: number,
): string | undefined {
  for (const name of names) {
    if (name.length !== end - start) continue;
    let same = 0;
    while (same < name.length && bytes[start + same] === name.charCodeAt(same)) same++;
    if (same === name.length) return name;
  }
}

export function tooFewColumns(count: number, least: number): string {
  return `a row must have ${least} tab-separated columns or more, but this has ${count}`;
}

function detect(head: string, syntax: AnnotationSyntax<unknown>): boolean {
  const { comment, declaration, directives = [], endMarks = [], row, vagueRow } = syntax;
  let rows = 0, isDeclared = false;
  for (const [line] of head.matchAll(/^.*\S.*/gm)) {
    if (endMarks.some((mark) => line.startsWith(mark)) || rows === ROWS_TO_DETECT) break;
    if (line.startsWith(comment) || line.startsWith(`"${comment}`)) {
      isDeclared ||= declaration?.test(line) === true;
    } else if (!directives.some((word) => line.startsWith(`${word} `))) {
      // A file that says what it is gets an error at its bad row, which helps more than a guess.
      if (isDeclared) return true;
      if (row.test(line)) rows++;
      else if (!vagueRow?.test(line)) return false;
    }
  }
  return isDeclared || rows > 0;
}

/** Not any line will do: those after an end mark are no rows, and a scanner would miss the mark. */
function findRow(bytes: Uint8Array, { endMarks }: AnnotationSyntax<unknown>): number {
  const mayBeRow = (text: Uint8Array) => text.filter((byte) => byte === TAB).length >= 4;
  return firstLine(bytes, (text) => !endMarks || mayBeRow(text));
}

export function annotationFormat<Row>(
  syntax: AnnotationSyntax<Row>,
  traits: Traits = {},
): Format<Row> {
  const { name, title, extensions, comment } = syntax;
  const reader = new LateModule(syntax.reader);
  const rules = new RowRules({
    tableDelimiter: "\t",
    headerPrefix: comment,
    commentPrefix: comment,
  });
  return withTraits(
    defineFormat({
      name,
      title,
      extensions,
      detect: (head) => detect(head, syntax),
      findEntryStart: (bytes) => findRow(bytes, syntax),
      createScanner: (entries, context) => new AnnotationScanner(entries, rules, context, syntax),
      parse: (text) => reader.module.parseRow(text),
    }),
    {
      load: reader.load,
      selfContained: true,
      holdsAnnotations: true,
      keysOptional: true,
      ...traits,
    },
  );
}
