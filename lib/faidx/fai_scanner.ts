import { ByteList } from "../core/bytes.ts";
import { quote } from "../core/errors.ts";
import { checkNoHeaderWithin, fasta, isCommentMark } from "../formats/fasta/format.ts";
import type { EntryScanner, EntrySink, Format } from "../formats/interpreter.ts";
import type { LineSplitter } from "../io/lines.ts";
import { type FaiColumns, isWhiteSpace, LONGEST_GAP } from "./fai.ts";

const MARK = 62;
/** Well within the part of a line that survives clipping. */
const LONGEST_NAME = 32 << 10;
const REMEDY = 'Rewrap the file, or fetch whole entries with "flatdex get"';

/** Gets each record that has sequence lines, and a list of one: its name as the file spells it. */
export type OnRecord = (record: FaiColumns, name: ByteList) => void;

/** Measures records as samtools does, and refuses those whose residues it would then misplace. */
class FaiScanner implements EntryScanner<LineSplitter> {
  readonly #entries: EntrySink;
  readonly #onRecord: OnRecord;
  readonly #fromStart: boolean;
  readonly #name = new ByteList();
  #record?: FaiColumns;
  /** Once a line has shown that the record's residues must be over, what that line was. */
  #closedBy?: { line: number; residues: number; what?: string };

  constructor(entries: EntrySink, fromStart: boolean, onRecord: OnRecord) {
    this.#entries = entries;
    this.#fromStart = fromStart;
    this.#onRecord = onRecord;
  }

  scan(lines: LineSplitter): void {
    while (lines.next()) {
      const first = lines.start < lines.end ? lines.bytes[lines.start] : 0, record = this.#record;
      if (first === MARK) this.#header(lines);
      else if (isCommentMark(first)) this.#close(lines, "a comment");
      else if (first <= 32 && lines.isBlank()) this.#blank(lines);
      else if (record) this.#residues(lines, record);
      else if (!this.#fromStart) this.#entries.fail("residues that belong to no record");
    }
  }

  finish(): void {
    const record = this.#record;
    if (record && record.stride > 0) this.#onRecord(record, this.#name);
    else if (record) {
      const cause = `${
        quote(this.#name.text(0))
      }, before this line, has no sequence and is left out`;
      this.#entries.warn("empty-record", cause);
    }
  }

  #header(lines: LineSplitter): void {
    this.finish();
    this.#entries.begin();
    const start = lines.wordStart(lines.start + 1);
    let end = lines.wordEnd(start);
    // For samtools only white space ends a name, not every control character.
    while (end < lines.end && !isWhiteSpace(lines.bytes[end])) {
      end = lines.wordEnd(end + 1);
    }
    if (start === end) this.#entries.fail("the entry has no name");
    if (end - lines.start - 1 > LONGEST_NAME) {
      this.#entries.fail(`the name is over ${LONGEST_NAME >> 10} KiB long`);
    }
    this.#entries.key(lines.bytes, start, end);
    this.#name.count = 0;
    this.#name.push(lines.bytes, start, end);
    this.#record = { length: 0, offset: lines.endOffset, width: 0, stride: 0 };
    this.#closedBy = undefined;
  }

  #blank(lines: LineSplitter): void {
    // samtools takes a first line that has so much as a CR for a line of no residues.
    const bytes = strideOf(lines);
    if (this.#record?.stride === 0 && !this.#closedBy && bytes > 1) this.#record.stride = bytes;
    this.#close(lines, "a blank line");
  }

  #close(lines: LineSplitter, what: string): void {
    this.#closedBy ??= { line: lines.number, residues: 0, what };
  }

  #residues(lines: LineSplitter, record: FaiColumns): void {
    checkNoHeaderWithin(lines, this.#entries);
    const residues = lines.printableLength(), stride = strideOf(lines);
    if (residues < 0) {
      this.#refuse("white space or a character that is not ASCII among the residues");
    }
    if (this.#closedBy) {
      const { line, what, residues } = this.#closedBy;
      const unequal = residues === record.width
        ? "this line ends otherwise than the first (LF, CRLF or spaces)"
        : `this line has ${residues} residues and the first has ${record.width}, but more follow`;
      this.#refuse(what ? `${what} inside the sequence` : unequal, line);
    }
    if (record.stride === 0) {
      if (stride - residues > LONGEST_GAP) this.#refuse("too much white space after the residues");
      record.width = residues;
      record.stride = stride;
    } else if (residues > record.width) {
      this.#refuse(`this line has ${residues} residues, and the first has only ${record.width}`);
    } else if (residues < record.width || stride !== record.stride) {
      this.#closedBy = { line: lines.number, residues };
    }
    record.length += residues;
    if (!this.#closedBy) record.length += residues * lines.skipFullLines(residues, stride);
  }

  #refuse(cause: string, line?: number): never {
    this.#entries.fail(`${cause}, which a .fai index cannot describe. ${REMEDY}`, line);
  }
}

/** A last line that lacks its line end counts as if it had an LF. */
function strideOf(lines: LineSplitter): number {
  return lines.endOffset - lines.offset + (lines.hasLineEnd ? 0 : 1);
}

export function faiFormat(onRecord: OnRecord): Format {
  return {
    name: fasta.name,
    title: fasta.title,
    clipsLines: true,
    createScanner: (entries, { fromStart }) => new FaiScanner(entries, fromStart, onRecord),
  };
}
