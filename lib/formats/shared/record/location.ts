import { checkValue } from "../../../core/options.ts";
import { FormatError } from "../../../core/errors.ts";
import { checkLocation, MAX_LOCATION_DEPTH, refuseOptions } from "./shape.ts";

/** One stretch of a sequence. Positions are 1-based and inclusive. */
export interface Span {
  /** `a..b`, `a`, `a^b` (between two residues) or `a.b` (one residue among these). */
  type: "range" | "point" | "between" | "within";
  /** Null where it is unknown (`?`). */
  start: number | null;
  /** The same as `start` for a point. */
  end: number | null;
  /** `<`, `>` or `?` before the start, or all of a form such as `(3.9)` or `one-of(3,9)`. */
  startMark?: string;
  /** The same for the end. */
  endMark?: string;
  /** The other entry that it lies in, such as `X1.1`. */
  entry?: string;
}

/** An operator and its operands. */
export interface CompoundLocation {
  /** `complement` has one part. */
  type: "complement" | "join" | "order" | "bond";
  /** In the order written. */
  parts: FeatureLocation[];
}

/** Text that is no location that flatdex knows. It is written back as it is. */
export interface UnparsedLocation {
  /** Always `"unparsed"`. */
  type: "unparsed";
  /** Empty where a feature has no location. */
  text: string;
}

/** Where a feature lies. */
export type FeatureLocation = Span | CompoundLocation | UnparsedLocation;

const OPERATOR = /(complement|join|order|bond)\(/y;
const ENTRY = /([\w.|-]+):/y;
const CHOICE = /\(\d{1,15}\.\d{1,15}\)|one-of\(\d{1,15}(,\d{1,15})*\)/y;
const DOT = 46, COMMA = 44, CLOSE = 41, CARET = 94, GREATER = 62;

class LocationParser {
  at = 0;
  readonly #text: string;
  #value: number | null = null;
  #mark: string | undefined;

  constructor(text: string) {
    this.#text = text;
  }

  location(depth: number): FeatureLocation | undefined {
    const operator = this.#text.charCodeAt(this.at) > 96 ? this.#match(OPERATOR) : null;
    if (!operator) return this.#span();
    if (depth === MAX_LOCATION_DEPTH) {
      throw new FormatError(`a location is nested over ${MAX_LOCATION_DEPTH} deep`);
    }
    const type = operator[1] as CompoundLocation["type"], parts: FeatureLocation[] = [];
    do {
      const part = this.location(depth + 1);
      if (!part) return undefined;
      parts.push(part);
    } while (type !== "complement" && this.#take(COMMA));
    return this.#take(CLOSE) ? { type, parts } : undefined;
  }

  #span(): Span | undefined {
    const from = this.at, plain = this.#positions();
    const next = this.#text.charCodeAt(this.at);
    if (plain && (this.at === this.#text.length || next === COMMA || next === CLOSE)) return plain;
    this.at = from;
    const entry = this.#match(ENTRY)?.[1], span = entry ? this.#positions() : undefined;
    if (span) span.entry = entry;
    return span;
  }

  #positions(): Span | undefined {
    if (!this.#position(false)) return undefined;
    const start = this.#value, startMark = this.#mark;
    const type = this.#take(DOT)
      ? (this.#take(DOT) ? "range" : "within")
      : (this.#take(CARET) ? "between" : "point");
    if (type !== "point" && !this.#position(true)) return undefined;
    if (type === "range" && !this.#mark && this.#take(GREATER)) this.#mark = ">"; // IMGT writes 1..9>
    const span: Span = { type, start, end: this.#value };
    if (startMark) span.startMark = startMark;
    if (this.#mark && type !== "point") span.endMark = this.#mark;
    return span;
  }

  #position(isEnd: boolean): boolean {
    const text = this.#text, first = text[this.at];
    this.#mark = first === "<" || first === ">" || first === "?" ? text[this.at++] : undefined;
    const from = this.at;
    let value = 0;
    for (let digit; (digit = text.charCodeAt(this.at) - 48) >= 0 && digit <= 9; this.at++) {
      value = 10 * value + digit;
    }
    this.#value = value;
    if (this.at > from) return this.at - from <= 15;
    if (first === "?") {
      this.#value = null;
      this.#mark = undefined;
      return true;
    }
    const choice = this.#mark ? undefined : this.#match(CHOICE)?.[0];
    if (!choice) return false;
    const widest = isEnd ? Math.max : Math.min;
    this.#value = choice.match(/\d+/g)!.map(Number).reduce((a, b) => widest(a, b));
    this.#mark = choice;
    return true;
  }

  #take(code: number): boolean {
    if (this.#text.charCodeAt(this.at) !== code) return false;
    this.at++;
    return true;
  }

  #match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.#text);
    if (match) this.at = pattern.lastIndex;
    return match;
  }
}

/**
 * Parses a location of INSDC or UniProt, such as `complement(join(<1..40,X1.1:5..9))`. Text in no
 * known form gives the type `unparsed`, so that one odd feature does not stop a file.
 *
 * @throws {FormatError} If operators are nested over 100 deep.
 * @throws {ArgumentError} If `text` is not a string.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { parseLocation } from "@flatdex/flatdex";
 *
 * assert.deepEqual(parseLocation("<5..9"), { type: "range", start: 5, end: 9, startMark: "<" });
 * ```
 */
export function parseLocation(text: string): FeatureLocation {
  checkValue("The location", text, "string");
  refuseOptions("parseLocation", arguments[1]);
  const parser = new LocationParser(text), location = parser.location(0);
  if (location && parser.at === text.length) return location;
  const compact = text.replace(/\s+/g, "");
  return compact === text ? { type: "unparsed", text } : parseLocation(compact);
}

const SEPARATORS = { range: "..", between: "^", within: "." };

function formatPosition(value: number | null, mark = ""): string {
  return mark.length > 1 ? mark : `${mark}${value ?? "?"}`;
}

/**
 * The text of a location, as a feature table has it.
 *
 * @throws {ArgumentError} If a field of the location is unknown, missing or of the wrong kind.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { formatLocation } from "@flatdex/flatdex";
 *
 * const range = { type: "range", start: 5, end: 9 } as const;
 * assert.equal(formatLocation({ type: "complement", parts: [range] }), "complement(5..9)");
 * ```
 */
export function formatLocation(location: FeatureLocation): string {
  checkLocation("location", location);
  refuseOptions("formatLocation", arguments[1]);
  return locationText(location);
}

/** Like {@link formatLocation}, without its checks. */
export function locationText(location: FeatureLocation): string {
  if (location.type === "unparsed") return location.text;
  if ("parts" in location) return `${location.type}(${location.parts.map(locationText).join()})`;
  const { type, start, end, startMark, endMark, entry } = location;
  const rest = type === "point" ? "" : SEPARATORS[type] + formatPosition(end, endMark);
  return (entry ? `${entry}:` : "") + formatPosition(start, startMark) + rest;
}

/** The stretches of a location in reading order, each with its strand. */
export function spansOf(
  location: FeatureLocation,
  reverse = false,
): { span: Span | UnparsedLocation; reverse: boolean }[] {
  if (!("parts" in location)) return [{ span: location, reverse }];
  const flipped = reverse !== (location.type === "complement");
  const parts = flipped ? location.parts.toReversed() : location.parts;
  return parts.flatMap((part) => spansOf(part, flipped));
}

/** Whether a feature goes on beyond its location at its 5' end, and at its 3' end. */
export function openEnds(location: FeatureLocation): [five: boolean, three: boolean] {
  const parts = spansOf(location);
  const isOpen = (part: typeof parts[0] | undefined, atFirstBase: boolean) => {
    if (!part || part.span.type === "unparsed") return false;
    const { type, startMark, endMark } = part.span;
    if (atFirstBase !== part.reverse) return startMark === "<";
    return (type === "point" ? startMark : endMark) === ">";
  };
  return [isOpen(parts[0], true), isOpen(parts.at(-1), false)];
}
