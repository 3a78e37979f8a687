import { damagedIndex, staleIndex } from "../core/errors.ts";
import { type ByteSource, LocalFile } from "../core/files.ts";
import type { TaskOptions } from "../core/options.ts";
import type { BamIndex } from "../formats/bam/bam_index.ts";
import { Batch } from "../formats/bam/batch.ts";
import type { VirtualOffset } from "../formats/bam/bins.ts";
import type { BlockCache } from "../formats/bam/block_cache.ts";
import { type BlockFile, BlockReader } from "../formats/bam/block_reader.ts";
import type { AlignmentHeader } from "../formats/bam/header.ts";
import { END, REFERENCE, START } from "../kernels/bam.ts";
import type { AlignmentIndexOptions } from "./index/bam_sidecars.ts";
import type { Ranks } from "./index/ranks.ts";
import type { Visited } from "./index/visited.ts";
import {
  extendRuns,
  type IndexedAlignments,
  type QueryOptions,
  type ReferenceStats,
  type Run,
} from "./indexed_alignments.ts";

/** Up to this many records are read through, rather than looked up, to reach a wanted one. */
const NEARBY = 256;

/** What is known of a BAM file. All who open it share this, for as long as it does not change. */
export interface ParsedBam {
  header: AlignmentHeader;
  /** The place of the first record. */
  start: VirtualOffset;
  index: BamIndex;
  cache: BlockCache;
  visited: Visited;
}

export function misfit(path: string, index: BamIndex, reason: string): Error {
  return staleIndex(path, `${index.path} does not fit: ${reason}`);
}

/** A sorted BAM file, read through its BAI or CSI. Closing it closes its source. */
export class BamFile implements IndexedAlignments {
  readonly path: string;
  readonly indexPath: string;
  readonly header: AlignmentHeader;
  readonly index: BamIndex;
  readonly #file: BlockFile;
  readonly #parsed: ParsedBam;
  readonly #location: string;
  readonly #options: AlignmentIndexOptions;
  #ranks?: Promise<Ranks>;

  constructor(
    source: ByteSource,
    parsed: ParsedBam,
    location: string,
    options: AlignmentIndexOptions,
  ) {
    this.path = source.path;
    this.indexPath = parsed.index.path;
    this.header = parsed.header;
    this.index = parsed.index;
    const misplaced = (at: number) => this.#stale(`it points at byte ${at}, where no block is`);
    this.#file = { source, cache: parsed.cache, misplaced };
    this.#parsed = parsed;
    this.#location = location;
    this.#options = options;
  }

  async *query(
    reference: number,
    start: number,
    end: number,
    options: QueryOptions,
  ): AsyncGenerator<Batch> {
    const ranks = options.numbered ? await this.#getRanks() : undefined, { visited } = this.#parsed;
    using batch = this.#acquire();
    let isPast = false, unseen = 0, reach = 0;
    const overlaps = (row: number, number: number) => {
      const { rows } = batch;
      if (rows[row + REFERENCE] !== reference) {
        reach = Infinity;
        // Only on the way from a rank to the chunk can there be records of other references.
        if (ranks && rows[row + REFERENCE] < reference) return false;
        throw this.#stale("it leads to a record of another reference");
      }
      if (rows[row + END] > reach) reach = rows[row + END];
      isPast ||= rows[row + START] >= end;
      return !isPast && rows[row + END] > start && number >= unseen;
    };
    for (const [from, to] of this.index.chunks(reference, start, end)) {
      const rank = await ranks?.atOffset(from);
      if (ranks) unseen = batch.nextNumber;
      let passed = visited.before(rank?.offset ?? from, start), number = rank?.number ?? 0;
      reading: while (passed.next < to) {
        let at = passed.next;
        number += passed.count;
        batch.restart(number);
        const reader = new BlockReader(this.#file, batch, at, to);
        for await (const _ of reader.read(options)) {
          // A block has fewer records than a batch has rows.
          if (!batch.next()) continue;
          const { count } = batch, next = reader.position!;
          reach = 0;
          batch.keep(overlaps);
          visited.note(at, { count, reach, next });
          if (batch.count > 0) yield batch;
          if (isPast) return;
          number += count;
          at = next;
          passed = visited.before(at, start);
          if (passed.count > 0) continue reading;
        }
        // A bad record that follows good ones is reported only by the next call.
        batch.next();
        batch.checkComplete();
        break;
      }
    }
  }

  all(options: TaskOptions): AsyncGenerator<Batch> {
    return this.from(this.#parsed.start, options);
  }

  unplaced(options: TaskOptions): AsyncGenerator<Batch> {
    return this.from(this.index.extent?.[1] ?? this.#parsed.start, options);
  }

  /** The records from a place to the end of the file. */
  async *from(place: VirtualOffset, options: TaskOptions, number = 0): AsyncGenerator<Batch> {
    using batch = this.#acquire();
    batch.restart(number);
    for await (const _ of new BlockReader(this.#file, batch, place).read(options)) {
      while (batch.next()) yield batch;
    }
    batch.checkComplete();
  }

  async counts(): Promise<readonly number[]> {
    return this.index.counts ?? (await this.stats()).map(({ count }) => count);
  }

  async stats(): Promise<ReferenceStats[]> {
    const { stats, source } = await this.#getRanks();
    if (stats.length === this.header.count) return stats;
    throw damagedIndex(source.path, "it has another number of references than its BAM file");
  }

  async runsOn(references?: readonly number[]): Promise<Run[]> {
    const wanted = references && new Set(references), runs: Run[] = [];
    let first = 0;
    (await this.counts()).forEach((count, reference) => {
      if (!wanted || wanted.has(reference)) extendRuns(runs, first, count);
      first += count;
    });
    return runs;
  }

  async lines(numbers: readonly number[]): Promise<string[]> {
    if (numbers.length === 0) return [];
    const ranks = await this.#getRanks(), wanted = Float64Array.from(new Set(numbers)).sort();
    const found = new Map<number, string>();
    let next = 0;
    const isNext = (_row: number, number: number) => {
      if (number !== wanted[next]) return false;
      next++;
      return true;
    };
    while (next < wanted.length) {
      const { offset, number } = await ranks.atNumber(wanted[next]), first = next;
      for await (const batch of this.from(offset, {}, number)) {
        batch.keep(isNext);
        batch.lines().forEach((line, i) => found.set(batch.numbers[i], line));
        if (next > first && !(wanted[next] < batch.nextNumber + NEARBY)) break;
      }
      if (next === first) throw this.#stale("it counts more records than there are");
    }
    return numbers.map((number) => found.get(number)!);
  }

  linesIn(batch: Batch): Promise<string[]> {
    return Promise.resolve(batch.lines());
  }

  /** Names have no index, so this reads the file through. */
  async find(names: readonly string[]): Promise<number[][]> {
    const found = new Map(names.map((name) => [name, [] as number[]]));
    for await (const batch of this.all({})) {
      for (let i = 0; i < batch.count; i++) found.get(batch.name(i))?.push(batch.numbers[i]);
    }
    return names.map((name) => found.get(name)!);
  }

  /** Reads the file through, checks that the index leads to every record, and counts them. */
  async verify(options: TaskOptions): Promise<number> {
    const { countIndexed } = await import("./index/scan_bam.ts");
    const records = await countIndexed(this.#file.source, this.index, options);
    if (records !== undefined) return records;
    throw this.#stale("it does not lead to every record");
  }

  async close(): Promise<void> {
    await this.#ranks?.then(({ source }) => source.close(), () => {});
    this.#file.source.close();
  }

  #getRanks(): Promise<Ranks> {
    // Ranks may be wanted long after the opening call, whose signal and progress are over by then.
    const lasting = () => ({ ...this.#options, signal: undefined, onProgress: undefined });
    return this.#ranks ??= import("./index/open_ranks.ts")
      .then(({ openRanks }) => openRanks(this.#file.source, this.#location, this.index, lasting()))
      .catch((error) => {
        this.#ranks = undefined;
        throw error;
      });
  }

  #acquire(): Batch {
    const { source } = this.#file;
    if (source instanceof LocalFile && source.hasChanged()) {
      throw this.#stale("the file has changed since it was opened");
    }
    return Batch.acquire((cause) => this.#stale(`it leads to a bad record: ${cause}`), this.header);
  }

  #stale(reason: string): Error {
    return misfit(this.path, this.index, reason);
  }
}
