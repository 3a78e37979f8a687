import { LocalFile } from "../../lib/core/files.ts";
import { MergeCursor } from "./merge_cursor.ts";
import { sortByKey } from "./radix_sort.ts";
import { PREFIX, type RecordCursor, writePrefix } from "./record_cursor.ts";
import { MemoryCursor, mergeRuns, SpilledRuns } from "./sorted_runs.ts";

/** Sorting takes 16 bytes a record, so very short records end a run early. */
const BYTES_PER_SLOT = 24;
const FIRST_SIZE = 1 << 16;
/** Read buffers for the runs that one other sorter has spilled. */
const RUN_BUFFERS = 4 << 20;

/** A sorter's records: in memory with their order, or as runs in a file. */
export type SortedSeries =
  & { widest: number }
  & ({ bytes: Uint8Array; order: Uint32Array } | { path: string; bounds: number[] });

/**
 * Sorts `key TAB rest` records by key, stably. Each carries a 32-bit tag.
 * Given a spill file, it holds `budget` bytes of records and merges sorted runs from there.
 */
export class RecordSorter {
  /** Where the caller writes a record, between `reserve` and `push`. */
  bytes: Uint8Array = new Uint8Array(FIRST_SIZE);
  /** Length of the longest record so far. */
  widest = 0;
  #view = new DataView(this.bytes.buffer);
  #starts = new Uint32Array(Math.ceil(FIRST_SIZE / BYTES_PER_SLOT));
  #count = 0;
  #used = 0;
  /** How many of the held records were there when they were last sorted. */
  #sortedCount = 0;
  /** Other sorters' records, which count as added after the held ones. */
  #absorbed: { series: SortedSeries; firstTag: number; file?: LocalFile }[] = [];
  #runs?: SpilledRuns;
  readonly #spill?: { path: string; budget: number };

  constructor(spill?: { path: string; budget: number }) {
    this.#spill = spill;
  }

  /** Makes room for a record of up to `length` bytes, and says where it goes. */
  reserve(length: number): number {
    const full = this.#count === this.#starts.length ||
      this.#used + PREFIX + length > this.bytes.length;
    if (this.#absorbed.length > 0) this.#spillAbsorbed();
    else if (full) this.#makeRoom();
    return this.#used + PREFIX;
  }

  push(end: number, tag: number): void {
    const start = this.#used + PREFIX;
    if (end - start > this.widest) this.widest = end - start;
    writePrefix(this.#view, start, end, tag);
    this.#starts[this.#count++] = start;
    this.#used = end;
  }

  /** Goes through all records in order. It may be called again, but nothing may be added after. */
  sorted(): RecordCursor {
    if (this.#runs && this.#count > 0) this.#spillHeld();
    const own = this.#runs?.merge(this.bytes) ?? this.sortHeld();
    return this.#absorbed.length === 0 ? own : new MergeCursor([own, ...this.#absorbedCursors()]);
  }

  /** Sorts the records that are in memory. More may be added. */
  sortHeld(): RecordCursor {
    const order = this.#starts.subarray(0, this.#count);
    if (this.#sortedCount < this.#count) sortByKey(this.bytes, order);
    this.#sortedCount = this.#count;
    return new MemoryCursor(this.bytes, order);
  }

  /** Ends the sorter's use. Its buffers may then be moved to another thread. */
  handOver(): SortedSeries {
    const { widest, bytes } = this;
    if (!this.#runs) {
      this.sortHeld();
      return { widest, bytes, order: this.#starts.subarray(0, this.#count) };
    }
    if (this.#count > 0) this.#spillHeld();
    return { widest, path: this.#spill!.path, bounds: this.#runs.bounds };
  }

  /** Takes another's records as the next ones, with `firstTag` added to each tag. Needs a spill file. */
  absorb(series: SortedSeries, firstTag: number): void {
    const file = "path" in series ? new LocalFile(series.path) : undefined;
    this.#absorbed.push({ series, firstTag, file });
    this.widest = Math.max(this.widest, series.widest);
  }

  [Symbol.dispose](): void {
    this.#runs?.close();
    this.#dropAbsorbed();
  }

  #absorbedCursors(): RecordCursor[] {
    return this.#absorbed.map(({ series, firstTag, file }) => {
      if ("path" in series) {
        return mergeRuns(file!, series.bounds, new Uint8Array(RUN_BUFFERS), firstTag);
      }
      const cursor = new MemoryCursor(series.bytes, series.order);
      cursor.firstTag = firstTag;
      return cursor;
    });
  }

  /** Records that are added later must come later among equal keys, and memory must not pile up. */
  #spillAbsorbed(): void {
    this.#spillHeld();
    for (const cursor of this.#absorbedCursors()) this.#runs!.append(cursor);
    this.#dropAbsorbed();
  }

  #dropAbsorbed(): void {
    for (const { file } of this.#absorbed) file?.close();
    this.#absorbed = [];
  }

  #makeRoom(): void {
    if (this.#spill && this.bytes.length >= this.#spill.budget) return this.#spillHeld();
    // Pages cost nothing until they are touched, so one jump to the budget beats doubling.
    const size = this.#spill?.budget ?? this.bytes.length * 2;
    const bytes = new Uint8Array(size), starts = new Uint32Array(Math.ceil(size / BYTES_PER_SLOT));
    bytes.set(this.bytes);
    starts.set(this.#starts);
    this.bytes = bytes;
    this.#view = new DataView(bytes.buffer);
    this.#starts = starts;
  }

  #spillHeld(): void {
    this.#runs ??= new SpilledRuns(this.#spill!.path);
    this.#runs.append(this.sortHeld());
    this.#sortedCount = 0;
    this.#count = 0;
    this.#used = 0;
  }
}
