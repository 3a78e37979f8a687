// UniProt text, EMBL and GenBank: entries from an ID or LOCUS line through "//".
import { ByteList, SPACE } from "../../obda/bytes.ts";
import type { LineSplitter } from "../io/lines.ts";
import { ACCESSION, VERSION_NAMESPACES } from "./interpreter.ts";
import type { EntryScanner, EntrySink, Format, SequenceRecord } from "./interpreter.ts";
import { keysOf } from "./parse_entry.ts";

/** The words that open the lines that matter. */
interface Layout {
  first: string;
  accession: string;
  version: string;
  sequence: string;
  description: RegExp;
}

const LINE_CODES: Layout = {
  first: "ID",
  accession: "AC",
  version: "SV",
  sequence: "SQ",
  description: /^DE .*(\nDE .*)*/m,
};
const KEYWORDS: Layout = {
  first: "LOCUS",
  accession: "ACCESSION",
  version: "VERSION",
  sequence: "ORIGIN",
  description: /^DEFINITION.*(\n {3}.*)*/m,
};

const SEMICOLON = 59, DOT = 46, COLON = 58, SLASH = 47;

function opensWith(lines: LineSplitter, word: string): boolean {
  const after = lines.start + word.length;
  return lines.startsWith(word) && (after === lines.end || lines.bytes[after] <= SPACE);
}

class AnnotatedScanner implements EntryScanner<LineSplitter> {
  readonly #entries: EntrySink;
  readonly #layout: Layout;
  /** The entry's first line, and its version while that is being put together. */
  readonly #kept = new ByteList();
  #nameEnd = 0;
  #hasAccession = false;
  #inAccessions = false;
  /** Residues so far, or -1 before the sequence. */
  #residues = -1;
  #sawEntry = false;
  #strayLine = 0;

  constructor(entries: EntrySink, layout: Layout) {
    this.#entries = entries;
    this.#layout = layout;
  }

  scan(lines: LineSplitter): void {
    const entries = this.#entries, layout = this.#layout;
    while (lines.next()) {
      if (lines.isBlank()) continue;
      const first = lines.bytes[lines.start];
      if (first !== SPACE && opensWith(lines, layout.first)) this.#begin(lines);
      else if (first === SLASH && lines.startsWith("//")) this.#end();
      else if (!entries.isOpen) this.#strayLine ||= lines.number;
      else {
        entries.include();
        if (this.#residues >= 0) this.#residues += lines.countWithin(65, 122);
        else if (first !== SPACE) this.#field(lines);
        else if (this.#inAccessions) this.#accessions(lines, lines.start);
      }
    }
  }

  finish(): void {
    if (this.#entries.isOpen) this.#endUnmarked("the file ends");
    else if (this.#strayLine && !this.#sawEntry) {
      this.#entries.fail(`no line begins with ${this.#layout.first}`, this.#strayLine);
    }
  }

  #begin(lines: LineSplitter): void {
    const entries = this.#entries;
    if (entries.isOpen) this.#endUnmarked("the next entry begins");
    entries.begin();
    const start = lines.wordStart(lines.start + this.#layout.first.length);
    let end = lines.wordEnd(start);
    if (end > start && lines.bytes[end - 1] === SEMICOLON) end--;
    if (end > start) entries.key(lines.bytes, start, end);
    this.#kept.count = 0;
    this.#kept.push(lines.bytes, start, lines.end);
    this.#nameEnd = end - start;
    this.#hasAccession = this.#inAccessions = false;
    this.#residues = -1;
    this.#sawEntry = true;
    this.#strayLine = 0;
  }

  #field(lines: LineSplitter): void {
    const { accession, version, sequence } = this.#layout;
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
      if (bytes[end - 1] === COLON) return void (this.#inAccessions = false);
      this.#entries.secondaryKey(ACCESSION, bytes, start, end);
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
    const saysSv = bytes[nameEnd + 2] === 83 && bytes[nameEnd + 3] === 86;
    if (digits >= lineEnd || bytes[nameEnd] !== SEMICOLON || !saysSv) return;
    if (!this.#hasAccession) this.#entries.secondaryKey(ACCESSION, bytes, 0, nameEnd);
    let end = digits;
    while (end < lineEnd && bytes[end] >= 48 && bytes[end] <= 57) end++;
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
      entries.end();
    } else if (this.#strayLine) {
      const cause =
        `the text from line ${this.#strayLine} to here has no ${this.#layout.first} line`;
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
    this.#entries.end();
  }
}

function annotated(layout: Layout, traits: Omit<Format, "createScanner">): Format<SequenceRecord> {
  const format: Format<SequenceRecord> = {
    ...traits,
    selfContained: true,
    createScanner: (entries) => new AnnotatedScanner(entries, layout),
    parse(text) {
      const description = layout.description.exec(text)?.[0].replace(/^\S*/gm, "") ?? "";
      const start = text.search(new RegExp(`^${layout.sequence}\\b`, "m"));
      const residues = start < 0 ? "" : text.slice(start).replace(/^\S.*/gm, "");
      return {
        ...keysOf(format, text),
        description: description.replace(/\s+/g, " ").trim(),
        sequence: residues.replace(/[\s\d]+/g, ""),
      };
    },
  };
  return format;
}

/** Both begin with "ID", and both may hold proteins; only EMBL has spacer lines or "SV" there. */
function dialect(head: string): "uniprot" | "embl" | "genbank" | undefined {
  const first = /^(LOCUS\s|ID {3}).*/m.exec(head);
  if (!first) return undefined;
  if (first[1] !== "ID   ") return "genbank";
  const entry = head.slice(first.index).split("\n//", 1)[0];
  if (/\d BP\b|; SV \d/.test(first[0]) || /^(XX|FH)\b/m.test(entry)) return "embl";
  return /\d AA\b/.test(first[0]) ? "uniprot" : undefined;
}

export const uniprot: Format<SequenceRecord> = annotated(LINE_CODES, {
  name: "uniprot",
  title: "UniProt",
  obdaName: "swiss",
  detect: (head) => dialect(head) === "uniprot",
  alphabet: () => "protein",
});

export const embl: Format<SequenceRecord> = annotated(LINE_CODES, {
  name: "embl",
  title: "EMBL",
  detect: (head) => dialect(head) === "embl",
});

export const genbank: Format<SequenceRecord> = annotated(KEYWORDS, {
  name: "genbank",
  title: "GenBank",
  detect: (head) => dialect(head) === "genbank",
});
