import { ByteList } from "../core/bytes.ts";
import { quote } from "../core/errors.ts";
import { checkNoHeaderWithin, fasta, isCommentMark } from "../formats/fasta/format.ts";
import { fastq } from "../formats/fastq/format.ts";
import type { EntryScanner, EntrySink, Format } from "../formats/interpreter.ts";
import type { LineSplitter } from "../io/lines.ts";
import { FASTA_MARK, FASTQ_MARK, QUALITY_MARK } from "./fai.ts";
import { type OnRecord, RecordLines, strideOf } from "./record_lines.ts";

class FastaScanner implements EntryScanner<LineSplitter> {
  readonly #entries: EntrySink;
  readonly #onRecord: OnRecord;
  readonly #fromStart: boolean;
  readonly #name = new ByteList();
  readonly #lines: RecordLines;

  constructor(entries: EntrySink, fromStart: boolean, onRecord: OnRecord) {
    this.#entries = entries;
    this.#fromStart = fromStart;
    this.#onRecord = onRecord;
    this.#lines = new RecordLines(entries, this.#name);
  }

  scan(lines: LineSplitter): void {
    while (lines.next()) {
      const first = firstByte(lines);
      if (first === FASTA_MARK) {
        this.finish();
        this.#lines.header(lines);
      } else if (isCommentMark(first)) this.#lines.close(lines, "a comment");
      else if (first <= 32 && lines.isBlank()) this.#blank(lines);
      else if (this.#lines.record) this.#residues(lines);
      else if (!this.#fromStart) this.#entries.fail("residues that belong to no record");
    }
  }

  finish(): void {
    const { record } = this.#lines;
    if (record && record.stride > 0) this.#onRecord(record, this.#name);
    else if (record) warnOfEmpty(this.#entries, this.#name);
  }

  #blank(lines: LineSplitter): void {
    // samtools takes a first line that has so much as a CR for a line of no residues.
    const bytes = strideOf(lines), { record, isClosed } = this.#lines;
    if (record?.stride === 0 && !isClosed && bytes > 1) record.stride = bytes;
    this.#lines.close(lines, "a blank line");
  }

  #residues(lines: LineSplitter): void {
    checkNoHeaderWithin(lines, this.#entries);
    this.#lines.residues(lines);
    if (this.#lines.isClosed) return;
    const record = this.#lines.record!;
    record.length += record.width * lines.skipFullLines(record.width, record.stride);
  }
}

/** An index has one line width for a read, so its qualities must be wrapped as its bases are. */
class FastqScanner implements EntryScanner<LineSplitter> {
  readonly #entries: EntrySink;
  readonly #onRecord: OnRecord;
  readonly #name = new ByteList();
  readonly #lines: RecordLines;
  #part: "header" | "bases" | "qualities" = "header";
  #qualities = 0;
  #lastLine = 0;

  constructor(entries: EntrySink, onRecord: OnRecord) {
    this.#entries = entries;
    this.#onRecord = onRecord;
    this.#lines = new RecordLines(entries, this.#name);
  }

  scan(lines: LineSplitter): void {
    while (lines.next()) {
      if (this.#part === "header") this.#header(lines);
      else if (this.#part === "bases") this.#bases(lines);
      else this.#qualityLine(lines);
    }
    this.#lastLine = lines.number;
  }

  finish(): void {
    if (this.#part === "header") return;
    this.#entries.fail("the file is truncated: it ends within a read", this.#lastLine);
  }

  #header(lines: LineSplitter): void {
    if (lines.isBlank()) return;
    if (firstByte(lines) !== FASTQ_MARK) {
      this.#entries.fail(`a record must begin with "@", but the line is ${quote(lines.text())}`);
    }
    this.#lines.header(lines);
    this.#part = "bases";
  }

  #bases(lines: LineSplitter): void {
    const first = firstByte(lines), record = this.#lines.record!;
    if (first === FASTQ_MARK) {
      this.#entries.fail('the next header comes before the "+" line and the qualities');
    } else if (first === QUALITY_MARK) {
      record.qualityOffset = lines.endOffset;
      this.#qualities = 0;
      this.#part = record.length > 0 ? "qualities" : "header";
      if (record.length === 0) warnOfEmpty(this.#entries, this.#name);
    } else if (first <= 32 && lines.isBlank()) this.#lines.close(lines, "a blank line");
    else this.#lines.residues(lines);
  }

  #qualityLine(lines: LineSplitter): void {
    const record = this.#lines.record!, count = this.#lines.printableLength(lines);
    const left = record.length - this.#qualities;
    if (count > left) this.#entries.fail(`the read has ${record.length} bases, and more qualities`);
    if (
      count !== Math.min(left, record.width) || (count < left && strideOf(lines) !== record.stride)
    ) {
      this.#lines.refuse("the qualities are fewer than the bases, or wrapped otherwise");
    }
    this.#qualities += count;
    if (count < left) return;
    this.#onRecord(record, this.#name);
    this.#part = "header";
  }
}

function firstByte(lines: LineSplitter): number {
  return lines.start < lines.end ? lines.bytes[lines.start] : 0;
}

function warnOfEmpty(entries: EntrySink, name: ByteList): void {
  const cause = `${quote(name.text(0))}, before this line, has no sequence and is left out`;
  entries.warn("empty-record", cause);
}

/** The format whose scan measures records for a `.fai`. */
export function faiFormat(isFastq: boolean, onRecord: OnRecord): Format {
  const { name, title } = isFastq ? fastq : fasta;
  return {
    name,
    title,
    clipsLines: true,
    createScanner: (entries, { fromStart }) =>
      isFastq
        ? new FastqScanner(entries, onRecord)
        : new FastaScanner(entries, fromStart, onRecord),
  };
}
