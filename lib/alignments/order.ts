import { FormatError, quote } from "../core/errors.ts";
import type { Batch } from "../formats/bam/batch.ts";
import { REFERENCE, ROW, START } from "../kernels/bam.ts";

/** Lets a caller who can sort tell this fault from others. */
export class UnsortedError extends FormatError {}

/** Watches that records come by reference and then position, with those on no reference last. */
export class OrderCheck {
  #reference = 0;
  #start = -1;

  /** The first row that is out of order, or -1. */
  find({ rows, count }: Batch): number {
    for (let i = 0; i < count; i++) {
      const reference = rows[i * ROW + REFERENCE], start = rows[i * ROW + START];
      const isEarly = reference === this.#reference
        ? start < this.#start && reference >= 0
        : reference >>> 0 < this.#reference >>> 0;
      if (isEarly) return i;
      this.#reference = reference;
      this.#start = start;
    }
    return -1;
  }

  check(batch: Batch, path: string): void {
    const i = this.find(batch);
    if (i < 0) return;
    const place = (reference: number, start: number) =>
      reference < 0 ? "no position" : `${batch.header.nameOf(reference)}:${start + 1}`;
    const here = place(batch.rows[i * ROW + REFERENCE], batch.rows[i * ROW + START]);
    const record = batch.name(i), before = place(this.#reference, this.#start);
    throw new UnsortedError(
      `${path} is not sorted by position: record ${batch.numbers[i]} (${quote(record)}), counted ` +
        `from 0, is at ${here} and follows one at ${before}. Sort it with "flatdex sort"`,
      { path, record },
    );
  }
}
