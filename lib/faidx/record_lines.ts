import type { ByteList } from "../core/bytes.ts";
import type { EntrySink } from "../formats/interpreter.ts";
import type { LineSplitter } from "../io/lines.ts";
import { type FaiColumns, isWhiteSpace, LONGEST_GAP } from "./fai.ts";

/** Well within the part of a line that survives clipping. */
const LONGEST_NAME = 32 << 10;
const REMEDY = 'Rewrap the file, or fetch whole entries with "flatdex get"';

/** Gets each record that has sequence lines, and a list of one: its name as the file spells it. */
export type OnRecord = (record: FaiColumns, name: ByteList) => void;

/** Measures a record's lines as samtools does, and refuses those whose residues it would misplace. */
export class RecordLines {
  /** Absent until the first header. */
  record?: FaiColumns;
  readonly #entries: EntrySink;
  readonly #name: ByteList;
  /** Once a line has shown that the record's residues must be over, what that line was. */
  #closedBy?: { line: number; residues: number; what?: string };

  /** Each record's name is put in `name`. */
  constructor(entries: EntrySink, name: ByteList) {
    this.#entries = entries;
    this.#name = name;
  }

  /** Whether no more residues may come. */
  get isClosed(): boolean {
    return this.#closedBy !== undefined;
  }

  header(lines: LineSplitter): void {
    this.#entries.begin();
    const start = lines.wordStart(lines.start + 1);
    let end = lines.wordEnd(start);
    // For samtools only white space ends a name, not every control character.
    while (end < lines.end && !isWhiteSpace(lines.bytes[end])) end = lines.wordEnd(end + 1);
    if (start === end) this.#entries.fail("the entry has no name");
    if (end - lines.start - 1 > LONGEST_NAME) {
      this.#entries.fail(`the name is over ${LONGEST_NAME >> 10} KiB long`);
    }
    this.#entries.key(lines.bytes, start, end);
    this.#name.count = 0;
    this.#name.push(lines.bytes, start, end);
    this.record = { length: 0, offset: lines.endOffset, width: 0, stride: 0, qualityOffset: 0 };
    this.#closedBy = undefined;
  }

  /** Takes a line, described by `what`, after which the record may have no residues. */
  close(lines: LineSplitter, what: string): void {
    this.#closedBy ??= { line: lines.number, residues: 0, what };
  }

  residues(lines: LineSplitter): void {
    const record = this.record!, residues = this.printableLength(lines), stride = strideOf(lines);
    if (this.#closedBy) {
      const { line, what, residues } = this.#closedBy;
      const unequal = residues === record.width
        ? "this line ends otherwise than the first (LF, CRLF or spaces)"
        : `this line has ${residues} residues and the first has ${record.width}, but more follow`;
      this.refuse(what ? `${what} inside the sequence` : unequal, line);
    }
    if (record.stride === 0) {
      if (stride - residues > LONGEST_GAP) this.refuse("too much white space after the residues");
      record.width = residues;
      record.stride = stride;
    } else if (residues > record.width) {
      this.refuse(`this line has ${residues} residues, and the first has only ${record.width}`);
    } else if (residues < record.width || stride !== record.stride) {
      this.#closedBy = { line: lines.number, residues };
    }
    record.length += residues;
  }

  printableLength(lines: LineSplitter): number {
    const length = lines.printableLength();
    if (length >= 0) return length;
    this.refuse("white space or a character that is not ASCII among the residues");
  }

  refuse(cause: string, line?: number): never {
    this.#entries.fail(`${cause}, which a .fai index cannot describe. ${REMEDY}`, line);
  }
}

/** A last line that lacks its line end counts as if it had an LF. */
export function strideOf(lines: LineSplitter): number {
  return lines.endOffset - lines.offset + (lines.hasLineEnd ? 0 : 1);
}
