import { compareBytes, decodeText, SPACE } from "../../core/bytes.ts";
import { quote } from "../../core/errors.ts";
import type { LineSplitter } from "../../io/lines.ts";
import { defineFormat, LateModule, withTraits } from "../define.ts";
import { recordOf, splitHeader } from "../fasta/format.ts";
import type { EntryScanner, Format, RunSink } from "../interpreter.ts";
import { describeByte } from "../parse_entry.ts";
import { findReadStart } from "./entry_start.ts";

/** One FASTQ entry. */
export interface FastqRecord {
  /** The header line without its `@`. */
  header: string;
  /** The bases. */
  sequence: string;
  /** One character a base, as the file has them. */
  quality: string;
}

export const NOT_PRINTABLE: RegExp = /[^!-~]/;
const AT = 64, PLUS = 43, FIRST_PRINTABLE = 33, LAST_PRINTABLE = 126;
const IN_TITLE = 0, IN_SEQUENCE = 1, IN_QUALITY = 2;
const READ_SHAPE = { lines: 4, skip: 1, tabs: 0 };

/** Takes the parts of valid reads as the scanner finds them, for tools that need no strings. */
export interface ReadSink {
  /** The next `count` groups of four lines are reads. The entry sink does not hear of these. */
  plainReads(lines: LineSplitter, count: number): void;
  /** Any other read comes line by line: its header with the `@`, its bases, its qualities. */
  title(bytes: Uint8Array, start: number, end: number): void;
  bases(bytes: Uint8Array, start: number, end: number): void;
  scores(bytes: Uint8Array, start: number, end: number): void;
  endRead(): void;
}

/** The lowest quality character of an encoding, and the encoding's name. */
interface Floor {
  lowest: number;
  name?: string;
}

/** Validates as it goes. Quality ends when it is as long as the sequence, wherever an `@` is. */
class FastqScanner implements EntryScanner<LineSplitter> {
  readonly #entries: RunSink;
  readonly #reads?: ReadSink;
  readonly #floor: Floor;
  #state = IN_TITLE;
  #bases = 0;
  #scores = 0;
  #lastLine = 0;
  #title: Uint8Array | undefined;
  #titleStart = 0;
  #titleEnd = 0;

  constructor(entries: RunSink, reads?: ReadSink, floor: Floor = { lowest: FIRST_PRINTABLE }) {
    this.#entries = entries;
    this.#reads = reads;
    this.#floor = floor;
  }

  scan(lines: LineSplitter): void {
    while (true) {
      if (this.#state === IN_TITLE) this.#plainReads(lines);
      if (!lines.next()) break;
      if (this.#state === IN_TITLE) this.#titleLine(lines);
      else if (this.#state === IN_SEQUENCE) this.#sequenceLine(lines);
      else this.#qualityLine(lines);
    }
    this.#lastLine = lines.number;
    if (this.#state === IN_SEQUENCE && this.#title === lines.bytes) {
      this.#title = lines.bytes.slice(this.#titleStart, this.#titleEnd);
      this.#titleStart = 0;
      this.#titleEnd = this.#title.length;
    }
  }

  finish(): void {
    if (this.#state === IN_QUALITY && this.#bases === 0) this.#endRead();
    if (this.#state === IN_TITLE) return;
    const place = this.#state === IN_SEQUENCE
      ? 'before the "+" line and the qualities'
      : `after ${this.#counts(this.#scores)}`;
    this.#entries.fail(`the file is truncated: it ends ${place}`, this.#lastLine);
  }

  /** Most records are four lines, which the kernel validates in bulk. */
  #plainReads(lines: LineSplitter): void {
    this.#entries.takeRun?.(lines);
    const count = lines.countPlainReads(this.#floor.lowest);
    if (count > 0 && this.#reads) {
      this.#reads.plainReads(lines, count);
      return lines.skip(4 * count);
    }
    for (let left = count; left > 0; left--) {
      left -= this.#entries.takeKeyed?.(lines, left, READ_SHAPE) ?? 0;
      if (left === 0) break;
      lines.next();
      this.#begin(lines);
      lines.skip(3);
      this.#entries.include();
      this.#entries.end();
    }
  }

  /** Begins an entry at its header, and returns where its name starts. */
  #begin(lines: LineSplitter): number {
    this.#entries.begin();
    const start = lines.wordStart(lines.start + 1), end = lines.wordEnd(start);
    if (end > start) this.#entries.key(lines.bytes, start, end);
    return start;
  }

  #endRead(): void {
    this.#entries.end();
    this.#reads?.endRead();
    this.#state = IN_TITLE;
  }

  #titleLine(lines: LineSplitter): void {
    const entries = this.#entries;
    if (lines.bytes[lines.start] !== AT || lines.start === lines.end) {
      if (lines.isBlank()) return;
      entries.fail(`a record must begin with "@", but the line is ${quote(lines.text())}`);
    }
    this.#reads?.title(lines.bytes, lines.start, lines.end);
    this.#title = lines.bytes;
    this.#titleStart = this.#begin(lines);
    this.#titleEnd = lines.trimmedEnd();
    this.#bases = this.#scores = 0;
    this.#state = IN_SEQUENCE;
  }

  #sequenceLine(lines: LineSplitter): void {
    const first = lines.start < lines.end ? lines.bytes[lines.start] : 0;
    if (first === PLUS) {
      const isCut = !lines.hasLineEnd && this.#bases > 0;
      if (lines.end - lines.start > 1 && !isCut) this.#checkRepeatedTitle(lines);
      this.#entries.include();
      this.#state = IN_QUALITY;
    } else if (first === AT) {
      this.#entries.fail('the next header comes before the "+" line and the qualities');
    } else {
      const length = this.#printableLength(lines, "sequence", FIRST_PRINTABLE);
      this.#bases += length;
      this.#reads?.bases(lines.bytes, lines.start, lines.start + length);
    }
  }

  #checkRepeatedTitle(lines: LineSplitter): void {
    const title = this.#title!, from = this.#titleStart;
    const start = lines.wordStart(lines.start + 1), end = lines.trimmedEnd();
    if (start >= end) return;
    // The whole header, or its first words.
    const until = Math.min(from + end - start, this.#titleEnd);
    const same = compareBytes(lines.bytes, start, end, title, from, until) === 0;
    if (same && (until === this.#titleEnd || title[until] <= SPACE)) return;
    const repeated = quote(decodeText(lines.bytes, start, end));
    this.#entries.fail(`the "+" line names ${repeated}, which differs from the header`);
  }

  #qualityLine(lines: LineSplitter): void {
    const entries = this.#entries;
    const looksLikeTitle = lines.bytes[lines.start] === AT && lines.start < lines.end;
    if (looksLikeTitle && this.#bases === 0) {
      this.#endRead();
      return this.#titleLine(lines);
    }
    if (looksLikeTitle && this.#scores > 0 && !this.#fitsAsQuality(lines)) {
      entries.fail(this.#counts(this.#scores), lines.number - 1);
    }
    const length = this.#printableLength(lines, "quality", this.#floor.lowest);
    this.#scores += length;
    this.#reads?.scores(lines.bytes, lines.start, lines.start + length);
    if (this.#scores < this.#bases && this.#scores > 0) return;
    if (this.#scores !== this.#bases) entries.fail(this.#counts(this.#scores));
    entries.include();
    this.#endRead();
  }

  #fitsAsQuality(lines: LineSplitter): boolean {
    const end = lines.trimmedEnd();
    return this.#scores + end - lines.start <= this.#bases && lines.wordEnd(lines.start) >= end;
  }

  #printableLength(lines: LineSplitter, part: string, lowest: number): number {
    const end = lines.indexOutside(lowest, LAST_PRINTABLE), byte = lines.bytes[end];
    if (end < lines.end && end < lines.trimmedEnd()) {
      const why = byte >= FIRST_PRINTABLE && byte < lowest
        ? `, is below the range of ${this.#floor.name}; check --encoding (encoding)`
        : "";
      this.#entries.fail(
        `${describeByte(byte)} in the ${part}, at column ${end - lines.start + 1}${why}`,
      );
    }
    return end - lines.start;
  }

  #counts(scores: number): string {
    return `${scores} quality scores for ${this.#bases} bases`;
  }
}

/** The scanner has validated the entry, so this only has to cut it up. */
function parse(text: string): FastqRecord {
  const titleEnd = text.indexOf("\n");
  const plus = text.indexOf("\n+", titleEnd);
  const plusEnd = text.indexOf("\n", plus + 1);
  return {
    header: text.slice(1, titleEnd).trim(),
    sequence: unwrap(text.slice(titleEnd + 1, plus)),
    quality: plusEnd < 0 ? "" : unwrap(text.slice(plusEnd + 1)),
  };
}

function unwrap(lines: string): string {
  const trimmed = lines.trim();
  return trimmed.includes("\n") ? trimmed.replace(/\s+/g, "") : trimmed;
}

/** The text of an entry whose parts are known to be valid. */
export function fastqText(header: string, sequence: string, quality: string): string {
  return `@${header}\n${sequence}\n+\n${quality}\n`;
}

const writer = new LateModule(() => import("./writer.ts"));

export const fastq: Format<FastqRecord> = withTraits(
  defineFormat({
    name: "fastq",
    title: "FASTQ",
    extensions: ["fastq", "fq"],
    fields: ["des"],
    detect: (head) => /^\s*@/.test(head),
    findEntryStart: findReadStart,
    createScanner: (entries) => new FastqScanner(entries),
    parse,
    toSequence(text, options) {
      const { header, sequence, quality } = parse(text);
      const record = recordOf("fastq", header, sequence, "dna");
      if (options?.sequence === false) record.sequence = "";
      else record.quality = quality;
      return record;
    },
    write: (record, style) => writer.module.formatFastq(record, style),
  }),
  {
    loadWriter: writer.load,
    writing: {
      options: ["header", "headerStyle"],
      plainText: "qualities",
      notResidue: NOT_PRINTABLE,
      needsResidues: true,
    },
    loadCopier: async (text, lineWidth) =>
      (await import("./shortcuts.ts")).copiedReads(text, lineWidth),
    selfContained: true,
    toRead(text) {
      const { header, sequence, quality } = parse(text);
      return { header: splitHeader(header).name, sequence, quality };
    },
    feedsReadKernels: true,
    hasHeaderLine: true,
    embossName: "fastq-sanger",
  },
);

/** FASTQ whose reads go to a sink, and whose qualities must be those of one encoding. */
export function fastqFor(reads: ReadSink, floor: Floor): Format {
  return { ...fastq, createScanner: (entries) => new FastqScanner(entries, reads, floor) };
}
