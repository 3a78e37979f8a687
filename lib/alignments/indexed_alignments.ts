import type { TaskOptions } from "../core/options.ts";
import type { Batch } from "../formats/bam/batch.ts";
import type { AlignmentHeader } from "../formats/bam/header.ts";
import { FLAGS, OPERATIONS, REFERENCE, ROW, SPAN, START, UNMAPPED } from "../kernels/bam.ts";
import { isCount } from "./index/checked_rows.ts";

/** The records on one reference. Positions count from 1, and are 0 when there is no record. */
export interface ReferenceStats {
  count: number;
  /** Those with a CIGAR and without the flag 4. */
  mapped: number;
  leastStart: number;
  greatestStop: number;
}

/** Records that follow each other in the file: the first one's number, and how many. */
export type Run = [first: number, count: number];

export interface QueryOptions extends TaskOptions {
  /** Asks for order by position where the file has another. */
  byPosition?: boolean;
  /** Asks that a batch's `numbers` be right, which over BAM takes a table of ranks. */
  numbered?: boolean;
}

/** A SAM or BAM file with its index. Records are numbered from 0 in file order. */
export interface IndexedAlignments {
  readonly path: string;
  readonly indexPath: string;
  readonly header: AlignmentHeader;
  /** The records that overlap `start` up to `end`, counted from 0. Each batch overwrites the last. */
  query(reference: number, start: number, end: number, options: QueryOptions): AsyncIterable<Batch>;
  all(options: TaskOptions): AsyncIterable<Batch>;
  /** The records that lie on no reference. */
  unplaced(options: TaskOptions): AsyncIterable<Batch>;
  /** The number of records on each reference, which costs less than `stats`. */
  counts(): Promise<readonly number[]>;
  stats(): Promise<ReferenceStats[]>;
  /** The records on these references, or on any, in file order. */
  runsOn(references?: readonly number[]): Promise<Run[]>;
  /** Records as SAM lines without line ends; those of a SAM file as they are written. */
  lines(numbers: readonly number[]): Promise<string[]>;
  linesIn(batch: Batch): Promise<string[]>;
  /** The records that bear each name. */
  find(names: readonly string[]): Promise<number[][]>;
  close(): Promise<void>;
}

export function emptyStats(): ReferenceStats {
  return { count: 0, mapped: 0, leastStart: 0, greatestStop: 0 };
}

export function areStats({ count, mapped, leastStart, greatestStop }: ReferenceStats): boolean {
  return [count, mapped, leastStart, greatestStop].every(isCount);
}

export function countRecord(
  to: ReferenceStats,
  start: number,
  stop: number,
  mapped: boolean,
): void {
  if (to.count === 0 || start < to.leastStart) to.leastStart = start;
  to.count++;
  if (stop > to.greatestStop) to.greatestStop = stop;
  if (mapped) to.mapped++;
}

/** Adds a batch to the statistics, which are by reference. */
export function countBatch(stats: ReferenceStats[], { rows, count, header }: Batch): void {
  while (stats.length < header.count) stats.push(emptyStats());
  for (let row = 0; row < count * ROW;) {
    const reference = rows[row + REFERENCE];
    row = countRun(reference < 0 ? emptyStats() : stats[reference], rows, row, count * ROW);
  }
}

/** Adds rows for as long as they are on one reference, and gives the first one left. */
function countRun(to: ReferenceStats, rows: Int32Array, first: number, limit: number): number {
  const reference = rows[first + REFERENCE];
  let row = first, mapped = 0, least = rows[first + START], greatest = 0;
  for (; row < limit && rows[row + REFERENCE] === reference; row += ROW) {
    const start = rows[row + START], hasCigar = rows[row + OPERATIONS] > 0;
    least = Math.min(least, start);
    greatest = Math.max(greatest, start + (hasCigar ? rows[row + SPAN] : 1));
    if (isMapped(rows, row)) mapped++;
  }
  to.leastStart = to.count === 0 ? least + 1 : Math.min(to.leastStart, least + 1);
  to.greatestStop = Math.max(to.greatestStop, greatest);
  to.count += (row - first) / ROW;
  to.mapped += mapped;
  return row;
}

export function isMapped(rows: Int32Array, row: number): boolean {
  return (rows[row + FLAGS] & UNMAPPED) === 0 && rows[row + OPERATIONS] > 0;
}

/** Adds a number greater than all before it. */
export function extendRuns(runs: Run[], first: number, count = 1): void {
  const last = runs[runs.length - 1];
  if (last && last[0] + last[1] === first) last[1] += count;
  else if (count > 0) runs.push([first, count]);
}
