// Reads the feature table that GenBank, EMBL and UniProt (since release 2019_11) share.
import { FormatError, quote } from "../../../core/errors.ts";
import { type FeatureLocation, parseLocation } from "../record/location.ts";
import type { Feature, ParseOptions } from "../record/types.ts";
import { endsInHyphen, type EntryLines } from "./entry_lines.ts";
import { CHANGES, isCutWord, UNQUOTED, UNSPACED } from "./qualifier_lines.ts";

const KEY_COLUMN = 5;
export const VALUE_COLUMN = 21;
/** What is indented less than this is a key. */
const KEY_LIMIT = 12;
/** This cannot be part of a value, whose quotes are doubled. */
const QUOTED_QUALIFIER = /^\/\w+="[^"]/;
const SLASH = 47, QUOTE = 34, EQUALS = 61, SPACE = 32, LF = 10;

/** Reads the table line by line. The code that a line may begin with is not looked at. */
export class FeatureTableReader {
  readonly #lines: EntryLines;
  readonly #features: Feature[];
  readonly #isUniprot: boolean;
  readonly #warn: ParseOptions["warn"];
  #feature: Feature | undefined;
  /** The qualifier whose value is being gathered; before the first, it is the location. */
  #name: string | undefined;
  #text: string | undefined;
  /** The last line of `#text`, which can be looked at without flattening the whole. */
  #last = "";
  /** How long that line is without its indent, and where it ends. */
  #lastWidth = 0;
  #lastEnd = 0;
  #isQuoted = false;
  /** How far the value's quotes have been counted, and their number with the opening one. */
  #countedTo = 0;
  #quotes = 0;
  #startedAt = 0;

  constructor(lines: EntryLines, features: Feature[], { warn }: ParseOptions, isUniprot = false) {
    this.#warn = warn;
    this.#lines = lines;
    this.#features = features;
    this.#isUniprot = isUniprot;
  }

  line(): void {
    const lines = this.#lines, { text, start } = lines;
    const at = lines.firstFrom(text.charCodeAt(start) <= SPACE ? 1 : 2);
    if (at === lines.end) return;
    if (at - start < KEY_LIMIT && at - start !== KEY_COLUMN && this.continuesQuote(at)) return;
    const isSlash = text.charCodeAt(at) === SLASH;
    if (at - start < KEY_LIMIT && !isSlash) this.#begin(at);
    else if (!this.#feature) lines.fail("the feature table goes on before its first key");
    else if (isSlash && !this.isOpenQuote()) this.#qualifier(at);
    else if (isSlash && QUOTED_QUALIFIER.test(lines.from(at))) {
      this.#warn?.("unclosed-quote", `the value of /${this.#name} does not end in a quote`);
      if (!this.#last.endsWith('"')) this.#text += '"';
      this.#last = '"';
      this.#qualifier(at);
    } else this.#extend(lines.from(at));
  }

  /** Adds a line that lacks its indent, from `at` on, to a value whose quote is open, if one is. */
  continuesQuote(at: number): boolean {
    if (!this.isOpenQuote()) return false;
    const line = this.#lines.from(at);
    if (line !== "") this.#extend(line);
    return true;
  }

  finish(): void {
    if (!this.#feature) return;
    const text = this.#text, name = this.#name;
    if (name === undefined) {
      this.#feature.location = locationAt(this.#lines, text!, this.#startedAt);
    } else if (text === undefined) this.#feature.qualifiers.push({ name });
    else this.#feature.qualifiers.push({ name, value: this.#isQuoted ? this.#unquoted() : text });
  }

  isOpenQuote(): boolean {
    const last = this.#last;
    if (!this.#isQuoted) return false;
    if (last.charCodeAt(last.length - 1) !== QUOTE) return true;
    // A doubled quote is part of the value, unless the writer did not double the ones before it.
    return last.charCodeAt(last.length - 2) === QUOTE && this.#countQuotes() % 2 === 1;
  }

  #countQuotes(): number {
    const { text } = this.#lines;
    for (; this.#countedTo < this.#lastEnd; this.#countedTo++) {
      if (text.charCodeAt(this.#countedTo) === QUOTE) this.#quotes++;
    }
    return this.#quotes;
  }

  #unquoted(): string {
    let text = this.#text!;
    if (!this.#last.endsWith('"')) {
      const cause = `the value of /${this.#name} has no closing quote`;
      this.#lines.fail(cause, this.#startedAt);
    }
    text = text.slice(0, -1);
    if (this.#name === "translation" && text.includes(" ")) return text.replaceAll(" ", "");
    return text.includes('"') ? text.replaceAll('""', '"') : text;
  }

  #begin(at: number): void {
    this.finish();
    const lines = this.#lines, { text } = lines, column = lines.start + VALUE_COLUMN;
    let end = at;
    // In the usual columns a key may hold spaces.
    if (
      column < lines.end && text[column - 1] === " " && text[column - 2] === " " &&
      text[column] !== " "
    ) {
      for (end = column - 1; text.charCodeAt(end - 1) <= SPACE;) end--;
    } else while (end < lines.end && text.charCodeAt(end) > SPACE) end++;
    this.#feature = { key: text.slice(at, end), location: undefined!, qualifiers: [] };
    this.#features.push(this.#feature);
    this.#name = undefined;
    this.#isQuoted = false;
    this.#text = lines.value(end - lines.start);
    this.#startedAt = at;
  }

  #qualifier(at: number): void {
    this.finish();
    const lines = this.#lines, { text, end } = lines;
    let equals = at + 1, code = LF;
    while (equals < end && (code = text.charCodeAt(equals)) !== EQUALS && code !== QUOTE) equals++;
    if (code === QUOTE) lines.fail(`the qualifier ${quote(lines.from(at))} lacks its "="`);
    this.#startedAt = at;
    this.#countedTo = at;
    this.#quotes = 0;
    if (equals === end) {
      this.#name = lines.from(at + 1);
      this.#text = undefined;
      this.#isQuoted = false;
      return;
    }
    this.#name = text.slice(at + 1, equals);
    const value = lines.firstFrom(equals + 1 - lines.start);
    this.#isQuoted = value < end && text.charCodeAt(value) === QUOTE;
    const from = this.#isQuoted ? value + 1 : value;
    this.#last = lines.from(from);
    this.#lastWidth = from - at + this.#last.length;
    this.#lastEnd = end;
    this.#text = this.#last;
  }

  #extend(line: string): void {
    const name = this.#name, text = this.#text;
    if (text === undefined) this.#lines.fail(`text follows /${name}, which has no "="`);
    this.#text = text === "" || !this.#breaksAtSpace() ? text + line : text + " " + line;
    this.#last = line;
    this.#lastWidth = line.length;
    this.#lastEnd = this.#lines.end;
  }

  /** Whether the end of the last line stands for a space. */
  #breaksAtSpace(): boolean {
    const name = this.#name, last = this.#last;
    // Most continued lines are a translation's, and comparing is cheaper than a look-up.
    if (name === undefined || name === "translation" || UNSPACED.has(name)) return false;
    if (!this.#isQuoted && UNQUOTED.has(name)) return false;
    if (this.#isUniprot && endsInHyphen(last)) return false;
    if (!isCutWord(last, this.#lastWidth)) return true;
    return this.#isUniprot && CHANGES.test(this.#feature!.key);
  }
}

/** Parses a location, and gives a refusal the line of `at`. */
export function locationAt(lines: EntryLines, text: string, at: number): FeatureLocation {
  try {
    return parseLocation(text);
  } catch (error) {
    if (error instanceof FormatError) lines.fail(error.message, at);
    throw error;
  }
}
