import type { LocalFile } from "../lib/core/files.ts";
import type { Compare, RecordTable } from "./record_table.ts";

/** A table up to this size keeps every block that it has read, and so reads large ones. */
const MOST_KEPT = 32 << 20;
const KEPT_BLOCK = 16 << 10;
const PASSING_BLOCK = 2 << 10;
/** Room for the records at which searches branch. */
const BRANCHES_SIZE = 4 << 20;

/**
 * Binary search for one query at a time in a local table, without waiting. It keeps the records at
 * which searches have branched, so a search soon costs one read at most.
 */
export class LocalSearch {
  /** After `find`: records that include those on both sides of the query's place. */
  block: Uint8Array = new Uint8Array(0);
  /** The row of the block's first record. */
  firstRow = 0;
  readonly #table: RecordTable;
  readonly #file: LocalFile;
  readonly #rowsInBlock: number;
  /** The record of each branch. Branch `n` leads to `2n` and `2n + 1`; place 0 is for any other. */
  readonly #branches: Uint8Array;
  readonly #isKnown: Uint8Array;
  /** The blocks by branch, if they are kept. */
  readonly #kept?: Map<number, Uint8Array>;
  readonly #buffer: Uint8Array;

  constructor(table: RecordTable, file: LocalFile) {
    const { width, count } = table, keepsBlocks = file.size <= MOST_KEPT;
    this.#table = table;
    this.#file = file;
    this.#rowsInBlock = Math.ceil((keepsBlocks ? KEPT_BLOCK : PASSING_BLOCK) / width);
    const branches = Math.ceil(Math.min(1 + 2 * count / this.#rowsInBlock, BRANCHES_SIZE / width));
    this.#branches = new Uint8Array(branches * width);
    this.#isKnown = new Uint8Array(branches);
    this.#kept = keepsBlocks ? new Map() : undefined;
    this.#buffer = new Uint8Array(keepsBlocks ? 0 : (this.#rowsInBlock + 3) * width);
  }

  /** The position in `block` of the first record that does not sort before query 0. */
  find(compare: Compare): number {
    const { width, count } = this.#table;
    let low = 0, high = count, branch = 1;
    while (high - low > this.#rowsInBlock) {
      const middle = Math.floor((low + high) / 2);
      const isKnown = branch < this.#isKnown.length && this.#isKnown[branch] === 1;
      const at = isKnown ? branch * width : this.#readBranch(branch, middle);
      const isAfter = compare(0, this.#branches, at) > 0;
      if (isAfter) low = middle + 1;
      else high = middle;
      branch = 2 * branch + (isAfter ? 1 : 0);
    }
    const first = Math.max(0, low - 1);
    this.firstRow = first;
    this.block = this.#kept?.get(branch) ??
      this.#readBlock(branch, first, Math.min(high + 2, count));
    return this.#table.placeInBlock(compare, 0, this.block, low - first, high - first);
  }

  /** Says where in `#branches` the record is. */
  #readBranch(branch: number, row: number): number {
    const { width } = this.#table, place = branch < this.#isKnown.length ? branch : 0;
    const record = this.#branches.subarray(place * width, (place + 1) * width);
    this.#file.readSync(record, this.#table.offsetOf(row));
    this.#isKnown[place] = 1;
    return place * width;
  }

  #readBlock(branch: number, first: number, end: number): Uint8Array {
    const length = (end - first) * this.#table.width;
    const block = this.#kept ? new Uint8Array(length) : this.#buffer.subarray(0, length);
    this.#file.readSync(block, this.#table.offsetOf(first));
    this.#kept?.set(branch, block);
    return block;
  }
}
