import { damagedIndex, FormatError, NotAStoreError, staleIndex } from "../core/errors.ts";
import { type ByteSource, LocalFile } from "../core/files.ts";
import { isUrl } from "../core/locations.ts";
import type { TaskOptions } from "../core/options.ts";
import type { BamIndex } from "../formats/bam/bam_index.ts";
import { Batch } from "../formats/bam/batch.ts";
import { blockOf, type VirtualOffset } from "../formats/bam/bins.ts";
import { checkEnd, readBlocks } from "../formats/bam/block_reader.ts";
import { type AlignmentHeader, badHeader } from "../formats/bam/header.ts";
import { missingEndBlock } from "../io/compress/bgzf_block.ts";
import { END, REFERENCE, ROW, START } from "../kernels/bam.ts";
import {
  type AlignmentIndexOptions,
  findIndex,
  type FoundIndex,
  indexBam,
  openRanks,
  stemOf,
} from "./index/bam_sidecars.ts";
import type { Ranks } from "./index/ranks.ts";
import { countIndexed, notBlocked } from "./index/scan_bam.ts";
import {
  extendRuns,
  type IndexedAlignments,
  type QueryOptions,
  type ReferenceStats,
  type Run,
} from "./indexed_alignments.ts";
import { takeHeader } from "./stream.ts";

/** Up to this many records are read through, rather than looked up, to reach a wanted one. */
const NEARBY = 256;

/** Every record is tried against the index when the file is tiny, or small and newer than that. */
const ALWAYS_CHECKED = 256 << 10;
const CHECKED_IF_NEWER = 16 << 20;

/** A sorted BAM file, read through its BAI or CSI. */
export class BamFile implements IndexedAlignments {
  readonly path: string;
  readonly indexPath: string;
  header!: AlignmentHeader;
  readonly index: BamIndex;
  readonly #file: ByteSource;
  readonly #openRanks: () => Promise<Ranks>;
  #ranks?: Promise<Ranks>;

  private constructor(file: ByteSource, index: BamIndex, openRanks: () => Promise<Ranks>) {
    this.path = file.path;
    this.indexPath = index.path;
    this.#file = file;
    this.index = index;
    this.#openRanks = openRanks;
  }

  /** Builds the index of a local file that has none. Closing the result closes `file`. */
  static async open(
    file: ByteSource,
    location: string,
    options: AlignmentIndexOptions,
    mayBuild = true,
  ): Promise<BamFile> {
    const { indexDir, http: _, ...task } = options, stem = stemOf(location, indexDir);
    let found = await findIndex(stem, options);
    if (!found && isUrl(location) && stem !== location) found = await findIndex(location, options);
    if (!found && mayBuild && !isUrl(location) && !isUrl(stem)) {
      await indexBam(location, { indexDir, ...task });
      found = await findIndex(stem, options);
    }
    if (!found) {
      const message = `${file.path} has no .bai or .csi. Build one with "flatdex index"`;
      throw new NotAStoreError(message, { path: file.path });
    }
    // Ranks may be wanted long after this call, whose signal and progress are over by then.
    const lasting = { ...options, signal: undefined, onProgress: undefined };
    const identity = { size: file.size, indexCrc32: found.crc32 };
    const bam = new BamFile(file, found.index, () => openRanks(file, stem, identity, lasting));
    await bam.#checkIndex(found, task);
    return bam;
  }

  async *query(
    reference: number,
    start: number,
    end: number,
    options: QueryOptions,
  ): AsyncGenerator<Batch> {
    const ranks = options.numbered ? await this.#getRanks() : undefined;
    using batch = this.#acquire();
    let isPast = false, unseen = 0;
    const overlaps = (row: number, number: number) => {
      const { rows } = batch;
      if (rows[row + REFERENCE] !== reference) {
        // Only on the way from a rank to the chunk can there be records of other references.
        if (ranks && rows[row + REFERENCE] < reference) return false;
        throw this.#stale("it leads to a record of another reference");
      }
      isPast ||= rows[row + START] >= end;
      return !isPast && rows[row + END] > start && number >= unseen;
    };
    for (const [from, to] of this.index.chunks(reference, start, end)) {
      const rank = await ranks?.atOffset(from);
      if (ranks) unseen = batch.nextNumber;
      for await (const _ of this.#records(batch, rank?.offset ?? from, to, options, rank?.number)) {
        batch.keep(overlaps);
        if (batch.count > 0) yield batch;
        if (isPast) return;
      }
    }
  }

  async *all(options: TaskOptions): AsyncGenerator<Batch> {
    using batch = this.#acquire();
    yield* this.#records(batch, undefined, undefined, options);
  }

  async *unplaced(options: TaskOptions): AsyncGenerator<Batch> {
    using batch = this.#acquire();
    yield* this.#records(batch, this.index.extent?.[1], undefined, options);
  }

  async counts(): Promise<number[]> {
    return this.index.counts ?? (await this.stats()).map(({ count }) => count);
  }

  async stats(): Promise<ReferenceStats[]> {
    const { stats, source } = await this.#getRanks();
    if (stats.length === this.header.references.length) return stats;
    throw damagedIndex(source.path, "it has another number of references than its BAM file");
  }

  async runsOn(references?: readonly number[]): Promise<Run[]> {
    const wanted = references && new Set(references), runs: Run[] = [];
    let first = 0;
    for (const [reference, count] of (await this.counts()).entries()) {
      if (!wanted || wanted.has(reference)) extendRuns(runs, first, count);
      first += count;
    }
    return runs;
  }

  async lines(numbers: readonly number[]): Promise<string[]> {
    if (numbers.length === 0) return [];
    const ranks = await this.#getRanks(), wanted = Float64Array.from(new Set(numbers)).sort();
    const found = new Map<number, string>();
    using batch = this.#acquire();
    for (let next = 0; next < wanted.length;) {
      const { offset, number } = await ranks.atNumber(wanted[next]), first = next;
      for await (const _ of this.#records(batch, offset, undefined, {}, number)) {
        batch.keep((_, number) => number === wanted[next] && ++next > 0);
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
    using batch = this.#acquire();
    for await (const _ of this.#records(batch, undefined, undefined, {})) {
      for (let i = 0; i < batch.count; i++) found.get(batch.name(i))?.push(batch.numbers[i]);
    }
    return names.map((name) => found.get(name)!);
  }

  /** Reads the file through, checks that the index leads to every record, and counts them. */
  async verify(options: TaskOptions): Promise<number> {
    const records = await countIndexed(this.#file, this.index, options);
    if (records !== undefined) return records;
    throw this.#stale("it does not lead to every record");
  }

  async close(): Promise<void> {
    await this.#ranks?.then(({ source }) => source.close(), () => {});
    this.#file.close();
  }

  #getRanks(): Promise<Ranks> {
    return this.#ranks ??= this.#openRanks().catch((error) => {
      this.#ranks = undefined;
      throw error;
    });
  }

  #acquire(): Batch {
    if (this.#file instanceof LocalFile && this.#file.hasChanged()) {
      throw this.#stale("the file has changed since it was opened");
    }
    return Batch.acquire((cause) => this.#stale(`it leads to a bad record: ${cause}`), this.header);
  }

  /** The records between two places. Without `from` it starts at the header, and takes that. */
  async *#records(
    batch: Batch,
    from: VirtualOffset | undefined,
    to: VirtualOffset | undefined,
    options: TaskOptions,
    firstNumber = 0,
  ): AsyncGenerator<Batch> {
    const misplaced = (at: number) =>
      at === 0 ? notBlocked(this.path) : this.#stale(`it points at byte ${at}, where no block is`);
    let inHeader = from === undefined;
    batch.restart(firstNumber);
    for await (const _ of readBlocks(this.#file, batch, [from ?? 0n, to], misplaced, options)) {
      if (inHeader && takeHeader(batch, this.path)) {
        inHeader = false;
        this.header ??= batch.header;
      }
      while (!inHeader && batch.next()) yield batch;
    }
    if (inHeader) throw badHeader(this.path, "the data end within it, so the file is truncated");
    batch.checkComplete();
  }

  /** An index has nothing that ties it to its file, so its two ends are tried against the data. */
  async #checkIndex({ mtime }: FoundIndex, options: TaskOptions): Promise<void> {
    const { path, size, stamp } = this.#file, { extent, referenceCount } = this.index;
    const hasEnd = await checkEnd(this.#file);
    if (extent && blockOf(extent[1]) > size) {
      if (hasEnd) throw this.#stale("it points past the end of the file");
      const message = `Cannot read ${path}: it is truncated, and ends before its index does`;
      throw new FormatError(message, { path, offset: size });
    }
    using batch = this.#acquire();
    const firstAt = async (from?: VirtualOffset) => {
      for await (const _ of this.#records(batch, from, undefined, options)) {
        return { isPlaced: batch.rows[REFERENCE] >= 0, key: `${batch.rows.subarray(1, ROW - 3)}` };
      }
    };
    const first = await firstAt(), { length } = this.header.references;
    if (length !== referenceCount) {
      throw this.#stale(`it has ${referenceCount} references, and the file ${length}`);
    }
    const fits = extent
      ? first?.isPlaced && first.key === (await firstAt(extent[0]))?.key &&
        !(await firstAt(extent[1]))?.isPlaced
      : !first?.isPlaced;
    if (!fits) throw this.#stale("its first or last record is not the file's");
    if (!hasEnd) options.onWarning?.(missingEndBlock(path));
    const isNewer = stamp && mtime !== undefined && mtime < stamp.mtime;
    if (stamp && size <= (isNewer ? CHECKED_IF_NEWER : ALWAYS_CHECKED)) {
      await this.verify({ signal: options.signal, threads: options.threads });
    } else if (isNewer) {
      const message = `${this.index.path} is older than ${path}; if that has changed, ` +
        'build it again with "flatdex index"';
      options.onWarning?.({ code: "old-index", message, path });
    }
  }

  #stale(reason: string): Error {
    return staleIndex(this.path, `${this.index.path} does not fit: ${reason}`);
  }
}
