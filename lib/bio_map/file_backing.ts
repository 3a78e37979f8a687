import { ArgumentError } from "../core/errors.ts";
import type { TaskOptions } from "../core/options.ts";
import { SharedResource } from "../core/shared_resource.ts";
import {
  type IndexedAlignments,
  isMapped,
  type ReferenceStats,
} from "../alignments/indexed_alignments.ts";
import { Cover } from "../coverage/cover.ts";
import type { ReadBacking } from "../bio_read/read_backing.ts";
import type { Batch } from "../formats/bam/batch.ts";
import { ROW } from "../kernels/bam.ts";
import { type Alignment, ALIGNMENT_RULES } from "./alignment.ts";
import { fromLine } from "./conversions.ts";
import { countReads, type Locator, type Search } from "./locator.ts";
import { type Numbering, numberingOfList } from "./numbering.ts";

const STATS_BATCH = 4096;

/** A file that several backings share. The last to close closes it. */
export interface SharedFile {
  file: IndexedAlignments;
  options: Pick<TaskOptions, "threads">;
}

/** Which of the file's records a backing shows, and how. */
export interface View {
  numbering: Numbering;
  /** Given when those are all the records of some references, so that no query needs numbers. */
  hasAllOf?: (reference: number) => boolean;
  /** Other references than the file has: one for all, or one for each. */
  names?: string | readonly string[];
}

/** The reads of a BioMap that stay in their SAM or BAM file. */
export class FileBacking implements ReadBacking<Alignment>, Locator {
  readonly isIndexed = true;
  readonly #shared: SharedFile;
  readonly #view: View;
  #stats?: Map<string, ReferenceStats>;
  #used?: readonly string[];
  /** For reads that have new references: by name, those that they have in the file. */
  #fileIds?: Map<string, Set<number>>;
  readonly #resource: SharedResource<Promise<void>>;
  #closed = false;

  /** `parent` is the hold of the backing that this is a subset of. */
  constructor(shared: SharedFile, view: View, parent?: SharedResource<Promise<void>>) {
    this.#shared = shared;
    this.#view = view;
    parent?.retain();
    this.#resource = parent ?? new SharedResource(() => shared.file.close());
  }

  get count(): number {
    return this.#view.numbering.count;
  }

  get fields(): (keyof Alignment)[] {
    return this.count > 0 ? Object.keys(ALIGNMENT_RULES) as (keyof Alignment)[] : [];
  }

  get sourceFile(): string {
    return this.#shared.file.path;
  }

  async rows(indices: readonly number[]): Promise<Alignment[]> {
    const { numbering, names } = this.#view;
    const reads = (await this.#file.lines(indices.map((i) => numbering.numberAt(i)))).map(fromLine);
    if (names !== undefined) reads.forEach((read, i) => read.reference = this.#nameAt(indices[i]));
    return reads;
  }

  async find(headers: readonly string[]): Promise<number[][]> {
    return (await this.#file.find(headers)).map((numbers) =>
      numbers.flatMap((number) => this.#view.numbering.indicesOf(number)).sort((a, b) => a - b)
    );
  }

  subset(indices?: readonly number[]): FileBacking {
    if (!indices) return this.#with(this.#view);
    const { numbering, names } = this.#view;
    return this.#with({
      numbering: numberingOfList(indices.map((i) => numbering.numberAt(i))),
      names: typeof names === "object" ? indices.map((i) => names[i]) : names,
    });
  }

  withReferences(names: string | readonly string[]): FileBacking {
    return this.#with({ ...this.#view, names });
  }

  async scan(search: Search, visit: (cover: Cover) => void): Promise<void> {
    const file = this.#file, { numbering, hasAllOf, names } = this.#view, cover = new Cover();
    const numbered = search.indexed || !hasAllOf || typeof names === "object";
    const options = { ...this.#shared.options, numbered, byPosition: true, signal: search.signal };
    const visitBatch = (batch: Batch) => {
      for (let i = 0; i < batch.count; i++) {
        if (!isMapped(batch.rows, i * ROW)) continue;
        cover.setRow(batch, i * ROW, search.spliced);
        if (!numbered) {
          visit(cover);
          continue;
        }
        for (const index of numbering.indicesOf(batch.numbers[i])) {
          cover.index = index;
          if (names === undefined || this.#nameAt(index) === search.reference) visit(cover);
        }
      }
    };
    for (const id of await this.#idsFor(search.reference)) {
      for await (const batch of file.query(id, search.start, search.end, options)) {
        visitBatch(batch);
      }
    }
  }

  async used(): Promise<readonly string[]> {
    this.#used ??= await this.#findUsed();
    return this.#used;
  }

  async stats(): Promise<Map<string, ReferenceStats>> {
    if (this.#stats) return this.#stats;
    const file = this.#file, { hasAllOf, names } = this.#view;
    const stats = new Map<string, ReferenceStats>();
    if (hasAllOf && names === undefined) {
      const all = await file.stats();
      for (const name of await this.used()) stats.set(name, all[file.header.idOf(name)!]);
    } else {
      for (let first = 0; first < this.count; first += STATS_BATCH) {
        countReads(stats, await this.rows(this.#batchAt(first)));
      }
    }
    this.#stats = stats;
    return stats;
  }

  async close(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    await this.#resource.release();
  }

  get #file(): IndexedAlignments {
    if (!this.#closed) return this.#shared.file;
    throw new ArgumentError(`Cannot use the reads of ${this.sourceFile}: it is closed`);
  }

  #with(view: View): FileBacking {
    return new FileBacking({ ...this.#shared, file: this.#file }, view, this.#resource);
  }

  async #findUsed(): Promise<string[]> {
    const file = this.#file, { hasAllOf, names } = this.#view;
    if (names !== undefined) return this.count > 0 ? [...new Set([names].flat())] : [];
    if (!hasAllOf) return [...(await this.stats()).keys()];
    const counts = await file.counts();
    return [...file.header.keys()].filter((_, id) => counts[id] > 0 && hasAllOf(id));
  }

  /** The file's references on which the reads of this name lie. */
  async #idsFor(name: string): Promise<Iterable<number>> {
    const { hasAllOf, names } = this.#view;
    if (names === undefined) {
      const id = this.#file.header.idOf(name);
      return id === undefined || hasAllOf?.(id) === false ? [] : [id];
    }
    this.#fileIds ??= await this.#findFileIds(names);
    return this.#fileIds.get(name) ?? [];
  }

  async #findFileIds(names: string | readonly string[]): Promise<Map<string, Set<number>>> {
    const { header } = this.#file, found = new Map<string, Set<number>>();
    await using held = new AsyncDisposableStack();
    const original = held.adopt(
      this.#with({ ...this.#view, names: undefined }),
      (it) => it.close(),
    );
    if (typeof names === "string") {
      return found.set(names, new Set((await original.used()).map((name) => header.idOf(name)!)));
    }
    for (let first = 0; first < this.count; first += STATS_BATCH) {
      const reads = await original.rows(this.#batchAt(first));
      reads.forEach(({ reference }, i) => {
        const name = names[first + i];
        found.set(name, (found.get(name) ?? new Set<number>()).add(header.idOf(reference!)!));
      });
    }
    return found;
  }

  #batchAt(first: number): number[] {
    return Array.from({ length: Math.min(STATS_BATCH, this.count - first) }, (_, i) => first + i);
  }

  #nameAt(index: number): string {
    const names = this.#view.names!;
    return typeof names === "string" ? names : names[index];
  }
}
