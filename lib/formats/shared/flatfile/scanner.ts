// UniProt text, EMBL and GenBank: entries from an ID or LOCUS line through "//".
import { ByteList, decodeText, SPACE } from "../../../core/bytes.ts";
import type { LineSplitter } from "../../../io/lines.ts";
import { ACCESSION, FieldKeys, VERSION_NAMESPACES } from "../../interpreter.ts";
import type { EntryScanner, EntrySink, ScanContext } from "../../interpreter.ts";
import { reportRange } from "../record/accession_range.ts";
import { namesOf, parseGenes, parseKeywords, parseTaxa } from "../record/key_fields.ts";

/** The words that open the lines that matter. */
export interface LineSyntax {
  first: string;
  accession: string;
  version: string;
  sequence: string;
  keywords: string;
}

export const LINE_CODES: LineSyntax = {
  first: "ID",
  accession: "AC",
  version: "SV",
  sequence: "SQ",
  keywords: "KW",
};
export const KEYWORDS: LineSyntax = {
  first: "LOCUS",
  accession: "ACCESSION",
  version: "VERSION",
  sequence: "ORIGIN",
  keywords: "KEYWORDS",
};

const SEMICOLON = 59, DOT = 46, COLON = 58, SLASH = 47, QUOTE = 34, HYPHEN = 45;
const ZERO = 48, NINE = 57, LETTER_S = 83, LETTER_V = 86, FIRST_LETTER = 65, LAST_LETTER = 122;
/** An indented sequence line of this length is taken to hold residues, with no test for blanks. */
const SURELY_RESIDUES = 20;

function opensWith(lines: LineSplitter, word: string): boolean {
  const after = lines.start + word.length;
  return lines.startsWith(word) && (after === lines.end || lines.bytes[after] <= SPACE);
}

export class TextScanner implements EntryScanner<LineSplitter> {
  readonly #entries: EntrySink;
  readonly #syntax: LineSyntax;
  /** Which first bytes can begin a line that matters within an entry. */
  readonly #matters: Uint8Array;
  readonly #fields?: FieldReader;
  /** The entry's first line, and its version while that is being put together. */
  readonly #kept = new ByteList();
  #nameEnd = 0;
  #hasAccession = false;
  #inAccessions = false;
  /** Residues so far, or -1 before the sequence. */
  #residues = -1;
  #sawEntry = false;
  #strayLine = 0;

  constructor(entries: EntrySink, syntax: LineSyntax, context: ScanContext) {
    this.#entries = entries;
    this.#syntax = syntax;
    this.#matters = firstBytesOf(syntax);
    const keys = FieldKeys.for(entries, context);
    this.#fields = keys && new FieldReader(keys, syntax);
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
    else if (this.#strayLine && !this.#sawEntry) {
      this.#entries.fail(`no line begins with ${this.#syntax.first}`, this.#strayLine);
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
    // The count is needed only by an entry that lacks its "//".
    if (from >= 0 && !(found && lines.startsWith("//"))) this.#countResidues(lines, from, to);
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
    this.#hasAccession = false;
    this.#inAccessions = false;
    this.#residues = -1;
    this.#sawEntry = true;
    this.#strayLine = 0;
  }

  #field(lines: LineSplitter): void {
    const { accession, version, sequence } = this.#syntax;
    this.#inAccessions = opensWith(lines, accession);
    if (this.#inAccessions) this.#accessions(lines, lines.start + accession.length);
    else if (opensWith(lines, sequence)) this.#residues = 0;
    else if (opensWith(lines, version)) {
      const start = lines.wordStart(lines.start + version.length), end = lines.wordEnd(start);
      if (end > start && lines.bytes[start] !== DOT) this.#version(lines.bytes, start, end);
    }
  }

  #accessions(lines: LineSplitter, from: number): void {
    const bytes = lines.bytes;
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
      this.#hasAccession = true;
    }
  }

  #version(bytes: Uint8Array, start: number, end: number): void {
    for (const name of VERSION_NAMESPACES) this.#entries.secondaryKey(name, bytes, start, end);
  }

  /** An EMBL ID line of the form `ACCESSION; SV 2; …` holds accession and version itself. */
  #reportIdLine(): void {
    const bytes = this.#kept.bytes, nameEnd = this.#nameEnd, digits = nameEnd + "; SV ".length;
    const lineEnd = this.#kept.bounds[1];
    const saysSv = bytes[nameEnd + 2] === LETTER_S && bytes[nameEnd + 3] === LETTER_V;
    if (digits >= lineEnd || bytes[nameEnd] !== SEMICOLON || !saysSv) return;
    if (!this.#hasAccession) this.#entries.secondaryKey(ACCESSION, bytes, 0, nameEnd);
    let end = digits;
    while (end < lineEnd && bytes[end] >= ZERO && bytes[end] <= NINE) end++;
    if (end === digits) return;
    bytes[nameEnd] = DOT;
    bytes.copyWithin(nameEnd + 1, digits, end);
    this.#version(bytes, 0, nameEnd + 1 + end - digits);
  }

  #end(): void {
    const entries = this.#entries;
    if (entries.isOpen) {
      entries.include();
      this.#reportIdLine();
      this.#fields?.report();
      entries.end();
    } else if (this.#strayLine) {
      const cause =
        `the text from line ${this.#strayLine} to here has no ${this.#syntax.first} line`;
      if (this.#sawEntry) entries.fail(cause);
      entries.warn("skipped-text", cause);
      this.#strayLine = 0;
    }
  }

  /** An entry may lack its "//" only if it has all the residues that it declares. */
  #endUnmarked(where: string): void {
    const declared = /\s(\d+) +(bp|aa)\b/i.exec(this.#kept.text(0))?.[1];
    if (this.#residues !== Number(declared)) {
      this.#entries.fail(`the entry is cut off: ${where} before its "//" line`);
    }
    this.#entries.warn("no-end-marker", `${where} without a "//" line`);
    this.#reportIdLine();
    this.#fields?.report();
    this.#entries.end();
  }
}

const firstBytes = new Map<LineSyntax, Uint8Array>();

function firstBytesOf(syntax: LineSyntax): Uint8Array {
  if (!firstBytes.has(syntax)) {
    const table = new Uint8Array(256), { first, accession, version, sequence } = syntax;
    for (const word of [first, accession, version, sequence, "//"]) table[word.charCodeAt(0)] = 1;
    firstBytes.set(syntax, table);
  }
  return firstBytes.get(syntax)!;
}

/** Gathers the text that holds an entry's genes, taxa and keywords. */
class FieldReader {
  readonly #keys: FieldKeys;
  readonly #words: string[];
  #texts = ["", "", ""];
  /** Which of `#texts` an indented line adds to, if any. */
  #open = -1;
  /** A qualifier whose closing quote is still to come. */
  #qualifier = "";

  constructor(keys: FieldKeys, syntax: LineSyntax) {
    this.#keys = keys;
    this.#words = [syntax.keywords, "GN", "OX"];
  }

  line(lines: LineSplitter): void {
    const { bytes, start } = lines, isIndented = bytes[start] === SPACE;
    if (!isIndented) this.#open = this.#words.findIndex((word) => opensWith(lines, word));
    if (this.#open >= 0) {
      const text = lines.text().slice(isIndented ? 0 : this.#words[this.#open].length).trim();
      this.#texts[this.#open] += ` ${text}`;
    } else if (isIndented || lines.startsWith("FT")) {
      const at = lines.wordStart(start + 2);
      const mayBeKey = bytes[at] === SLASH && (bytes[at + 5] === 61 || bytes[at + 10] === 116);
      if (!this.#qualifier && !mayBeKey) return;
      const text = lines.text().slice(2).trim();
      if (!this.#qualifier && !/^\/(gene=|db_xref="taxon:)/.test(text)) return;
      this.#qualifier += this.#qualifier ? ` ${text}` : text;
      const isOpen = this.#qualifier.includes('"') && bytes[lines.trimmedEnd() - 1] !== QUOTE;
      if (!isOpen || this.#qualifier.length > 4096) this.#endQualifier();
    }
  }

  report(): void {
    const [keywords, genes, taxa] = this.#texts.map((text) => text.trim());
    for (const keyword of parseKeywords(keywords)) this.#keys.add("keyword", keyword);
    for (const name of parseGenes(genes).flatMap(namesOf)) this.#keys.add("gene", name);
    for (const id of parseTaxa(taxa)) this.#keys.add("taxon", String(id));
    this.#keys.report();
    this.#texts = ["", "", ""];
    this.#qualifier = "";
    this.#open = -1;
  }

  #endQualifier(): void {
    const value = this.#qualifier.replace(/^[^=]*="?|"$/g, "").replaceAll('""', '"');
    this.#keys.addQualifier(this.#qualifier[1] === "g" ? "gene" : "db_xref", value);
    this.#qualifier = "";
  }
}
