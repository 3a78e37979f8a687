// Positions here count from 0, and ends are exclusive.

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
      this.#count += end - i;
      for (; i < end; i++) {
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
