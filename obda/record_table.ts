import { type ByteSource, memorySource, readBytes } from "../lib/core/files.ts";
import { readSpans } from "../lib/core/read_spans.ts";

/** Compares a query with the record at `at`: below 0 when the query sorts first. */
export type Compare = (query: number, bytes: Uint8Array, at: number) => number;

export interface Search {
  queries: number;
  compare: Compare;
  /** Gets each matching record, in the table's order for any one query. */
  onMatch(query: number, bytes: Uint8Array, at: number, row: number): void;
  /** Gets the records on both sides of where a query would have been. */
  onMiss?(bytes: Uint8Array, at: number): void;
}

type Running = Search & { buffer: Uint8Array };

const SMALL_BLOCK = 4 << 10;
const LARGE_BLOCK = 256 << 10;

/** Records of one width, read only as far as a question needs. */
export class RecordTable {
  readonly source: ByteSource;
  readonly width: number;
  readonly count: number;
  readonly #skip: number;

  constructor(source: ByteSource, width: number, skip: number) {
    this.source = source;
    this.width = width;
    this.count = Math.floor((source.size - skip) / width);
    this.#skip = skip;
  }

  offsetOf(row: number): number {
    return this.#skip + row * this.width;
  }

  async inMemory(): Promise<RecordTable> {
    const bytes = await readBytes(this.source, 0, this.source.size);
    return new RecordTable(memorySource(this.source.path, bytes), this.width, this.#skip);
  }

  readRows(first: number, end: number): Promise<Uint8Array> {
    const rows = Math.min(end, this.count) - first;
    return readBytes(this.source, this.offsetOf(first), rows * this.width);
  }

  /** Whole records from `first` on, in blocks that start small in case few are wanted. */
  async *blocks(first = 0): AsyncGenerator<Uint8Array> {
    for (let size = SMALL_BLOCK; first < this.count; size = Math.min(size * 4, LARGE_BLOCK)) {
      const rows = Math.ceil(size / this.width);
      yield await this.readRows(first, first + rows);
      first += rows;
    }
  }

  /** Visits the given rows in file order; `i` is the position in `rows`. */
  pick(
    rows: readonly number[],
    visit: (i: number, bytes: Uint8Array, at: number) => void,
  ): Promise<void> {
    const starts = new Float64Array(rows).map((row) => this.offsetOf(row));
    return readSpans(this.source, starts, starts.map((start) => start + this.width), visit);
  }

  /** The first row that does not sort before query 0. */
  async lowerBound(compare: Compare): Promise<number> {
    let low = 0;
    for (let high = this.count; low < high;) {
      const middle = Math.floor((low + high) / 2);
      if (compare(0, await this.readRows(middle, middle + 1), 0) > 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /**
   * One binary search for many queries. Each probe splits the queries between the two halves, so
   * no part of the table is read twice, and parts that no query leads to are not read at all.
   */
  async search(search: Search): Promise<void> {
    const queries = new Uint32Array(search.queries).map((_, i) => i);
    const running = { ...search, buffer: new Uint8Array(0) };
    if (this.count > 0) await this.#narrow(running, queries, 0, this.count);
  }

  /** Where in a block the first of the rows `left` up to `right` is that does not sort before a query. */
  placeInBlock(
    compare: Compare,
    query: number,
    block: Uint8Array,
    left: number,
    right: number,
  ): number {
    while (left < right) {
      const middle = (left + right) >>> 1;
      if (compare(query, block, middle * this.width) > 0) left = middle + 1;
      else right = middle;
    }
    return left * this.width;
  }

  async #narrow(search: Running, queries: Uint32Array, low: number, high: number): Promise<void> {
    if (queries.length === 0) return;
    const worthReading = Math.min(LARGE_BLOCK, SMALL_BLOCK * queries.length);
    if ((high - low) * this.width <= worthReading) return this.#finish(search, queries, low, high);
    const middle = Math.floor((low + high) / 2);
    const split = partition(queries, search.compare, await this.readRows(middle, middle + 1));
    await this.#narrow(search, queries.subarray(0, split), low, middle);
    await this.#narrow(search, queries.subarray(split), middle + 1, high);
  }

  async #finish(search: Running, queries: Uint32Array, low: number, high: number): Promise<void> {
    const first = Math.max(0, low - 1);
    const length = (Math.min(high + 2, this.count) - first) * this.width;
    if (search.buffer.length < length) search.buffer = new Uint8Array(2 * length);
    const block = search.buffer.subarray(0, length);
    await this.source.read(block, this.offsetOf(first));
    const after = first + block.length / this.width;
    for (const query of this.#searchBlock(search, queries, block, first, low, high)) {
      let row = after;
      run: for await (const more of this.blocks(after)) {
        for (let at = 0; at < more.length; at += this.width) {
          if (search.compare(query, more, at) !== 0) break run;
          search.onMatch(query, more, at, row++);
        }
      }
    }
  }

  /** Returns the queries whose matches may go on past the block. */
  #searchBlock(
    { compare, onMatch, onMiss }: Search,
    queries: Uint32Array,
    block: Uint8Array,
    first: number,
    low: number,
    high: number,
  ): number[] {
    const width = this.width;
    const unfinished: number[] = [];
    for (const query of queries) {
      const place = this.placeInBlock(compare, query, block, low - first, high - first);
      let at = place;
      for (; at < block.length && compare(query, block, at) === 0; at += width) {
        onMatch(query, block, at, first + at / width);
      }
      if (at === place) {
        if (at > 0) onMiss?.(block, at - width);
        if (at < block.length) onMiss?.(block, at);
      } else if (at === block.length) unfinished.push(query);
    }
    return unfinished;
  }
}

/** Moves the queries that do not sort after `pivot` to the front, and counts them. */
function partition(queries: Uint32Array, compare: Compare, pivot: Uint8Array): number {
  let split = 0;
  for (let i = 0; i < queries.length; i++) {
    const query = queries[i];
    if (compare(query, pivot, 0) <= 0) {
      queries[i] = queries[split];
      queries[split++] = query;
    }
  }
  return split;
}
