import { sortByKey } from "./radix_sort.ts";
import { PREFIX, type RecordCursor, writePrefix } from "./record_cursor.ts";
import { MemoryCursor, SpilledRuns } from "./sorted_runs.ts";

/** Sorting takes 16 bytes a record, so very short records end a run early. */
const BYTES_PER_SLOT = 24;
const FIRST_SIZE = 1 << 16;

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
  #isSorted = false;
  #runs?: SpilledRuns;
  readonly #spill?: { path: string; budget: number };

  constructor(spill?: { path: string; budget: number }) {
    this.#spill = spill;
  }

  /** Makes room for a record of up to `length` bytes, and says where it goes. */
  reserve(length: number): number {
    const full = this.#count === this.#starts.length ||
      this.#used + PREFIX + length > this.bytes.length;
    if (full) this.#makeRoom();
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
    if (!this.#runs) return this.#sortHeld();
    if (this.#count > 0) this.#spillHeld();
    return this.#runs.merge(this.bytes);
  }

  [Symbol.dispose](): void {
    this.#runs?.close();
  }

  #makeRoom(): void {
    if (this.#spill && this.bytes.length >= this.#spill.budget) return this.#spillHeld();
    // Pages cost nothing until they are touched, so one jump to the budget beats doubling.
    const size = this.#spill?.budget ?? this.bytes.length * 2;
    const bytes = new Uint8Array(size), starts = new Uint32Array(Math.ceil(size / BYTES_PER_SLOT));
    bytes.set(this.bytes);
    starts.set(this.#starts);
    [this.bytes, this.#view, this.#starts] = [bytes, new DataView(bytes.buffer), starts];
  }

  #sortHeld(): RecordCursor {
    const order = this.#starts.subarray(0, this.#count);
    if (!this.#isSorted) sortByKey(this.bytes, order);
    this.#isSorted = true;
    return new MemoryCursor(this.bytes, order);
  }

  #spillHeld(): void {
    this.#runs ??= new SpilledRuns(this.#spill!.path);
    this.#runs.append(this.#sortHeld());
    this.#isSorted = false;
    this.#count = this.#used = 0;
  }
}
