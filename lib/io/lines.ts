import { CR, decodeText, isLetter, LF, SPACE, TAB } from "../core/bytes.ts";
import { growMemory } from "../kernels/kernel.ts";
import { createLineKernel, type LineKernel } from "../kernels/lines.ts";

/**
 * A cursor over the lines of one chunk of a file. A line is `bytes` from `start` up to `end`,
 * without its line end or a byte-order mark. The bytes are overwritten by the next chunk.
 */
export interface Lines {
  /** Moves to the next line; false when the chunk has no more. */
  next(): boolean;
  /** The buffer that holds the line. */
  readonly bytes: Uint8Array;
  /** Position in `bytes` of the line's first byte. */
  readonly start: number;
  /** Position in `bytes` after its last byte. */
  readonly end: number;
  /** Line number, counted from 1. */
  readonly number: number;
  /** Whether the line begins with this ASCII text. */
  startsWith(prefix: string): boolean;
  /** Whether the line holds nothing but spaces and tabs. */
  isBlank(): boolean;
  /** The first position from `from` on that is not white space, or `end`. */
  wordStart(from: number): number;
  /** The first position from `from` on that is white space or a control character, or `end`. */
  wordEnd(from: number): number;
  /** The first position from `from` on that holds `byte`, or `end`. */
  indexOf(byte: number, from: number): number;
  /** The line as a string. The members above are faster, since they make none. */
  text(): string;
}

/** Most bytes taken at once: small enough to stay in the processor's cache. */
export const CHUNK_SIZE = 1 << 18;
export const MAX_LINE_LENGTH = 256 << 20;
/** How much of a line survives clipping. */
const CLIPPED_LENGTH = 1 << 16;
/** How far into the text a kernel that takes many entries at once may go. */
const RUN_SIZE = 2 * CHUNK_SIZE;
/** The most text that waits for the next chunk without being split. It must escape clipping. */
const MOST_DEFERRED = CLIPPED_LENGTH / 2;
// The kernel's memory holds the positions of the line ends; then a table, a scratch area and room
// for output, which cost nothing unless they are used; then the text.
export const TABLE_AT = 4 * (CHUNK_SIZE + MOST_DEFERRED) + 64;
export const TABLE_ROWS = 1024;
export const SCRATCH_AT = TABLE_AT + 32 * TABLE_ROWS;
const OUTPUT_AT = SCRATCH_AT + RUN_SIZE + 64;
/** Lines of one residue double the text. */
const TEXT_AT = OUTPUT_AT + 2 * RUN_SIZE + 64;
const MARK = 62;
const BOM_START = 0xef;
const PADDING = 128;
const USUAL_SIZE = TEXT_AT + 2 * CHUNK_SIZE + PADDING;

export interface SplitRules {
  /** Drop the middle of very long lines, so that a chromosome on one line needs no memory. */
  clipsLines: boolean;
  /** Called at a CR that no LF follows. If it returns, the CR ends a line. */
  onLoneCr(line: number): void;
  onNul?(line: number): void;
  onLongLine(line: number): never;
}

/** Finds lines in bytes that are read straight into the kernel's memory, a chunk at a time. */
export class LineSplitter implements Lines {
  static readonly #idle: LineSplitter[] = [];

  bytes!: Uint8Array;
  start = 0;
  end = 0;
  /** The memory before the scratch area as numbers: the line ends, then the table. */
  words!: Int32Array;
  /** Where the next output goes. What is before it lasts until the next chunk. */
  outputAt: number = OUTPUT_AT;
  readonly kernel: LineKernel = createLineKernel();
  #rules!: SplitRules;
  #count = 0;
  #index = -1;
  /** Where the line after the current one begins. */
  #following = TEXT_AT;
  #filled = TEXT_AT;
  #base = 0;
  /** Bytes clipped from the chunk's first line. */
  #clipped = 0;
  #clippedAllPrintable = true;
  #linesBefore = 0;
  #sawNul = false;
  /** The text from `#following` on is not split into lines, since a run may take all of it. */
  #isDeferred = false;

  private constructor() {
    this.#grow(USUAL_SIZE);
  }

  /** Kernel memories are costly to make, so `release` keeps a few for the next caller. */
  static acquire(rules: SplitRules): LineSplitter {
    const splitter = LineSplitter.#idle.pop() ?? new LineSplitter();
    splitter.#rules = rules;
    splitter.restart(0);
    return splitter;
  }

  release(): void {
    if (LineSplitter.#idle.length < 4 && this.bytes.length < USUAL_SIZE + 8 * CHUNK_SIZE) {
      LineSplitter.#idle.push(this);
    }
  }

  /** Forgets everything; the next byte is at `offset` in the file. */
  restart(offset: number): void {
    this.#count = this.#clipped = this.#linesBefore = 0;
    this.#index = -1;
    this.#following = this.#filled = TEXT_AT;
    this.#base = offset - TEXT_AT;
    this.#sawNul = this.#isDeferred = false;
  }

  /** Moves the unfinished line to the front, and says where in `bytes` the next chunk goes. */
  makeRoom(): number {
    this.outputAt = OUTPUT_AT;
    const rest = this.#unfinishedAt;
    if (rest > TEXT_AT) {
      this.bytes.copyWithin(TEXT_AT, rest, this.#filled);
      this.#filled -= rest - TEXT_AT;
      this.#base += rest - TEXT_AT;
      this.#linesBefore += this.#count;
      this.#count = this.#clipped = 0;
      this.#index = -1;
      this.#following = TEXT_AT;
    }
    const length = this.#filled - TEXT_AT;
    if (this.#rules.clipsLines && length > CLIPPED_LENGTH) {
      const dropped = length - CLIPPED_LENGTH, from = TEXT_AT + CLIPPED_LENGTH - 1;
      this.#clippedAllPrintable = (this.#clipped === 0 || this.#clippedAllPrintable) &&
        this.kernel.findOutside(from, from + dropped, 33, 126) === from + dropped;
      // The header of a file that was joined to one without a final newline must still be seen.
      if (this.kernel.findWithin(from, this.#filled, MARK, MARK) < this.#filled) {
        this.bytes[from - 1] = MARK;
      }
      this.bytes[from] = this.bytes[this.#filled - 1]; // It may be a CR.
      this.#filled -= dropped;
      this.#base += dropped;
      this.#clipped += dropped;
    } else if (length > MAX_LINE_LENGTH) this.#rules.onLongLine(this.#linesBefore + 1);
    const needed = this.#filled + CHUNK_SIZE + PADDING;
    if (needed > this.bytes.length) this.#grow(2 * needed - TEXT_AT);
    return this.#filled;
  }

  /** Takes the `length` bytes that were put where `makeRoom` said, and rewinds the cursor. */
  split(length: number): void {
    const from = this.#filled;
    this.#filled += length;
    if (!this.#isDeferred) this.#findLines(from);
  }

  get isDeferred(): boolean {
    return this.#isDeferred;
  }

  /**
   * Keeps the text ahead for the next chunk to add to, if it is short, and offers no lines until
   * `resume`. A kernel that takes whole entries finds their line ends itself.
   */
  defer(): void {
    if (this.#filled - this.#following > MOST_DEFERRED) return this.resume();
    this.#linesBefore += this.#index + 1;
    this.#count = this.#clipped = 0;
    this.#index = -1;
    this.#isDeferred = true;
  }

  resume(): void {
    if (!this.#isDeferred) return;
    this.#isDeferred = false;
    this.#findLines(this.#following);
  }

  /** Moves past the entries that the kernel has just taken. */
  passRun(): void {
    if (!this.#isDeferred) return this.skip(this.kernel.passed());
    this.#linesBefore += this.kernel.passed();
    this.#following = this.kernel.stop();
  }

  /** Offers the last line, if the input ended without a line end. */
  splitRest(): void {
    const end = this.makeRoom();
    if (end > TEXT_AT) this.words[this.#count++] = end;
  }

  next(): boolean {
    if (this.#index + 1 >= this.#count) return false;
    const bytes = this.bytes;
    let start = this.#following, end = this.words[++this.#index];
    this.#following = end + 1;
    while (end > start && bytes[end - 1] === CR) end--;
    // On any line, since files that begin with a mark get joined.
    if (bytes[start] === BOM_START && end - start > 2) {
      if (bytes[start + 1] === 0xbb && bytes[start + 2] === 0xbf) start += 3;
    }
    this.start = start;
    this.end = end;
    return true;
  }

  /** Moves on to the last of the lines ahead that all begin with a letter and do not hold `stop`. */
  skipLetterLines(stop: number): void {
    const bytes = this.bytes, ends = this.words, last = this.#count - 1;
    let index = this.#index;
    if (index === last || !isLetter(bytes[this.#following])) return;
    const limit = this.kernel.findWithin(this.#following, ends[last], stop, stop);
    while (index < last && ends[index + 1] <= limit && isLetter(bytes[ends[index] + 1])) index++;
    this.skip(index - this.#index);
  }

  /** Moves on to the last of the lines ahead that all begin with a space and are `least` long. */
  skipIndentedLines(least: number): void {
    const bytes = this.bytes, ends = this.words, last = this.#count - 1;
    let index = this.#index;
    for (let start = this.#following; index < last && bytes[start] === SPACE;) {
      if (ends[index + 1] - start < least) break;
      start = ends[++index] + 1;
    }
    this.skip(index - this.#index);
  }

  /** Like `next`, but passes over lines whose first byte has a 0 in `wanted`. */
  nextBeginning(wanted: Uint8Array): boolean {
    const bytes = this.bytes, ends = this.words, last = this.#count - 1;
    do {
      let index = this.#index, first = bytes[this.#following];
      while (index < last && wanted[first] === 0 && first !== BOM_START) {
        first = bytes[ends[++index] + 1];
      }
      this.skip(index - this.#index);
      if (!this.next()) return false;
    } while (this.start === this.end || wanted[bytes[this.start]] === 0);
    return true;
  }

  /** Moves on by this many lines, which the chunk must have. */
  skip(count: number): void {
    if (count === 0) return;
    if (count > 1) this.#following = this.words[this.#index += count - 1] + 1;
    this.next();
  }

  /** Where the next line begins, and where it and those after it, `count` in all, end. */
  ahead(count: number): { start: number; ends: Int32Array } {
    return {
      start: this.#following,
      ends: this.words.subarray(this.#index + 1, this.#index + 1 + count),
    };
  }

  /** Where the next line begins. */
  get nextStart(): number {
    return this.#following;
  }

  /** Where in the kernel's memory the position of the next line's end is. */
  get nextEndAt(): number {
    return 4 * (this.#index + 1);
  }

  /** How many more lines the chunk has. */
  get linesAhead(): number {
    return this.#count - this.#index - 1;
  }

  /** The file offset of `bytes[0]`, for every position past a clipped part. */
  get base(): number {
    return this.#base;
  }

  /** The end of the unclipped text ahead whose output is sure to have room. */
  get runEnd(): number {
    const isClipped = this.#index < 0 && this.#clipped > 0;
    if (isClipped) return this.#following;
    return Math.max(Math.min(this.#filled, TEXT_AT + RUN_SIZE), this.#following);
  }

  /** Whether any of the lines ahead holds this byte. */
  holdsAhead(byte: number): boolean {
    const end = this.#index + 1 < this.#count ? this.words[this.#count - 1] : this.#following;
    return this.kernel.findWithin(this.#following, end, byte, byte) < end;
  }

  /** How many valid four-line FASTQ records, with no quality below `lowest`, lie straight ahead. */
  countPlainReads(lowest: number): number {
    const most = this.linesAhead >> 2;
    return this.kernel.countPlainReads(this.#following, this.nextEndAt, most, lowest);
  }

  /** Moves over the lines ahead that are `width` letters and `stride` bytes long, and counts them. */
  skipFullLines(width: number, stride: number): number {
    // The kernel takes 32-bit numbers, which a clipped line's length may not be.
    const most = stride > CHUNK_SIZE ? 0 : this.linesAhead;
    const count = this.kernel.countFullLines(this.#following, this.nextEndAt, most, width, stride);
    this.skip(count);
    return count;
  }

  get number(): number {
    return this.#linesBefore + this.#index + 1;
  }

  /** File offset of the line's first byte. */
  get offset(): number {
    return this.#base + this.start - (this.#index === 0 ? this.#clipped : 0);
  }

  /** File offset after the line's line end. */
  get endOffset(): number {
    return this.#base + Math.min(this.#following, this.#filled);
  }

  /** File offset of the first line that no chunk has completed yet. */
  get unfinishedOffset(): number {
    return this.#base + this.#unfinishedAt - (this.#count === 0 ? this.#clipped : 0);
  }

  /** False for a last line that the input ended in. */
  get hasLineEnd(): boolean {
    return this.#following <= this.#filled;
  }

  startsWith(prefix: string): boolean {
    if (this.end - this.start < prefix.length) return false;
    for (let i = 0; i < prefix.length; i++) {
      if (this.bytes[this.start + i] !== prefix.charCodeAt(i)) return false;
    }
    return true;
  }

  isBlank(): boolean {
    return this.wordStart(this.start) === this.end;
  }

  wordStart(from: number): number {
    while (from < this.end && (this.bytes[from] === SPACE || this.bytes[from] === TAB)) from++;
    return Math.min(from, this.end);
  }

  wordEnd(from: number): number {
    return this.kernel.findWithin(from, this.end, 0, SPACE);
  }

  /** `end` without the white space before it. */
  trimmedEnd(): number {
    let end = this.end;
    while (end > this.start && (this.bytes[end - 1] === SPACE || this.bytes[end - 1] === TAB)) {
      end--;
    }
    return end;
  }

  indexOf(byte: number, from: number): number {
    return this.kernel.findWithin(from, this.end, byte, byte);
  }

  /** The first byte of the line whose value is not from `low` to `high`, or `end`. */
  indexOutside(low: number, high: number): number {
    return this.kernel.findOutside(this.start, this.end, low, high);
  }

  /** The line's length, clipped part included, less white space at its end; -1 if any of that is not printable. */
  printableLength(): number {
    const end = this.indexOutside(33, 126), clipped = this.#index === 0 ? this.#clipped : 0;
    if (
      (end < this.end && end < this.trimmedEnd()) || (clipped > 0 && !this.#clippedAllPrintable)
    ) return -1;
    return end - this.start + clipped;
  }

  /** How many bytes of the line have a value from `low` to `high`. */
  countWithin(low: number, high: number): number {
    return this.kernel.countWithin(this.start, this.end, low, high);
  }

  text(): string {
    return decodeText(this.bytes, this.start, this.end);
  }

  get #unfinishedAt(): number {
    if (this.#count === 0) return this.#following;
    return Math.min(this.words[this.#count - 1] + 1, this.#filled);
  }

  #findLines(from: number): void {
    const to = this.#filled;
    this.#count = this.kernel.findLineEnds(from, to, 0);
    const afterCr = from > this.#following && this.bytes[from - 1] === CR;
    if (afterCr || this.kernel.sawNulOrCr()) this.#handleOddBytes(afterCr ? from - 1 : from, to);
  }

  #handleOddBytes(from: number, to: number): void {
    const kernel = this.kernel, rules = this.#rules;
    const lineAt = (at: number) => this.#linesBefore + kernel.countWithin(from, at, LF, LF) + 1;
    // The byte after the chunk's last one is not known yet.
    let at = kernel.findLoneCr(from, to - 1);
    if (at < to - 1) {
      rules.onLoneCr(lineAt(at));
      for (; at < to - 1; at = kernel.findLoneCr(at + 1, to - 1)) this.bytes[at] = LF;
      this.#count = kernel.findLineEnds(from, to, 0);
    }
    if (rules.onNul && !this.#sawNul) {
      const nul = kernel.findWithin(from, to, 0, 0);
      this.#sawNul = nul < to;
      if (this.#sawNul) rules.onNul(lineAt(nul));
    }
  }

  #grow(size: number): void {
    growMemory(this.kernel.memory, size);
    this.bytes = new Uint8Array(this.kernel.memory.buffer);
    this.words = new Int32Array(this.bytes.buffer, 0, SCRATCH_AT / 4);
  }
}
