// UniProt text, EMBL and GenBank: entries from an ID or LOCUS line through "//".
import { ByteList, decodeText, SPACE } from "../../../core/bytes.ts";
import type { LineSplitter } from "../../../io/lines.ts";
import { ACCESSION, VERSION_NAMESPACES } from "../../interpreter.ts";
import type { EntryScanner, EntrySink, ScanContext } from "../../interpreter.ts";
import { reportRange } from "../record/identifiers.ts";
import { FieldReader, opensWith } from "./field_reader.ts";
import { parseLocus } from "./locus_name.ts";
import { FieldKeys } from "../record/field_keys.ts";

/** The words that open the lines that matter. */
export interface LineSyntax {
  first: string;
  accession: string;
  version: string;
  sequence: string;
  keywords: string;
  /** Set if a comment may hold a name or version. */
  comment?: string;
}

export const LINE_CODES: LineSyntax = {
  first: "ID",
  accession: "AC",
  version: "SV",
  sequence: "SQ",
  keywords: "KW",
};
export const EMBL_CODES: LineSyntax = { ...LINE_CODES, comment: "CC" };
export const KEYWORDS: LineSyntax = {
  first: "LOCUS",
  accession: "ACCESSION",
  version: "VERSION",
  sequence: "ORIGIN",
  keywords: "KEYWORDS",
};

/** How the comments begin in which our EMBL keeps what its ID line has no place for. */
export const FORMER_NAME = "Entry name before conversion: ";
export const FORMER_VERSION = "Version before conversion: ";
const FORMER = new RegExp(`^CC   (?:${FORMER_NAME}(\\S+)|${FORMER_VERSION}(\\S+))\\s*$`);

export function formerIdentifier(line: string): { name?: string; version?: string } | undefined {
  const found = FORMER.exec(line);
  return found ? { name: found[1], version: found[2] } : undefined;
}

const SEMICOLON = 59, DOT = 46, COLON = 58, SLASH = 47, STAR = 42, HYPHEN = 45;
const ZERO = 48, NINE = 57, LETTER_S = 83, LETTER_V = 86, FIRST_LETTER = 65, LAST_LETTER = 122;
/** An indented sequence line of this length is taken to hold residues, with no test for blanks. */
const SURELY_RESIDUES = 20;

export class TextScanner implements EntryScanner<LineSplitter> {
  readonly #entries: EntrySink;
  readonly #syntax: LineSyntax;
  /** Which first bytes can begin a line that matters within an entry. */
  readonly #matters: Uint8Array;
  readonly #fields?: FieldReader;
  /** The entry's first line from its name on, and then its first accession. */
  readonly #kept = new ByteList();
  #nameEnd = 0;
  /** Set if a LOCUS line is not a name, a length and a unit, with spaces between. */
  #hasOddLocus = false;
  #inAccessions = false;
  /** Residues so far, or -1 before the sequence. */
  #residues = -1;
  #sawEntry = false;
  /** Where the text outside entries began, and where the first such text that ended in "//" did. */
  #strayLine = 0;
  #skippedLine = 0;

  constructor(entries: EntrySink, syntax: LineSyntax, context: ScanContext) {
    this.#entries = entries;
    this.#syntax = syntax;
    this.#matters = firstBytesOf(syntax);
    const keys = FieldKeys.for(entries, context);
    this.#fields = keys && new FieldReader(keys, syntax.keywords);
  }

  scan(lines: LineSplitter): void {
    const entries = this.#entries, syntax = this.#syntax;
    while (this.#nextThatMatters(lines)) {
      if (lines.isBlank()) continue;
      const first = lines.bytes[lines.start];
      if (first !== SPACE && opensWith(lines, syntax.first)) this.#begin(lines);
      else if (first === SLASH && lines.startsWith("//")) this.#end();
      else if (!entries.isOpen) this.#strayLine ||= lines.number;
      else if (this.#residues >= 0) {
        entries.include();
        this.#residues += lines.countWithin(FIRST_LETTER, LAST_LETTER);
      } else {
        entries.include();
        this.#fields?.line(lines);
        if (first !== SPACE) this.#field(lines);
        else if (this.#inAccessions) this.#accessions(lines, lines.start);
      }
    }
  }

  finish(): void {
    if (this.#entries.isOpen) this.#endUnmarked("the file ends");
    else if (!this.#sawEntry && (this.#skippedLine || this.#strayLine)) {
      const line = this.#skippedLine || this.#strayLine;
      this.#entries.fail(`no line begins with ${this.#syntax.first}`, line);
    }
  }

  /** Most lines need only their first byte looked at. */
  #nextThatMatters(lines: LineSplitter): boolean {
    const { bytes } = lines, entries = this.#entries;
    if (!entries.isOpen || this.#inAccessions) return lines.next();
    if (this.#residues < 0) return this.#fields ? lines.next() : lines.nextBeginning(this.#matters);
    let from = -1, to = 0, found: boolean;
    while ((found = lines.next()) && bytes[lines.start] === SPACE) {
      if (from < 0) from = lines.start;
      lines.skipIndentedLines(SURELY_RESIDUES);
      to = lines.end;
      if (to - lines.start >= SURELY_RESIDUES || !lines.isBlank()) entries.include();
    }
    // Few entries need the count: those that lack their "//", or have an odd LOCUS line.
    if (from >= 0 && (this.#hasOddLocus || !(found && lines.startsWith("//")))) {
      this.#countResidues(lines, from, to);
    }
    return found;
  }

  #countResidues(lines: LineSplitter, from: number, to: number): void {
    const { start, end } = lines;
    Object.assign(lines, { start: from, end: to });
    this.#residues += lines.countWithin(FIRST_LETTER, LAST_LETTER);
    Object.assign(lines, { start, end });
  }

  #begin(lines: LineSplitter): void {
    const entries = this.#entries;
    if (entries.isOpen) this.#endUnmarked("the next entry begins");
    entries.begin();
    const start = lines.wordStart(lines.start + this.#syntax.first.length);
    let end = lines.wordEnd(start);
    if (end > start && lines.bytes[end - 1] === SEMICOLON) end--;
    if (end > start) entries.key(lines.bytes, start, end);
    this.#kept.count = 0;
    this.#kept.push(lines.bytes, start, lines.end);
    this.#nameEnd = end - start;
    this.#hasOddLocus = this.#syntax === KEYWORDS && !isLengthAndUnit(lines, end);
    this.#inAccessions = false;
    this.#residues = -1;
    this.#sawEntry = true;
    this.#strayLine = 0;
  }

  #field(lines: LineSplitter): void {
    const { accession, version, sequence, comment } = this.#syntax;
    this.#inAccessions = opensWith(lines, accession);
    if (this.#inAccessions) this.#accessions(lines, lines.start + accession.length);
    else if (opensWith(lines, sequence)) this.#residues = 0;
    else if (comment && opensWith(lines, comment)) this.#formerIdentifier(lines);
    else if (opensWith(lines, version)) {
      const start = lines.wordStart(lines.start + version.length), end = lines.wordEnd(start);
      if (end > start && lines.bytes[start] !== DOT) this.#version(lines.bytes, start, end);
    }
  }

  #accessions(lines: LineSplitter, from: number): void {
    const bytes = lines.bytes;
    if (bytes[lines.wordStart(from)] === STAR) this.#submittedName(lines);
    for (let start = from, end = from; start < lines.end; start = ++end) {
      while (end < lines.end && bytes[end] > SPACE && bytes[end] !== SEMICOLON) end++;
      if (end === start || bytes[start] === DOT) continue;
      // What follows "REGION:" is a location.
      if (bytes[end - 1] === COLON) {
        this.#inAccessions = false;
        return;
      }
      this.#entries.secondaryKey(ACCESSION, bytes, start, end);
      // The two ends of a range are equally long.
      if (bytes[start + (end - start >> 1)] === HYPHEN) {
        reportRange(this.#entries, decodeText(bytes, start, end));
      }
      if (this.#kept.count === 1) this.#kept.push(bytes, start, end);
    }
  }

  /** A file for submission to ENA has XXX for every name, and the real one as `AC * _name`. */
  #submittedName(lines: LineSplitter): void {
    const name = /\* +_([^\s;]+)/.exec(lines.text())?.[1];
    if (name) this.#entries.secondaryKey(ACCESSION, name);
  }

  #formerIdentifier(lines: LineSplitter): void {
    if (!lines.startsWith(`CC   ${FORMER_NAME}`) && !lines.startsWith(`CC   ${FORMER_VERSION}`)) {
      return;
    }
    const { name, version } = formerIdentifier(lines.text()) ?? {};
    if (name) this.#entries.key(name);
    if (version) this.#version(version);
  }

  #version(key: string | Uint8Array, start?: number, end?: number): void {
    for (const name of VERSION_NAMESPACES) this.#entries.secondaryKey(name, key, start, end);
  }

  /** An EMBL ID line of the form `ACCESSION; SV 2; …` holds accession and version itself. */
  #reportIdLine(): void {
    const bytes = this.#kept.bytes, nameEnd = this.#nameEnd, digits = nameEnd + "; SV ".length;
    const lineEnd = this.#kept.bounds[1];
    const saysSv = bytes[nameEnd + 2] === LETTER_S && bytes[nameEnd + 3] === LETTER_V;
    if (digits >= lineEnd || bytes[nameEnd] !== SEMICOLON || !saysSv) return;
    const name = decodeText(bytes, 0, nameEnd);
    const accession = this.#kept.count > 1 ? this.#kept.text(1) : undefined;
    if (accession === undefined) this.#entries.secondaryKey(ACCESSION, name);
    let end = digits;
    while (end < lineEnd && bytes[end] >= ZERO && bytes[end] <= NINE) end++;
    if (end === digits) return;
    const suffix = `.${decodeText(bytes, digits, end)}`;
    this.#version(name + suffix);
    if (accession && accession !== name) this.#version(accession + suffix);
  }

  /**
   * The key stays the line's first word, as in the indexes of other programs and earlier releases.
   * The real name is found as an accession.
   */
  #reportLocus(): void {
    const { name, fault } = parseLocus(this.#kept.text(0), () => this.#residues);
    if (!fault) return;
    this.#entries.secondaryKey(ACCESSION, name);
    this.#entries.warn("locus-line", fault);
  }

  #end(): void {
    const entries = this.#entries;
    if (entries.isOpen) {
      entries.include();
      this.#complete();
    } else if (this.#strayLine) {
      const cause =
        `the text from line ${this.#strayLine} to here has no ${this.#syntax.first} line`;
      if (this.#sawEntry) entries.fail(cause);
      entries.warn("skipped-text", cause);
      this.#skippedLine ||= this.#strayLine;
      this.#strayLine = 0;
    }
  }

  /** An entry may lack its "//" only if it has all the residues that it declares. */
  #endUnmarked(where: string): void {
    // An ID line has its size in the same form, before a full stop.
    const firstLine = this.#kept.text(0).replace(/\.\s*$/, "");
    const declared = parseLocus(firstLine, () => this.#residues).length;
    if (this.#residues !== declared) {
      this.#entries.fail(`the entry is cut off: ${where} before its "//" line`);
    }
    this.#entries.warn("no-end-marker", `${where} without a "//" line`);
    this.#complete();
  }

  #complete(): void {
    if (this.#hasOddLocus) this.#reportLocus();
    else this.#reportIdLine();
    this.#fields?.report();
    this.#entries.end();
  }
}

/** Whether a number and a unit follow the word that ends at `from`. */
function isLengthAndUnit(lines: LineSplitter, from: number): boolean {
  const { bytes } = lines, start = lines.wordStart(from);
  let end = start;
  while (bytes[end] >= ZERO && bytes[end] <= NINE) end++;
  const unit = String.fromCharCode(bytes[end], bytes[end + 1], bytes[end + 2], bytes[end + 3]);
  return end > start && (unit === " bp " || unit === " aa ");
}

const firstBytes = new Map<LineSyntax, Uint8Array>();

function firstBytesOf(syntax: LineSyntax): Uint8Array {
  if (!firstBytes.has(syntax)) {
    const table = new Uint8Array(256), { first, accession, version, sequence, comment } = syntax;
    for (const word of [first, accession, version, sequence, comment, "//"]) {
      if (word) table[word.charCodeAt(0)] = 1;
    }
    firstBytes.set(syntax, table);
  }
  return firstBytes.get(syntax)!;
}
