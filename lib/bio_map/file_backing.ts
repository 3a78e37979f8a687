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
import { ROW, SPAN } from "../kernels/bam.ts";
import { type Alignment, ALIGNMENT_RULES, fromLine } from "./alignment.ts";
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
  /** Given when those are all the records of these references, so that no query needs numbers. */
  references?: ReadonlySet<number>;
  /** Other references than the file has: one for all, or one for each. */
  names?: string | readonly string[];
}

/** The reads of a BioMap that stay in their SAM or BAM file. */
export class FileBacking implements ReadBacking<Alignment>, Locator {
  readonly isIndexed = true;
  readonly #shared: SharedFile;
  readonly #view: View;
  #stats?: Map<string, ReferenceStats>;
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
    const file = this.#file, { numbering, references, names } = this.#view, cover = new Cover();
    const numbered = search.indexed || !references || typeof names === "object";
    if (typeof names === "string" && names !== search.reference) return;
    const ids = names === undefined
      ? [file.header.idOf(search.reference)]
      : file.header.references.keys();
    const options = { ...this.#shared.options, numbered, byPosition: true, signal: search.signal };
    for (const id of ids) {
      if (id === undefined || references?.has(id) === false) continue;
      for await (const batch of file.query(id, search.start, search.end, options)) {
        for (let i = 0; i < batch.count; i++) {
          if (!isMapped(batch.rows, i * ROW) || batch.rows[i * ROW + SPAN] === 0) continue;
          cover.setRow(batch, i * ROW, search.spliced);
          if (!numbered) visit(cover);
          else {
            for (cover.index of numbering.indicesOf(batch.numbers[i])) {
              if (names === undefined || this.#nameAt(cover.index) === search.reference) {
                visit(cover);
              }
            }
          }
        }
      }
    }
  }

  async used(): Promise<string[]> {
    const file = this.#file, { references, names } = this.#view;
    if (names !== undefined) return this.count > 0 ? [...new Set([names].flat())] : [];
    if (!references) return [...(await this.stats()).keys()];
    const counts = await file.counts();
    return [...references].filter((id) => counts[id] > 0).map((id) =>
      file.header.references[id].name
    );
  }

  async stats(): Promise<Map<string, ReferenceStats>> {
    if (this.#stats) return this.#stats;
    const file = this.#file,
      { references, names } = this.#view,
      stats = new Map<string, ReferenceStats>();
    if (references && names === undefined) {
      const all = await file.stats();
      for (const id of references) {
        if (all[id].count > 0) stats.set(file.header.references[id].name, all[id]);
      }
    } else {
      for (let first = 0; first < this.count; first += STATS_BATCH) {
        const length = Math.min(STATS_BATCH, this.count - first);
        countReads(stats, await this.rows(Array.from({ length }, (_, i) => first + i)));
      }
    }
    return this.#stats = stats;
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
    return new FileBacking(Object.assign(this.#shared, { file: this.#file }), view, this.#resource);
  }

  #nameAt(index: number): string {
    const names = this.#view.names!;
    return typeof names === "string" ? names : names[index];
  }
}
