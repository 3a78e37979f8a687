import { ArgumentError, FormatError, NotFoundError, quote } from "./core/errors.ts";
import { nameOf } from "./core/locations.ts";
import { checkOptions, checkValue, type Rule } from "./core/options.ts";
import { suggestion } from "./core/suggest.ts";
import { unquoted } from "./io/cells.ts";
import { checkInput, type Input } from "./io/input.ts";
import type { ListOptions } from "./io/lists.ts";

/** A stretch of a named sequence. Positions are 1-based and inclusive. */
export interface Region {
  /** The sequence's name. */
  name: string;
  /** Default: 1. */
  start?: number;
  /** Default: the sequence's length. One less than `start` makes an empty region. */
  end?: number;
  /** Default: `+`. `*` is Bioconductor's "either", and `.` that of BED and GFF. */
  strand?: "+" | "-" | "*" | ".";
}

const ZERO = 48, COLON = 58;
const UNITS: Record<string, number> = { k: 3, m: 6, g: 9 };
/** As pandas and R also write one: `20.0`, `1e+05`. Excel's `1.23E+08` has lost digits. */
const BED_POSITION = /^(\d+(\.0+)?|\d(\.\d+)?e\+\d\d)$/;
const NAMES: Rule = [
  "a Set, a Map or another object with a method has",
  (names) => typeof (names as Names).has === "function",
];

/**
 * Reads `chr1`, `chr1:1,000-2,000`, `chr1:500-`, `chr1:500` (both to the end), `chr1:-500` or
 * `chr1:1.5k-2M`. Since a name may hold colons, `names` says which exist; where the text is both a
 * name and a range of another, braces must settle it: `{a:5-9}` or `{a}:5-9`. Without `names`, a
 * valid range after the last colon is taken as one. If `names` has `keys`, as a `Set` or `Map` does,
 * the error for an unknown name suggests the nearest.
 *
 * @throws {NotFoundError} If `names` lacks the name.
 * @throws {ArgumentError} If the range is malformed, or the text is ambiguous.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { parseRegion } from "@flatdex/flatdex";
 *
 * assert.deepEqual(parseRegion("chr1:1,000-2k"), { name: "chr1", start: 1000, end: 2000 });
 * assert.deepEqual(parseRegion("g*01:02", new Set(["g*01:02"])), { name: "g*01:02" });
 * ```
 */
export function parseRegion(
  text: string,
  names?: { has(name: string): boolean; keys?(): Iterable<string> },
): Region {
  checkValue("A region's text", text, "string");
  if (names) checkValue("The names", names, NAMES);
  if (text[0] === "{" && (!names?.has(text) || names.has(text.slice(1, -1)))) {
    const braced = /^\{(.*)\}(?::([^{}]*))?$/s.exec(text);
    if (braced) {
      return known(text, names, withRange(braced[1], braced[2] ?? "", 0) ?? badRange(text));
    }
  }
  let colon = text.length - 1;
  while (colon >= 0 && text.charCodeAt(colon) !== COLON) colon--;
  if (colon < 0) return known(text, names, { name: text });
  const name = text.slice(0, colon), ranged = withRange(name, text, colon + 1);
  if (!names) return ranged ?? { name: text };
  if (!names.has(name)) return known(text, names, { name: text }, ranged?.name);
  if (!names.has(text)) return ranged ?? badRange(text);
  if (!ranged) return { name: text };
  throw badRegion(text, `it is ambiguous; write {${text}} or {${name}}${text.slice(colon)}`);
}

type Names = NonNullable<Parameters<typeof parseRegion>[1]>;

/** Whether a text is a known name, perhaps with a range that nothing follows. */
export function namesSequence(text: string, names: Names): boolean {
  return names.has(text) || names.has(text.replace(/:([\d,-]*[\d-])?$/, ""));
}

function known(
  text: string,
  names: Names | undefined,
  region: Region,
  shown = region.name,
) {
  if (!names || names.has(region.name)) return region;
  throw unknownName(text, shown, names);
}

/** Reads the range that is `text` from `from` on. */
function withRange(name: string, text: string, from: number): Region | undefined {
  const dash = text.indexOf("-", from);
  const start = position(text, from, dash < 0 ? text.length : dash);
  const end = dash < 0 ? undefined : position(text, dash + 1, text.length);
  return Number.isNaN(start) || Number.isNaN(end) ? undefined : { name, start, end };
}

/** `undefined` for no text, and NaN for text that is no position. */
function position(text: string, from: number, to: number): number | undefined {
  let value = 0, i = from;
  for (; i < to; i++) {
    const digit = text.charCodeAt(i) - ZERO;
    if (digit < 0 || digit > 9) break;
    value = value * 10 + digit;
  }
  if (i === to) return from === to ? undefined : value;
  const parts = /^\+?(\d[\d,]*(?:\.\d*)?)(?:e\+?(\d+)|([kmg]))?$/i.exec(
    text.slice(from, to).trim(),
  );
  if (!parts) return NaN;
  const exponent = parts[2] ?? UNITS[parts[3]?.toLowerCase()] ?? 0;
  return Math.floor(Number(`${parts[1].replaceAll(",", "")}e${exponent}`));
}

/**
 * Reads a line of a BED file, whose starts count from 0, with the strand from its sixth column.
 * Comment, `track`, `browser` and blank lines give `undefined`. Fields may be in double quotes.
 *
 * @throws {ArgumentError} If the line lacks a name and two positions, or has an unknown strand.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { parseBedLine } from "@flatdex/flatdex";
 *
 * assert.deepEqual(parseBedLine("chr1\t0\t10"), { name: "chr1", start: 1, end: 10, strand: "+" });
 * ```
 */
export function parseBedLine(line: string): Region | undefined {
  return regionInBedLine(line, false);
}

function regionInBedLine(line: string, positions: boolean): Region | undefined {
  const text = line.trim();
  if (text === "" || /^"?(#|(track|browser)( |$))/.test(text)) return undefined;
  const fields = text.split(text.includes("\t") ? "\t" : / +/, 6).map(unquoted);
  const [name, start, end, , , strand] = fields;
  if (!name && fields.every((field) => !field)) return undefined;
  if (positions && BED_POSITION.test(start) && !/^[-+]?\d/.test(end ?? "")) {
    return { name, start: Number(start), end: Number(start) };
  }
  if (!BED_POSITION.test(start) || !BED_POSITION.test(end)) {
    throw new ArgumentError(
      `a BED line needs a name, a start and an end, unlike ${quote(text)}; ${bedRemedy(text)}`,
    );
  }
  if (positions) return { name, start: Number(start) + 1, end: Number(end) };
  if (!["+", "-", ".", "", undefined].includes(strand)) {
    throw new ArgumentError(`the strand must be +, - or ".", not ${quote(strand)}`);
  }
  return { name, start: Number(start) + 1, end: Number(end), strand: strand === "-" ? "-" : "+" };
}

/**
 * Reads the regions of a BED file, as {@link parseBedLine} does, in batches that suit the calls which
 * take many. The file may be gzip and have any line ends.
 *
 * With `positions` it reads as `samtools view -L` does: a line whose third field is no number, as in
 * VCF, gives one position, counted from 1, and no strand is read.
 *
 * @throws {FormatError} With the number of a line that is not BED.
 * @throws {IoError} If the input cannot be read.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { readBed } from "@flatdex/flatdex";
 *
 * const bed = new TextEncoder().encode("track name=exons\nchr1\t9\t20\tex1\t0\t-\n");
 * for await (const regions of readBed(bed)) {
 *   assert.deepEqual(regions, [{ name: "chr1", start: 10, end: 20, strand: "-" }]);
 * }
 * ```
 */
export async function* readBed(
  input: Input,
  options: ListOptions & { positions?: boolean } = {},
): AsyncGenerator<Region[]> {
  const { linesIn, LIST_RULES, readWholeLines } = await import("./io/lists.ts");
  checkInput(input);
  checkOptions(options, { positions: "boolean", ...LIST_RULES });
  const { positions = false, ...reading } = options;
  let line = 0;
  for await (const lines of readWholeLines(input, reading)) {
    const regions: Region[] = [];
    try {
      for (const text of linesIn(lines)) {
        line++;
        const region = regionInBedLine(text, positions);
        if (region) regions.push(region);
      }
    } catch (error) {
      if (!(error instanceof ArgumentError)) throw error;
      const path = nameOf(input);
      throw new FormatError(`Cannot read BED at ${path}:${line}: ${error.message}`, { path, line });
    }
    if (regions.length > 0) yield regions;
  }
}

function bedRemedy(line: string): string {
  const delimiter = /([,;])"?\d+"?\1"?\d/.exec(line)?.[1];
  if (delimiter && !line.includes("\t")) return `separate them with tabs, not ${quote(delimiter)}`;
  return /\s"?\d\S*\s+"?\d/.test(line)
    ? "write positions as whole numbers, in digits alone"
    : 'if it is a title, begin it with "#"';
}

const FIELDS = ["name", "start", "end", "strand"];
const STRANDS: unknown[] = [undefined, "+", "-", "*", "."];
/** What other libraries call a strand. */
const STRAND_WORDS = /strand|revers|complement|orient|sense|minus|^rc$/i;

/**
 * Refuses an object that is no region. Rows of annotation often carry further fields, so one is
 * refused only where it may have been meant for a field that is missing. `lengthOf` gives a
 * sequence's length, with which a field `length` may agree.
 */
export function checkRegion(
  region: Region,
  lengthOf?: (name: string) => number | undefined,
): void {
  if (typeof region !== "object" || region === null) {
    checkValue("A region", region, ["text or an object with a name", () => false]);
  }
  const hasRange = region.start !== undefined && region.end !== undefined;
  for (const field of Object.keys(region)) {
    if (FIELDS.includes(field)) continue;
    const isWhole = region.start === undefined && region.end === undefined;
    if (isWhole && field === "length" && isLength(region, lengthOf)) continue;
    const mayBeStrand = region.strand === undefined &&
      (STRAND_WORDS.test(field) || suggestion(field, ["strand"]) !== "");
    if (hasRange && region.name !== undefined && !mayBeStrand) continue;
    throw new ArgumentError(
      `A region has no field ${quote(field)}; its fields are ${FIELDS.join(", ")}`,
    );
  }
  checkValue("A region's name", region.name, "string");
  if (STRANDS.includes(region.strand)) return;
  checkValue("A region's strand", region.strand, ['"+", "-", "*" or "."', () => false]);
}

/** An unknown name has an error of its own. */
function isLength(region: Region, lengthOf?: (name: string) => number | undefined): boolean {
  if (!lengthOf || typeof region.name !== "string") return false;
  const length = lengthOf(region.name);
  return length === undefined || length === (region as { length?: unknown }).length;
}

/** A region as text, without its strand. */
export function formatRegion({ name, start, end }: Region): string {
  return start === undefined && end === undefined ? name : `${name}:${start ?? 1}-${end ?? ""}`;
}

/** Why a range does not fit a sequence of this length, if it does not. */
export function rangeFault(start: number, end: number, length: number): string | undefined {
  if (!Number.isInteger(start) || !Number.isInteger(end)) {
    return "its positions must be whole numbers";
  }
  if (start < 1) return "positions count from 1";
  if (end > length || start > length + 1) return `the sequence ends at ${length}`;
  return end < start - 1 ? "its end comes before its start" : undefined;
}

export function badRegion(text: string, cause: string): ArgumentError {
  return new ArgumentError(`Cannot fetch the region ${quote(text)}: ${cause}`, { record: text });
}

function badRange(text: string): never {
  throw badRegion(text, "its range is not START-END");
}

export function unknownName(text: string, name: string, names?: Names): NotFoundError {
  const message = `Cannot fetch the region ${quote(text)}: no sequence is named ${quote(name)}`;
  return new NotFoundError(message + (names ? nearest(name, names) : ""), { record: text });
}

/** A long list of unknown regions must not cost a pass over all the names for each. */
const MOST_COMPARISONS = 500_000;
const MOST_NAMES = 1 << 20;
const comparisons = new WeakMap<Names, number>();

function nearest(name: string, names: Names): string {
  const made = comparisons.get(names) ?? 0;
  if (!names.keys || made >= MOST_COMPARISONS) return "";
  const all: string[] = [];
  for (const one of names.keys()) {
    all.push(one);
    if (all.length === MOST_NAMES) break;
  }
  comparisons.set(names, made + all.length);
  return suggestion(name, all);
}
