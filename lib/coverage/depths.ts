// Depth along one reference. Positions here count from 0, and ends are exclusive.
import type { Batch } from "../formats/bam/batch.ts";
import { CIGAR, FLAGS, HAS_SKIP, OPERATIONS, SPAN, START } from "../kernels/bam.ts";

const SKIP = 3;

/** What a read covers. One object is filled again for each read. */
export class Cover {
  /** The read's index, where that is known. */
  index = 0;
  start = 0;
  end = 0;
  /** The first `length` numbers are the starts and ends of its covered stretches, in turn. */
  readonly bounds: number[] = [];
  length = 0;

  setWhole(start: number, end: number): void {
    this.bounds[0] = this.start = start;
    this.bounds[1] = this.end = end;
    this.length = 2;
  }

  /** Leaves out the N operations of a CIGAR in BAM's encoding. */
  cutSkips(cigar: DataView, at: number, operations: number): void {
    const { bounds } = this;
    let position = this.start, length = 1;
    for (let i = 0; i < operations; i++) {
      const operation = cigar.getUint32(at + 4 * i, true), code = operation & 15;
      if (code === SKIP) bounds[length++] = position;
      if (0b110001101 >> code & 1) position += operation >>> 4;
      if (code === SKIP) bounds[length++] = position;
    }
    bounds[length] = position;
    this.length = length + 1;
  }

  setRow({ rows, view }: Batch, row: number, spliced: boolean): void {
    this.setWhole(rows[row + START], rows[row + START] + rows[row + SPAN]);
    if (spliced && rows[row + FLAGS] & HAS_SKIP) {
      this.cutSkips(view, rows[row + CIGAR], rows[row + OPERATIONS]);
    }
  }
}

/** Adds up reads as steps in a window, which moves on as its depths are taken. */
export class Depths {
  /** The window's first position. No read may be added before it, once it has moved. */
  start: number;
  readonly #end: number;
  readonly #steps: Int32Array;
  readonly #depths: Int32Array;
  /** Positions and sizes, in turn, of the steps beyond the window. */
  #later: number[] = [];
  #depth = 0;

  /** What lies outside `start` up to `end` is not counted. `memory` is twice the window's size. */
  constructor(start: number, end: number, memory: Int32Array) {
    this.start = start;
    this.#end = end;
    this.#steps = memory.subarray(0, memory.length / 2);
    this.#depths = memory.subarray(memory.length / 2);
  }

  get windowEnd(): number {
    return this.start + this.#steps.length;
  }

  add({ bounds, length }: Cover): void {
    for (let i = 0; i < length; i++) this.#step(bounds[i], i & 1 ? -1 : 1);
  }

  /**
   * The depths up to the window's end, or to `end` if that is the last to be asked for and all
   * steps lie before it. They last until the next call, and the steps are left at zero.
   */
  take(end: number): Int32Array {
    const steps = this.#steps, depths = this.#depths;
    const count = Math.max(0, Math.min(steps.length, end - this.start));
    let depth = this.#depth;
    for (let i = 0; i < count; i++) depths[i] = depth += steps[i];
    steps.fill(0, 0, count + 1);
    this.#depth = depth;
    this.start += count;
    const later = this.#later.splice(0);
    for (let i = 0; i < later.length && this.start < end; i += 2) {
      this.#step(later[i], later[i + 1]);
    }
    return depths.subarray(0, count);
  }

  #step(position: number, size: number): void {
    if (position >= this.#end) return;
    const at = Math.max(0, position - this.start);
    if (at < this.#steps.length) this.#steps[at] += size;
    else this.#later.push(position, size);
  }
}

/** What stands for the depths within a bin. */
export type BinType = "max" | "min" | "mean";

/** Where the first of some bins starts, when they are centred on `start` up to `end`. */
export function firstBinStart(start: number, end: number, width: number, count: number): number {
  return Math.max(0, start - Math.floor((count * width - (end - start)) / 2));
}

/** Reduces depths, which come in order and may have gaps, to a value for each bin that has any. */
export class Bins {
  readonly #first: number;
  readonly #width: number;
  readonly #type: BinType | "sum";
  readonly #onBin: (bin: number, value: number) => void;
  #bin = 0;
  #count = 0;
  #sum = 0;
  #min = Infinity;
  #max = 0;

  constructor(
    first: number,
    width: number,
    type: BinType | "sum",
    onBin: (bin: number, value: number) => void,
  ) {
    this.#first = first;
    this.#width = width;
    this.#type = type;
    this.#onBin = onBin;
  }

  add(start: number, depths: Int32Array): void {
    for (let i = 0; i < depths.length;) {
      const offset = start + i - this.#first, bin = Math.floor(offset / this.#width);
      if (bin !== this.#bin) this.finish();
      this.#bin = bin;
      const end = Math.min(depths.length, i + (bin + 1) * this.#width - offset);
      let sum = 0, min = depths[i], max = min;
      for (this.#count += end - i; i < end; i++) {
        const depth = depths[i];
        sum += depth;
        if (depth < min) min = depth;
        if (depth > max) max = depth;
      }
      this.#sum += sum;
      this.#min = Math.min(this.#min, min);
      this.#max = Math.max(this.#max, max);
    }
  }

  finish(): void {
    if (this.#count === 0) return;
    const values = {
      max: this.#max,
      min: this.#min,
      sum: this.#sum,
      mean: this.#sum / this.#count,
    };
    this.#onBin(this.#bin, values[this.#type]);
    this.#count = this.#sum = this.#max = 0;
    this.#min = Infinity;
  }
}
