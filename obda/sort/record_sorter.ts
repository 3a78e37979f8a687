import { FileWriter } from "../../lib/core/file_writer.ts";
import { LocalFile } from "../../lib/core/files.ts";
import { HeldRecords } from "./held_records.ts";
import { Merge } from "./merge.ts";
import { RecordCursor } from "./record_cursor.ts";
import { type Mergeable, type Run, runInMemory, runsInFile } from "./runs.ts";

/** Sorting takes 16 bytes a record on top of the budget, so very short records end a run early. */
const LEAST_SHARE = 32;

/** A sorter's records: as one run in memory, or as several in a file. */
export type SortedSeries =
  & { widest: number }
  & ({ bytes: Uint8Array } | { path: string; bounds: number[] });

/**
 * Sorts `key TAB rest` records by key, stably. Each carries a 32-bit tag.
 * Given a spill file, it holds `budget` bytes of records and merges sorted runs from there.
 */
export class RecordSorter implements Mergeable {
  widest = 0;
  readonly #held = new HeldRecords();
  readonly #spillPath?: string;
  readonly #budget: number;
  #spillWriter?: FileWriter;
  #spillReader?: LocalFile;
  /** Where each spilled run begins, and the last ends. */
  readonly #bounds = [0];
  /** Other sorters' records, which count as added after the held ones. */
  #absorbed: { series: SortedSeries; firstTag: number; file?: LocalFile }[] = [];

  constructor(spill?: { path: string; budget: number }) {
    this.#spillPath = spill?.path;
    this.#budget = spill?.budget ?? Infinity;
  }

  /** Where the caller writes a record, between `reserve` and `push`. */
  get bytes(): Uint8Array {
    return this.#held.memory.bytes;
  }

  /** Makes room for a record of up to `length` bytes, and says where it goes. */
  reserve(length: number): number {
    this.#spillIfDue();
    return this.#held.reserve(length);
  }

  push(end: number, tag: number): void {
    this.widest = Math.max(this.widest, this.#held.push(end, tag));
  }

  /** Adds `count` records as the kernel lays them out, of which none is longer than `widest`. */
  append(records: Uint8Array, count: number, widest: number): void {
    this.#spillIfDue();
    this.#held.append(records, count);
    this.widest = Math.max(this.widest, widest);
  }

  /** It may be called again, but nothing may be added after. */
  runs(): Run[] {
    if (this.#spillWriter) this.#spillReader ??= new LocalFile(this.#spillWriter.path);
    const spilled = this.#spillReader ? runsInFile(this.#spillReader, this.#bounds, 0) : [];
    return [...spilled, ...this.#unspilledRuns()];
  }

  /** Goes through all records in order, on the terms of `runs`. */
  sorted(): RecordCursor {
    return new RecordCursor(this);
  }

  /** Sorts the records that are in memory. More may be added. */
  sortHeld(): void {
    this.#held.sort();
  }

  /** Ends the sorter's use. The series' buffer may be moved to another thread. */
  handOver(): SortedSeries {
    const { widest } = this;
    if (this.#spillWriter) {
      this.#spill();
      return { widest, path: this.#spillWriter.path, bounds: this.#bounds };
    }
    const bytes = new Uint8Array(this.#held.size), run = this.#held.run();
    for (let at = 0; at < bytes.length;) at += run.read(bytes.subarray(at));
    return { widest, bytes };
  }

  /** Takes another's records as the next ones, with `firstTag` added to each tag. Needs a spill file. */
  absorb(series: SortedSeries, firstTag: number): void {
    const file = "path" in series ? new LocalFile(series.path) : undefined;
    this.#absorbed.push({ series, firstTag, file });
    this.widest = Math.max(this.widest, series.widest);
  }

  [Symbol.dispose](): void {
    this.#spillWriter?.[Symbol.dispose]();
    this.#spillReader?.close();
    this.#dropAbsorbed();
  }

  #unspilledRuns(): Run[] {
    const absorbed = this.#absorbed.flatMap(({ series, firstTag, file }) =>
      "path" in series
        ? runsInFile(file!, series.bounds, firstTag)
        : runInMemory(series.bytes, firstTag)
    );
    return [this.#held.run(), ...absorbed];
  }

  /** Records that are added after absorbed ones must come after those among equal keys. */
  #spillIfDue(): void {
    const { size, count } = this.#held;
    const isFull = Math.max(size, LEAST_SHARE * count) >= this.#budget;
    if (isFull || this.#absorbed.length > 0) this.#spill();
  }

  #spill(): void {
    this.#spillWriter ??= new FileWriter(this.#spillPath!);
    const merge = new Merge({ widest: this.widest, runs: () => this.#unspilledRuns() });
    while (merge.next()) this.#spillWriter.write(merge.block);
    this.#bounds.push(this.#spillWriter.size);
    this.#held.clear();
    this.#dropAbsorbed();
  }

  #dropAbsorbed(): void {
    for (const { file } of this.#absorbed) file?.close();
    this.#absorbed = [];
  }
}
