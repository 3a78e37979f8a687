import type { Rule } from "../core/options.ts";
import type { FastaRecord } from "../formats/fasta/format.ts";
import type { FastqRecord } from "../formats/fastq/format.ts";
import type { SamRecord } from "../formats/sam/record.ts";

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
export function positionsOf<Key>(keys: Iterable<Key>): Map<Key, number[]> {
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
