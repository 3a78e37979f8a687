import { growMemory } from "./kernel.ts";
import {
  BASES,
  createReadKernel,
  FATE,
  FULL_LENGTH,
  KEPT,
  LENGTH,
  type ReadKernel,
  ROW,
  SCORES,
  TITLE,
  TITLE_LENGTH,
} from "./reads.ts";

/** The kernel's loads and stores may go this far past what they need. */
const SLACK = 64;
/** Beside a read's length, the search for an adapter needs room for the adapter's. */
const SCRATCH = 1 << 12;

/**
 * Reads laid out in the kernel's memory: the rows, line ends on their way into them, what callers
 * have allocated, the text, and then free space. Row `i` of `rows`, for `i` from `first` on, says
 * where a read's parts are in `bytes`. Both views are replaced when the memory grows.
 */
export class ReadTable {
  readonly kernel: ReadKernel = createReadKernel();
  bytes: Uint8Array = new Uint8Array(0);
  rows!: Int32Array;
  first = 0;
  /** Reads dropped from the table so far. */
  taken = 0;
  readonly #mostRows: number;
  readonly #lineEnds: number;
  #text: number;
  #used: number;
  /** The row after the last whole read. It is that of a read whose lines are still coming. */
  #end = 0;
  #isPartial = false;

  constructor(mostRows: number) {
    this.#mostRows = mostRows;
    this.#lineEnds = 4 * ROW * mostRows;
    this.#text = this.#used = aligned(this.#lineEnds + 16 * mostRows + SLACK);
    this.#reserve(0);
  }

  get count(): number {
    return this.#end - this.first;
  }

  /** The length so far of the read whose lines are still coming. */
  get partialLength(): number {
    return this.rows[this.#end * ROW + LENGTH];
  }

  /** Puts data in the kernel's memory for good, and gives its address. Only before the first read. */
  allocate(data: Uint8Array): number {
    const address = this.#text;
    this.#text = this.#used = aligned(address + data.length + SLACK);
    this.#reserve(0);
    this.bytes.set(data, address);
    return address;
  }

  /** Points the kernel at the first `count` reads or, if they are pairs, at mate 1 or 2 of each. */
  choose(count: number, mate?: 1 | 2): ReadKernel {
    const skipped = mate === 2 ? 1 : 0, address = 4 * ROW * (this.first + skipped);
    this.kernel.choose(address, count - skipped, mate ? 2 : 1, this.#used + SLACK);
    return this.kernel;
  }

  /** The chosen reads that have this fate, as FASTQ text that lasts until the next call. */
  text(count: number, fate: number, mate?: 1 | 2): Uint8Array {
    return this.bytes.subarray(this.#used + SLACK, this.choose(count, mate).write(fate));
  }

  drop(count: number): void {
    this.first += count;
    this.taken += count;
  }

  /** Adds four-line records that begin at `start` in `bytes`, and whose lines end at `ends`. */
  addRecords(bytes: Uint8Array, start: number, ends: Int32Array): void {
    const at = this.#used, count = ends.length / 4;
    this.#append(bytes, start, ends[ends.length - 1] + 1);
    this.rows.set(ends, this.#lineEnds / 4);
    this.kernel.tabulate(at, this.#lineEnds, at - start, count, 4 * ROW * this.#end);
    this.#end += count;
  }

  /** Begins a read that comes in parts: this, its bases, its scores, and then `endRead`. */
  title(bytes: Uint8Array, start: number, end: number): void {
    const row = this.#end * ROW, at = this.#used;
    this.#append(bytes, start, end);
    this.rows[row + TITLE] = at;
    this.rows[row + TITLE_LENGTH] = end - start;
    this.rows[row + BASES] = this.rows[row + SCORES] = this.#used;
    this.rows[row + LENGTH] = 0;
    this.rows[row + FATE] = KEPT;
    this.#isPartial = true;
  }

  bases(bytes: Uint8Array, start: number, end: number): void {
    const row = this.#end * ROW;
    this.#append(bytes, start, end);
    this.rows[row + LENGTH] += end - start;
    this.rows[row + SCORES] = this.#used;
  }

  scores(bytes: Uint8Array, start: number, end: number): void {
    this.#append(bytes, start, end);
  }

  endRead(): void {
    this.rows[this.#end * ROW + FULL_LENGTH] = this.partialLength;
    this.#end++;
    this.#isPartial = false;
  }

  /** Moves the reads that are left, whole or not, to the front. */
  compact(): void {
    if (this.first === 0) return;
    const rows = this.rows, left = this.count + Number(this.#isPartial);
    const from = left > 0 ? rows[this.first * ROW + TITLE] : this.#used, shift = from - this.#text;
    this.bytes.copyWithin(this.#text, from, this.#used);
    rows.copyWithin(0, this.first * ROW, (this.first + left) * ROW);
    for (let row = 0; row < left * ROW; row += ROW) {
      for (const field of [TITLE, BASES, SCORES]) rows[row + field] -= shift;
    }
    this.#used -= shift;
    this.#end -= this.first;
    this.first = 0;
  }

  #append(bytes: Uint8Array, start: number, end: number): void {
    this.#reserve(end - start);
    this.bytes.set(bytes.subarray(start, end), this.#used);
    this.#used += end - start;
  }

  /** The free space holds all reads when written, each with five bytes more: line ends and "+". */
  #reserve(more: number): void {
    const text = this.#used + more - this.#text + SLACK;
    const needed = this.#text + 2 * text + 5 * this.#mostRows + SCRATCH;
    if (needed <= this.bytes.length) return;
    growMemory(this.kernel.memory, Math.min(2 ** 31 - 1, 1.5 * needed));
    this.bytes = new Uint8Array(this.kernel.memory.buffer);
    this.rows = new Int32Array(this.bytes.buffer);
  }
}

function aligned(address: number): number {
  return 64 * Math.ceil(address / 64);
}
