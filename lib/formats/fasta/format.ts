import { isLetter } from "../../core/bytes.ts";
import type { LineSplitter } from "../../io/lines.ts";
import { defineFormat, LateModule, withTraits } from "../define.ts";
import type {
  EntryScanner,
  EntrySink,
  Format,
  RunSink,
  ScanContext,
  SequenceRecord,
} from "../interpreter.ts";
import { describeByte, lineAt, refuse } from "../parse_entry.ts";
import {
  type Alphabet,
  guessAlphabet,
  newRecord,
  type ParseOptions,
} from "../shared/record/types.ts";
import { firstLineLike } from "../shared/first_line.ts";
import { addNameParts, reportHeaderKeys } from "./header_keys.ts";
import { refuseOtherHeader, refuseOtherLines } from "./look_alikes.ts";

/** One FASTA entry. */
export interface FastaRecord {
  /** The header line without its `>`. */
  header: string;
  /** The sequence lines joined, without white space, in the case that the file has. */
  sequence: string;
}

export const NOT_FASTA_RESIDUE: RegExp = /[^!-=?-~]/;
const MARK = 62;

/** Lines that begin with `;`, `#` or `!` are comments to Pearson's FASTA and to BLAST. */
export function isCommentMark(byte: number): boolean {
  return byte === 59 || byte === 35 || byte === 33;
}

export function checkNoHeaderWithin(lines: LineSplitter, entries: EntrySink): void {
  if (lines.indexOf(MARK, lines.start) === lines.end) return;
  entries.fail('">" within a sequence line; was a file without a final newline joined to another?');
}

class FastaScanner implements EntryScanner<LineSplitter> {
  readonly #entries: RunSink;
  readonly #context: ScanContext;
  #strayLine = 0;

  constructor(entries: RunSink, context: ScanContext) {
    this.#context = context;
    this.#entries = entries;
  }

  scan(lines: LineSplitter): void {
    const entries = this.#entries, bytes = lines.bytes;
    // Once a chunk, since a list of a few entries costs more than it saves.
    let mayList = !this.#context.fields;
    while (true) {
      const atHeader = bytes[lines.nextStart] === MARK && lines.nextStart < lines.runEnd;
      if (atHeader && !this.#strayLine) {
        if (mayList) entries.takeKeyed?.(lines, Infinity, "fasta");
        mayList = false;
        entries.takeRun?.(lines);
      }
      if (!lines.next()) break;
      if (bytes[lines.start] === MARK && lines.end > lines.start) this.#header(lines);
      else if (!this.#isResidues(lines)) continue;
      lines.skipLetterLines(MARK);
      entries.include();
    }
  }

  finish(): void {
    if (this.#strayLine) this.#entries.fail('no line begins with ">"', this.#strayLine);
  }

  #header(lines: LineSplitter): void {
    const entries = this.#entries;
    if (this.#strayLine) {
      entries.warn("skipped-text", `the text from line ${this.#strayLine} to here is in no entry`);
      this.#strayLine = 0;
    }
    entries.begin();
    reportHeaderKeys(lines, entries, this.#context);
  }

  #isResidues(lines: LineSplitter): boolean {
    const first = lines.wordStart(lines.start);
    if (first === lines.end || isCommentMark(lines.bytes[lines.start])) return false;
    if (lines.bytes[first] === MARK) this.#entries.fail('white space before the ">" of a header');
    if (this.#entries.isOpen) checkNoHeaderWithin(lines, this.#entries);
    else this.#strayLine ||= lines.number;
    return this.#entries.isOpen;
  }
}

/** Splits a FASTA or FASTQ header at its first white space. */
export function splitHeader(header: string): { name: string; description: string } {
  const [, name, description] = /^[ \t]*([^\0- ]*)(.*)/s.exec(header)!;
  return { name, description: description.trim() };
}

/** The text of an entry whose parts are known to be valid. A `width` of 0 does not wrap. */
export function fastaText(header: string, sequence: string, width: number): string {
  let text = `>${header}\n`;
  const step = width || sequence.length;
  for (let at = 0; at < sequence.length; at += step) text += `${sequence.slice(at, at + step)}\n`;
  return text;
}

function parse(text: string): FastaRecord {
  const lineEnd = text.includes("\n") ? text.indexOf("\n") : text.length;
  const header = text.slice(1, lineEnd).trim();
  let body = text.slice(lineEnd);
  refuseOtherHeader(text, body);
  if (/[^\nA-Za-z*.-]/.test(body)) {
    body = body.replace(/\n\ufeff?[;#!][^\n]*/g, "\n");
    refuseOtherLines(body);
    body = body.replace(/[^\S\n]+/g, "");
    const wrong = body.search(/[^\n!-=?-~]/);
    if (wrong >= 0) {
      refuse(`${describeByte(body.charCodeAt(wrong))} in the sequence`, lineAt(body, wrong));
    }
  }
  return { header, sequence: body.replaceAll("\n", "") };
}

/** The record of a FASTA or FASTQ header and its residues. */
export function recordOf(
  format: string,
  header: string,
  sequence: string,
  alphabet: Alphabet,
): SequenceRecord {
  const record = newRecord(format, alphabet), { name, description } = splitHeader(header);
  record.name = name;
  record.description = description;
  record.length = sequence.length;
  record.sequence = sequence;
  record.header = header;
  return record;
}

function toSequence(text: string, options: ParseOptions = {}): SequenceRecord {
  const { header, sequence } = parse(text);
  const firstLine = /\n(?![;#!])[ \t]*(\S.*)/.exec(text)?.[1] ?? "";
  const record = recordOf("fasta", header, sequence, guessAlphabet(firstLine));
  if (options.sequence === false) record.sequence = "";
  addNameParts(record);
  return record;
}

const writer = new LateModule(() => import("./writer.ts"));

export const fasta: Format<FastaRecord> = withTraits(
  defineFormat({
    name: "fasta",
    title: "FASTA",
    extensions: ["fasta", "fa", "fna", "faa", "fas"],
    fields: ["des", "gene", "taxon"],
    detect(head) {
      const first = /^(>|LOCUS\s|ID {3})/m.exec(head);
      if (first?.[1] !== ">") return false;
      // After a banner, only residues tell a header from a quotation.
      const hasBanner = /^[^;#!\s]/m.test(head.slice(0, first.index));
      return !hasBanner || /^>.*\n([;#!].*\n)*[A-Za-z*.-]+[ \t]*$/m.test(head);
    },
    findEntryStart: firstLineLike(/^>/),
    createScanner: (entries, context) => new FastaScanner(entries, context),
    parse,
    toSequence,
    write: (record, style) => writer.module.formatFasta(record, style),
  }),
  {
    loadWriter: writer.load,
    writing: {
      options: ["header", "headerStyle"],
      plainText: "residues",
      notResidue: NOT_FASTA_RESIDUE,
      needsResidues: true,
    },
    async loadCopier(text, lineWidth) {
      if (text === "residues") return (await import("./shortcuts.ts")).rewrappedFasta(lineWidth);
    },
    clipsLines: true,
    selfContained: true,
    continuesWith: isLetter,
    toRead(text) {
      const { header, sequence } = parse(text);
      return { header: splitHeader(header).name, sequence };
    },
    hasHeaderLine: true,
    takesIdFormat: true,
    embossName: "pearson",
    fitsTabLayout: true,
    alphabet(head) {
      const residues = head.slice(head.indexOf(">")).replace(/^[>;#!].*/gm, "");
      const letters = residues.replace(/[^a-z]+/gi, ""),
        others = letters.replace(/[ACGTUN]+/gi, "");
      if (/[FLIPQE]/i.test(others) || 2 * others.length > letters.length) return "protein";
      return /U/i.test(residues) && !/T/i.test(residues) ? "rna" : "dna";
    },
  },
);
