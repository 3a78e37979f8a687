// Gathers the rows and the directory that position_table.ts describes.
import type { Batch } from "../../formats/bam/batch.ts";
import type { ReferenceLength } from "../../formats/bam/header.ts";
import { END, REFERENCE, ROW, START } from "../../kernels/bam.ts";
import {
  countBatch,
  emptyStats,
  extendRuns,
  type ReferenceStats,
  type Run,
} from "../indexed_alignments.ts";
import { OrderCheck } from "../order.ts";
import { Sorter } from "../sorter.ts";
import { sealRow } from "./checked_rows.ts";
import { type Directory, type Group, SIZE_CLASSES, WIDTH } from "./position_table.ts";

const SORT_BUDGET = 64 << 20;

export class PositionsBuilder {
  readonly #sorter: Sorter;
  readonly #order = new OrderCheck();
  readonly #stats: ReferenceStats[] = [];
  readonly #placed: Run[] = [];
  /** By reference and then size class. */
  readonly #groups: (Group | undefined)[][] = [];
  #isSorted = true;
  /** The offset and length of each line that waits for its batch, from `#taken` up to `#added`. */
  #lines = new Float64Array(1 << 12);
  #taken = 0;
  #added = 0;

  /** It may sort in the folder `scratch`. */
  constructor(scratch: string) {
    this.#sorter = new Sorter(SORT_BUDGET, scratch);
  }

  addLine(offset: number, length: number): void {
    if (this.#added === this.#lines.length) this.#growLines();
    this.#lines[this.#added++] = offset;
    this.#lines[this.#added++] = length;
  }

  /** Takes the records of the next lines. */
  addBatch(batch: Batch): void {
    this.#isSorted &&= this.#order.find(batch) < 0;
    countBatch(this.#stats, batch);
    while (this.#groups.length < this.#stats.length) this.#groups.push([]);
    this.#addRows(batch.rows, batch.count, batch.numbers[0]);
    this.#taken += 2 * batch.count;
    if (this.#taken < this.#added) return;
    this.#taken = 0;
    this.#added = 0;
  }

  /** The rows in order, in pieces. Each overwrites the last. */
  rows(): Iterable<Uint8Array> {
    return this.#sorter.sorted();
  }

  directory(references: readonly ReferenceLength[]): Directory {
    const groups = this.#groups.flat().filter((group) => group !== undefined), stats = this.#stats;
    let firstRow = 0;
    for (const group of groups) {
      group[1] = firstRow;
      firstRow += group[2];
    }
    while (stats.length < references.length) stats.push(emptyStats());
    return { references, stats, groups, placed: this.#placed, isSorted: this.#isSorted };
  }

  [Symbol.dispose](): void {
    this.#sorter[Symbol.dispose]();
  }

  #addRows(rows: Int32Array, count: number, firstNumber: number): void {
    const sorter = this.#sorter, lines = this.#lines, first = this.#taken;
    for (let i = 0; i < count; i++) {
      const reference = rows[i * ROW + REFERENCE], start = rows[i * ROW + START];
      if (reference < 0) continue;
      const span = rows[i * ROW + END] - start;
      const sizeClass = ((32 - Math.clz32(span >> 8) + 2) / 3) | 0;
      const group = this.#groups[reference][sizeClass] ?? this.#newGroup(reference, sizeClass);
      group[2]++;
      group[3] = Math.max(group[3], span);
      extendRuns(this.#placed, firstNumber + i);
      const at = sorter.reserve(reference * SIZE_CLASSES + sizeClass, start, WIDTH);
      const { view } = sorter;
      view.setUint32(at, start, true);
      view.setUint32(at + 4, start + span, true);
      view.setUint32(at + 8, firstNumber + i, true);
      view.setUint32(at + 12, lines[first + 2 * i + 1], true);
      view.setFloat64(at + 16, lines[first + 2 * i], true);
      sealRow(view, at, WIDTH);
    }
  }

  #newGroup(reference: number, sizeClass: number): Group {
    const group: Group = [reference, 0, 0, 0];
    this.#groups[reference][sizeClass] = group;
    return group;
  }

  #growLines(): void {
    const larger = new Float64Array(2 * this.#lines.length);
    larger.set(this.#lines);
    this.#lines = larger;
  }
}
