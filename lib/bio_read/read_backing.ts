import { ArgumentError } from "../core/errors.ts";
import type { Rule } from "../core/options.ts";
import { SharedResource } from "../core/shared_resource.ts";
import { type FastaRecord, splitHeader } from "../formats/fasta/format.ts";
import type { FastqRecord } from "../formats/fastq/format.ts";
import type { SamRecord } from "../formats/sam/record.ts";
import type { BioIndexedFile } from "../indexed/bio_indexed_file.ts";

/** One read's properties. One that is empty in its object is absent. */
export interface Read {
  /** The read's name. */
  header?: string;
  /** Its bases. */
  sequence?: string;
  /** One character a base. */
  quality?: string;
}

/** What a reader gives. */
export type ReadRecord = FastaRecord | FastqRecord | SamRecord;

export const RECORDS: Rule = [
  "a list or stream of records",
  (value) =>
    typeof value === "object" &&
    [Symbol.iterator, Symbol.asyncIterator].some((key) => key in Object(value)),
];

/** Where an object's reads are kept. A subclass of `BioRead` brings rows with more fields. */
export interface ReadBacking<Row extends Read> {
  readonly count: number;
  /** The per-read properties that are not empty. */
  readonly fields: readonly (keyof Row)[];
  readonly isIndexed: boolean;
  readonly sourceFile?: string;
  rows(indices: readonly number[]): Promise<Row[]>;
  /** The reads that bear each header. */
  find(headers: readonly string[]): Promise<number[][]>;
  /** Another backing, to be closed too, over these reads or all of them. */
  subset(indices?: readonly number[]): ReadBacking<Row>;
  close(): Promise<void>;
}

/** The positions at which each key stands. */
function positionsOf<Key>(keys: Iterable<Key>): Map<Key, number[]> {
  const list = Array.from(keys);
  return Map.groupBy(list.keys(), (i) => list[i]);
}

export class MemoryBacking<Row extends Read> implements ReadBacking<Row> {
  readonly isIndexed = false;
  readonly fields: readonly (keyof Row)[];
  readonly sourceFile?: string;
  /** Never changed, so that objects can share them. */
  readonly all: readonly Row[];
  #byHeader?: Map<string | undefined, number[]>;

  constructor(rows: readonly Row[], sourceFile?: string) {
    this.all = rows;
    this.fields = Object.keys(rows[0] ?? {}) as (keyof Row)[];
    this.sourceFile = sourceFile;
  }

  get count(): number {
    return this.all.length;
  }

  rows(indices: readonly number[]): Promise<Row[]> {
    return Promise.resolve(indices.map((i) => this.all[i]));
  }

  find(headers: readonly string[]): Promise<number[][]> {
    const byHeader = this.#byHeader ??= positionsOf(this.all.map(({ header }) => header));
    return Promise.resolve(headers.map((header) => byHeader.get(header) ?? []));
  }

  subset(indices?: readonly number[]): ReadBacking<Row> {
    return indices ? new MemoryBacking(indices.map((i) => this.all[i]), this.sourceFile) : this;
  }

  close(): Promise<void> {
    return Promise.resolve();
  }
}

/** An indexed file that several backings share. The last to close closes it. */
interface SharedFile<Row> {
  file: BioIndexedFile;
  toRow(record: ReadRecord): Row;
  fields: readonly (keyof Row)[];
}

export class IndexedBacking<Row extends Read> implements ReadBacking<Row> {
  readonly isIndexed = true;
  readonly #shared: SharedFile<Row>;
  /** For a subset, each read's entry in the file. Entries may repeat. */
  readonly #entries?: readonly number[];
  #byEntry?: Map<number, number[]>;
  readonly #resource: SharedResource<Promise<void>>;
  #closed = false;

  /** `parent` is the hold of the backing that this is a subset of. */
  constructor(
    shared: SharedFile<Row>,
    entries?: readonly number[],
    parent?: SharedResource<Promise<void>>,
  ) {
    this.#shared = shared;
    this.#entries = entries;
    parent?.retain();
    this.#resource = parent ?? new SharedResource(() => shared.file.close());
  }

  get count(): number {
    return this.#entries?.length ?? this.#shared.file.numEntries;
  }

  get fields(): readonly (keyof Row)[] {
    return this.count > 0 ? this.#shared.fields : [];
  }

  get sourceFile(): string {
    return this.#shared.file.inputFile;
  }

  async rows(indices: readonly number[]): Promise<Row[]> {
    return (await this.#file.read<ReadRecord[]>(this.#toEntries(indices))).map(this.#shared.toRow);
  }

  async find(headers: readonly string[]): Promise<number[][]> {
    const distinct = [...new Set(headers)],
      { indices, mask } = await this.#file.getIndexByKey(distinct);
    const lasts = indices.filter((_, i) => mask[i]),
      found = new Map<string | undefined, number[]>();
    // The result leaves unknown keys out, so each group's own header says whose it is.
    const owners = (await this.#file.read<ReadRecord[]>(lasts)).map(this.#shared.toRow);
    const byEntry = this.#entries && (this.#byEntry ??= positionsOf(this.#entries));
    for (let group = 0, start = 0; group < owners.length; group++) {
      const entries = indices.slice(start, start = mask.indexOf(true, start) + 1);
      const own = byEntry
        ? entries.flatMap((entry) => byEntry.get(entry) ?? []).sort((a, b) => a - b)
        : entries;
      found.set(owners[group].header, own);
    }
    return headers.map((header) => found.get(header) ?? []);
  }

  subset(indices?: readonly number[]): ReadBacking<Row> {
    this.#checkOpen();
    return new IndexedBacking(
      this.#shared,
      indices ? this.#toEntries(indices) : this.#entries,
      this.#resource,
    );
  }

  async close(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    await this.#resource.release();
  }

  get #file(): BioIndexedFile {
    this.#checkOpen();
    return this.#shared.file;
  }

  #checkOpen(): void {
    if (this.#closed) {
      throw new ArgumentError(`Cannot use the reads of ${this.sourceFile}: it is closed`);
    }
  }

  #toEntries(indices: readonly number[]): readonly number[] {
    return this.#entries ? indices.map((i) => this.#entries![i]) : indices;
  }
}

/** SAM's `*` becomes empty text. */
export function toRead(record: ReadRecord): Read {
  if (!("queryName" in record)) {
    const { header, sequence } = record;
    return "quality" in record
      ? { header, sequence, quality: record.quality }
      : { header, sequence };
  }
  const sequence = record.sequence === "*" ? "" : record.sequence;
  return {
    header: record.queryName,
    sequence,
    quality: record.quality === "*" ? "" : record.quality,
  };
}

/** As {@link toRead}, with the header cut to what an index has for a key. */
export function toNamedRead(record: ReadRecord): Read {
  const read = toRead(record);
  if (!("queryName" in record)) read.header = splitHeader(record.header).name;
  return read;
}
