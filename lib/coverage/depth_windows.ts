// Depth at every position of a sorted stream or a region, as `samtools depth -a -J` has it.
import { OrderCheck } from "../alignments/order.ts";
import type { Batch } from "../formats/bam/batch.ts";
import { FLAGS, REFERENCE, ROW, START, UNMAPPED } from "../kernels/bam.ts";
import { Cover } from "./cover.ts";
import { Depths } from "./depths.ts";
import type { DepthOptions } from "./read_depths.ts";
import { type SortedReads, sortedReads } from "./sorted_reads.ts";
import type { AlignmentSource } from "./source.ts";

const WINDOW = 1 << 16;

/** Depths from `start` on, counted from 0. The next window overwrites them. */
export interface Window {
  reads: SortedReads;
  reference: number;
  start: number;
  depths: Int32Array;
  /** Whether it begins its stretch or reference. */
  isFirst: boolean;
  isLast: boolean;
}

/**
 * The depths of each region or, without regions, of each reference that has a mapped read. They go on
 * past a reference's end as far as reads do. Windows come in groups, which spares a file of very
 * many short references an `await` for each; a group must be used up before the next is asked for.
 */
export async function* windowsOf(
  source: AlignmentSource,
  options: DepthOptions,
): AsyncGenerator<Iterable<Window>> {
  const depths = new Depths(WINDOW);
  for await (const reads of sortedReads(source, options)) {
    const order = new OrderCheck(), pileup = new Pileup(reads, depths, options);
    for await (const batch of reads.batches) {
      order.check(batch, reads.path);
      yield pileup.add(batch);
    }
    yield pileup.finishUpTo(reads.header.count);
  }
}

class Pileup {
  readonly #reads: SortedReads;
  readonly #spliced: boolean;
  readonly #givesAll: boolean;
  readonly #cover = new Cover();
  readonly #depths: Depths;
  #reference = -1;
  /** The greatest end of this reference's reads. */
  #furthest = 0;
  #isFirst = true;

  constructor(
    reads: SortedReads,
    depths: Depths,
    { spliced = true, allReferences = false }: DepthOptions,
  ) {
    this.#depths = depths;
    this.#reads = reads;
    this.#spliced = spliced;
    this.#givesAll = allReferences && !reads.stretch;
    if (reads.stretch) this.#begin(reads.stretch.reference, reads.stretch.start, reads.stretch.end);
  }

  /** Gives the windows that the batch completes. */
  *add(batch: Batch): Generator<Window> {
    for (let row = this.#addRows(batch, 0); row < batch.count * ROW;) {
      const reference = batch.rows[row + REFERENCE];
      if (reference === this.#reference) yield this.#take(Infinity);
      else {
        yield* this.finishUpTo(reference);
        this.#begin(reference, 0, Infinity);
      }
      row = this.#addRows(batch, row);
    }
  }

  /** Gives the rest of the present reference and, if all are wanted, those before `next`. */
  *finishUpTo(next: number): Generator<Window> {
    yield* this.#finish();
    while (this.#givesAll && this.#reference + 1 < next) {
      this.#begin(this.#reference + 1, 0, Infinity);
      yield* this.#finish();
    }
  }

  *#finish(): Generator<Window> {
    if (this.#reference < 0) return;
    const { header, stretch } = this.#reads, length = header.lengthOf(this.#reference);
    const end = Math.min(Math.max(length, this.#furthest), stretch?.end ?? Infinity);
    do yield this.#take(end); while (this.#depths.start < end);
  }

  #begin(reference: number, start: number, end: number): void {
    this.#reference = reference;
    this.#furthest = 0;
    this.#isFirst = true;
    this.#depths.restart(start, end);
  }

  /** Adds rows until one lies beyond the window, and returns that. */
  #addRows(batch: Batch, row: number): number {
    const { rows, count } = batch, cover = this.#cover, depths = this.#depths;
    const limit = depths.windowEnd;
    for (; row < count * ROW; row += ROW) {
      if (rows[row + FLAGS] & UNMAPPED || rows[row + REFERENCE] < 0) continue;
      if (rows[row + REFERENCE] !== this.#reference || rows[row + START] >= limit) break;
      cover.setRow(batch, row, this.#spliced);
      depths.add(cover);
      if (cover.end > this.#furthest) this.#furthest = cover.end;
    }
    return row;
  }

  #take(end: number): Window {
    const { start } = this.#depths, isFirst = this.#isFirst, depths = this.#depths.take(end);
    this.#isFirst = false;
    const isLast = this.#depths.start >= end;
    return { reads: this.#reads, reference: this.#reference, start, depths, isFirst, isLast };
  }
}
