import { ArgumentError } from "../core/errors.ts";
import { nameOf } from "../core/locations.ts";
import { SharedResource } from "../core/shared_resource.ts";
import type { BioIndexedFile } from "../indexed/bio_indexed_file.ts";
import { formatOfFile, parseEntries } from "../indexed/file_internals.ts";
import { positionsOf, type Read, type ReadBacking } from "./read_backing.ts";
import { checkHoldsReads } from "./stream_reads.ts";

/** An indexed file that several backings share. The last to close closes it. */
interface SharedFile {
  file: BioIndexedFile;
  fields: readonly (keyof Read)[];
  holders: SharedResource<Promise<void>>;
}

/** Reads that stay in an indexed file. */
export class IndexedBacking implements ReadBacking<Read> {
  readonly isIndexed = true;
  readonly #shared: SharedFile;
  /** For a subset, each read's entry in the file. Entries may repeat. */
  readonly #entries?: readonly number[];
  #byEntry?: Map<number, number[]>;
  #closed = false;

  private constructor(shared: SharedFile, entries?: readonly number[]) {
    this.#shared = shared;
    this.#entries = entries;
  }

  /** Takes over the file, and closes it if it holds no reads. */
  static async over(file: BioIndexedFile): Promise<IndexedBacking> {
    try {
      checkHoldsReads(formatOfFile(file), nameOf(file.inputFile));
      await formatOfFile(file).load?.();
      const [first = {}] = await readsAt(file, file.numEntries > 0 ? [0] : []);
      const fields = Object.keys(first) as (keyof Read)[];
      return new IndexedBacking({ file, fields, holders: new SharedResource(() => file.close()) });
    } catch (error) {
      await file.close();
      throw error;
    }
  }

  get count(): number {
    return this.#entries?.length ?? this.#shared.file.numEntries;
  }

  get fields(): readonly (keyof Read)[] {
    return this.count > 0 ? this.#shared.fields : [];
  }

  get sourceFile(): string {
    return this.#shared.file.inputFile;
  }

  async rows(indices: readonly number[]): Promise<Read[]> {
    this.#checkOpen();
    return await readsAt(this.#shared.file, this.#toEntries(indices));
  }

  async find(headers: readonly string[]): Promise<number[][]> {
    this.#checkOpen();
    const { file } = this.#shared;
    const { indices, mask } = await file.getIndexByKey([...new Set(headers)]);
    // The result leaves unknown keys out, so each group's own header says whose it is.
    const owners = await readsAt(file, indices.filter((_, i) => mask[i]));
    const found = new Map<string | undefined, number[]>();
    let start = 0;
    for (const { header } of owners) {
      const end = mask.indexOf(true, start) + 1;
      found.set(header, this.#toIndices(indices.slice(start, end)));
      start = end;
    }
    return headers.map((header) => found.get(header) ?? []);
  }

  subset(indices?: readonly number[]): ReadBacking<Read> {
    this.#checkOpen();
    this.#shared.holders.retain();
    return new IndexedBacking(this.#shared, indices ? this.#toEntries(indices) : this.#entries);
  }

  async close(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    await this.#shared.holders.release();
  }

  #checkOpen(): void {
    if (!this.#closed) return;
    throw new ArgumentError(`Cannot use the reads of ${nameOf(this.sourceFile)}: it is closed`);
  }

  #toEntries(indices: readonly number[]): readonly number[] {
    return this.#entries ? indices.map((i) => this.#entries![i]) : indices;
  }

  #toIndices(entries: number[]): number[] {
    if (!this.#entries) return entries;
    const byEntry = this.#byEntry ??= positionsOf(this.#entries);
    return entries.flatMap((entry) => byEntry.get(entry) ?? []).sort((a, b) => a - b);
  }
}

function readsAt(file: BioIndexedFile, entries: readonly number[]): Promise<Read[]> {
  const format = formatOfFile(file);
  return parseEntries(file, entries, (text) => format.toRead!(text));
}
