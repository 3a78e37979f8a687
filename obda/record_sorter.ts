import { sortRecords } from "./radix_sort.ts";
import { MemoryCursor, type RecordCursor, SpilledRuns } from "./sorted_runs.ts";

/** Bytes of records for which the arrays keep one slot; fewer only shortens a run. */
const BYTES_PER_SLOT = 16;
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
  #starts = new Uint32Array(FIRST_SIZE / BYTES_PER_SLOT + 1);
  #tags = new Uint32Array(FIRST_SIZE / BYTES_PER_SLOT);
  #count = 0;
  #order?: Uint32Array;
  #runs?: SpilledRuns;
  readonly #spill?: { path: string; budget: number };

  constructor(spill?: { path: string; budget: number }) {
    this.#spill = spill;
  }

  /** Makes room for a record of up to `length` bytes, and says where it goes. */
  reserve(length: number): number {
    const full = this.#count === this.#tags.length ||
      this.#starts[this.#count] + length > this.bytes.length;
    if (full) this.#makeRoom();
    return this.#starts[this.#count];
  }

  push(end: number, tag: number): void {
    const length = end - this.#starts[this.#count];
    if (length > this.widest) this.widest = length;
    this.#tags[this.#count] = tag;
    this.#starts[++this.#count] = end;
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
    const slots = Math.ceil(size / BYTES_PER_SLOT);
    const bytes = new Uint8Array(size);
    const starts = new Uint32Array(slots + 1);
    const tags = new Uint32Array(slots);
    bytes.set(this.bytes);
    starts.set(this.#starts);
    tags.set(this.#tags);
    [this.bytes, this.#starts, this.#tags] = [bytes, starts, tags];
  }

  #sortHeld(): RecordCursor {
    this.#order ??= sortRecords(this.bytes, this.#starts, this.#count);
    return new MemoryCursor(this.bytes, this.#starts, this.#tags, this.#order);
  }

  #spillHeld(): void {
    this.#runs ??= new SpilledRuns(this.#spill!.path);
    this.#runs.append(this.#sortHeld());
    this.#order = undefined;
    this.#count = 0;
  }
}
