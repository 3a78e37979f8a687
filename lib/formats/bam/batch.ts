import { copyBytes, decodeLines, decodeText } from "../../core/bytes.ts";
import { AT, createBamKernel, FAULTS, MAX_RECORD_SIZE, ROW } from "../../kernels/bam.ts";
import { growMemory } from "../../kernels/kernel.ts";
import { exactFloat, roundedFloat } from "./floats.ts";
import { type AlignmentHeader, MAX_NAME_LENGTH } from "./header.ts";

export const MAX_ROWS = 1 << 13;
/** The kernel's memory holds the table, then the records, then their text. */
const RECORDS_AT = 4 * ROW * MAX_ROWS;
const TEXT_SIZE = 1 << 18;
const PADDING = 64;
const LARGEST_KEPT = 16 << 20;

/** Makes the error for a record, given its number, counted from 0. */
export type MakeRecordError = (cause: string, number: number) => Error;

/**
 * BAM records that stay bytes, and a table with a row for each; `lib/kernels/bam.ts` has its
 * fields. Bytes go in, `next` lists the whole records among them, and all is overwritten by the
 * next bytes.
 */
export class Batch {
  static readonly #idle: Batch[] = [];

  header!: AlignmentHeader;
  bytes!: Uint8Array;
  view!: DataView;
  rows!: Int32Array;
  count = 0;
  /** Each row's number in the file. */
  readonly numbers: Float64Array = new Float64Array(MAX_ROWS);
  nextNumber = 0;
  /** Add this to an address for the offset in all the data appended. */
  shift = 0;
  /** For whoever fills the batch, to save an allocation. */
  scratch?: Uint8Array;
  #makeError!: MakeRecordError;
  #unlisted = RECORDS_AT;
  #filled = RECORDS_AT;
  #exactFloats = false;
  readonly #kernel = createBamKernel({
    writeReference: (id, to) => {
      const { bytes, bounds } = this.header.table.names;
      return copyBytes(bytes, bounds[id], bounds[id + 1], this.bytes, to);
    },
    writeFloat: (value, inArray, to) => {
      const text = this.#exactFloats ? exactFloat(value) : roundedFloat(value, inArray !== 0);
      for (let i = 0; i < text.length; i++) this.bytes[to++] = text.charCodeAt(i);
      return to;
    },
  });

  /** Kernel memories are costly to make, so disposing keeps a few for the next caller. */
  static acquire(makeError: MakeRecordError, header?: AlignmentHeader): Batch {
    const batch = Batch.#idle.pop() ?? new Batch();
    batch.header = header!;
    batch.#makeError = makeError;
    batch.#grow(RECORDS_AT);
    batch.restart();
    return batch;
  }

  [Symbol.dispose](): void {
    if (Batch.#idle.length < 4 && this.bytes.length < LARGEST_KEPT) Batch.#idle.push(this);
  }

  restart(nextNumber = 0): void {
    this.count = 0;
    this.nextNumber = nextNumber;
    this.#unlisted = this.#filled = RECORDS_AT;
    this.shift = -RECORDS_AT;
  }

  /** Drops the records listed so far, and says where up to `length` more bytes go. */
  #reserve(length: number): number {
    const dropped = this.#unlisted - RECORDS_AT;
    if (dropped > 0) {
      this.bytes.copyWithin(RECORDS_AT, this.#unlisted, this.#filled);
      this.#filled -= dropped;
      this.shift += dropped;
      this.#unlisted = RECORDS_AT;
    }
    if (this.#filled + length + PADDING > this.bytes.length) this.#grow(this.#filled + length);
    return this.#filled;
  }

  append(bytes: Uint8Array): void {
    const at = this.#reserve(bytes.length);
    this.bytes.set(bytes, at);
    this.#filled += bytes.length;
  }

  /** The bytes that no row covers yet. */
  get unlisted(): Uint8Array {
    return this.bytes.subarray(this.#unlisted, this.#filled);
  }

  skip(length: number): void {
    this.#unlisted += length;
  }

  /** Checks and lists the next whole records. False if there are none. */
  next(): boolean {
    const kernel = this.#kernel, references = this.header.count;
    const count = this.count = kernel.tabulate(
      this.#unlisted,
      this.#filled,
      MAX_ROWS,
      references,
      MAX_RECORD_SIZE,
    );
    if (count === 0 && kernel.fault()) {
      throw this.#makeError(FAULTS[kernel.fault()], this.nextNumber);
    }
    this.#unlisted = kernel.stop();
    for (let i = 0; i < count; i++) this.numbers[i] = this.nextNumber + i;
    this.nextNumber += count;
    return count > 0;
  }

  /** For the end of the data. */
  checkComplete(): void {
    if (this.#unlisted === this.#filled) return;
    throw this.#makeError("the data end within it, so the file is truncated", this.nextNumber);
  }

  /** Drops the rows that fail a test, which gets a row's place in `rows`, and its number. */
  keep(test: (row: number, number: number) => boolean): void {
    const { rows, numbers } = this;
    let kept = 0;
    for (let i = 0; i < this.count; i++) {
      if (!test(i * ROW, numbers[i])) continue;
      if (kept < i) { for (let n = 0; n < ROW; n++) rows[kept * ROW + n] = rows[i * ROW + n]; }
      numbers[kept++] = numbers[i];
    }
    this.count = kept;
  }

  /** Moves row `i` to `places[i]`. */
  reorder(places: readonly number[]): void {
    const old = this.rows.slice(0, this.count * ROW);
    places.forEach((place, i) => {
      for (let n = 0; n < ROW; n++) this.rows[place * ROW + n] = old[i * ROW + n];
    });
  }

  /** The first record that begins at or after an offset in all the data, or `count`. */
  firstFrom(offset: number): number {
    let low = 0;
    for (let high = this.count; low < high;) {
      const middle = (low + high) >>> 1;
      if (this.rows[middle * ROW + AT] + this.shift < offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The address after a record. */
  endOf(i: number): number {
    const at = this.rows[i * ROW + AT];
    return at + 4 + this.view.getInt32(at, true);
  }

  name(i: number): string {
    const at = this.rows[i * ROW + AT] + 36;
    return decodeText(this.bytes, at, this.bytes.indexOf(0, at));
  }

  /** The records as BAM, in as few pieces as may be. */
  *records(): Generator<Uint8Array> {
    for (let i = 0; i < this.count;) {
      const start = this.rows[i * ROW + AT];
      let end = this.endOf(i++);
      while (i < this.count && this.rows[i * ROW + AT] === end) end = this.endOf(i++);
      yield this.bytes.subarray(start, end);
    }
  }

  /** The records as samtools prints them, in pieces of whole lines. Each overwrites the last. */
  text(): Generator<Uint8Array> {
    return this.#print(TEXT_SIZE, false, false);
  }

  /**
   * Lines with only QNAME, CIGAR, SEQ, QUAL and the tags, each followed by a tab. A piece of several
   * lines has at most `size` bytes.
   */
  briefText(size: number): Generator<Uint8Array> {
    return this.#print(size, true, true);
  }

  /** The records as SAM lines that lose nothing, without line ends. */
  lines(): string[] {
    const pieces = this.#print(TEXT_SIZE, true, false);
    return Array.from(pieces, (text) => decodeLines(text.subarray(0, -1)).split("\n")).flat();
  }

  *#print(size: number, exactFloats: boolean, isBrief: boolean): Generator<Uint8Array> {
    const kernel = this.#kernel, start = this.#filled + PADDING;
    this.#exactFloats = exactFloats;
    for (let i = 0; i < this.count;) {
      const limit = start + size + 5 * (this.endOf(i) - this.rows[i * ROW + AT]);
      // Latin-1 names take up to three bytes a character.
      this.#grow(limit + 6 * MAX_NAME_LENGTH);
      i = kernel.print(i, this.count, start, size, limit, isBrief);
      if (kernel.fault()) throw this.#makeError(FAULTS[kernel.fault()], this.numbers[i]);
      yield this.bytes.subarray(start, kernel.stop());
    }
  }

  #grow(size: number): void {
    if (this.bytes?.length >= size + PADDING) return;
    growMemory(this.#kernel.memory, size + (size >> 2) + PADDING);
    const { buffer } = this.#kernel.memory;
    this.bytes = new Uint8Array(buffer);
    this.view = new DataView(buffer);
    this.rows = new Int32Array(buffer, 0, ROW * MAX_ROWS);
  }
}
