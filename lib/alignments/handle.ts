import { ArgumentError } from "../core/errors.ts";
import { LOCATION, locationOf } from "../core/locations.ts";
import { checkOptions, checkValue, listOf, type TaskOptions } from "../core/options.ts";
import type { Batch } from "../formats/bam/batch.ts";
import type { ReferenceLength } from "../formats/bam/header.ts";
import type { SamHeader } from "../formats/sam/header.ts";
import type { Region } from "../region.ts";
import { filtered } from "./filter.ts";
import type { AlignmentIndexOptions } from "./index/bam_sidecars.ts";
import type { IndexedAlignments } from "./indexed_alignments.ts";
import { INDEX_RULES, openAlignmentFile } from "./open_file.ts";
import { type AlignmentReadOptions, READ_RULES } from "./read_alignments.ts";
import { type AlignmentRecords, recordsFrom } from "./records.ts";
import type { AlignmentStream } from "./stream.ts";
import { regionIn, type Stretch, stretchOf } from "./stretch.ts";

/** samtools' regions for all records, and for those on no reference. */
const ALL = ".", UNPLACED = "*";

type Part = Stretch | typeof ALL | typeof UNPLACED;

/** What each handle that is still open reads from. */
const openFiles = new WeakMap<AlignmentFile, IndexedAlignments>();
const OPENING = Symbol();

/**
 * An open SAM or BAM file with its index, local or on a web server, for reading by region. BAM must
 * be sorted by position; SAM need not be.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { AlignmentFile } from "@flatdex/flatdex";
 *
 * await using file = await AlignmentFile.open("testdata/aligned.sam");
 * const records = await file.read("chr1:1-10", { requireFlags: 16 }).toArray();
 * assert.deepEqual(records.map(({ queryName }) => queryName), ["read3", "read23"]);
 * assert.equal(await file.read({ name: "chr2", start: 100 }).count(), 3);
 * ```
 */
export class AlignmentFile implements AsyncDisposable {
  /** The file's path, or its URL without any password or query. */
  readonly path: string;
  readonly #inputs: string[];
  readonly #task: TaskOptions;
  /** The passes under way, which closing ends. */
  readonly #passes = new Set<AsyncGenerator<Batch>>();

  private constructor(key: symbol, file: IndexedAlignments, inputs: string[], task: TaskOptions) {
    if (key !== OPENING) {
      throw new ArgumentError('Use "await AlignmentFile.open(path)", not "new AlignmentFile"');
    }
    this.path = file.path;
    this.#inputs = inputs;
    this.#task = task;
    openFiles.set(this, file);
  }

  /**
   * Opens SAM or BAM, by content. A local file that has no index gets one. `threads` and `onWarning`
   * also serve later reads.
   *
   * @throws {FormatError} If the file is neither, is damaged, or is BAM that is not sorted.
   * @throws {NotAStoreError} If a remote file has no index.
   * @throws {StaleIndexError} If the index is that of another BAM file.
   */
  static async open(
    file: string | URL,
    options: AlignmentIndexOptions = {},
  ): Promise<AlignmentFile> {
    checkValue("The file", file, LOCATION);
    checkOptions(options, INDEX_RULES);
    const location = locationOf(file), { threads, onWarning } = options;
    const opened = await openAlignmentFile(location, options);
    return new AlignmentFile(OPENING, opened, [location, opened.indexPath], { threads, onWarning });
  }

  /** The references' names and lengths, in the header's order. */
  get references(): readonly Readonly<ReferenceLength>[] {
    return indexedOf(this).header.references;
  }

  /** The header's text and sections. */
  get header(): SamHeader {
    return indexedOf(this).header.parse(this.path);
  }

  /**
   * Reads a region's text as `parseRegion` does, with this file's references.
   *
   * @throws {NotFoundError} If there is no such reference.
   * @throws {ArgumentError} If the range is malformed or reversed.
   */
  parseRegion(text: string): Region {
    checkValue("A region", text, "string");
    return regionIn(text, indexedOf(this).header);
  }

  /**
   * The records that overlap each region in turn, in file order and on either strand. As in
   * samtools, `"*"` stands for those on no reference, and `"."`, the default, for all.
   *
   * @throws {NotFoundError} If a region names no reference of the file.
   * @throws {ArgumentError} For a malformed region, or an unknown or wrong option.
   * @throws {StaleIndexError} While reading, if the file has changed since it was opened.
   */
  read(
    regions: string | Region | Iterable<string | Region> = ALL,
    options: AlignmentReadOptions = {},
  ): AlignmentRecords {
    checkOptions(options, READ_RULES);
    const { header } = indexedOf(this), task = { ...this.#task, ...options };
    const parts = Array.from(listOf(regions), (region): Part => {
      const isSpecial = (region === ALL || region === UNPLACED) && !header.has(region);
      return isSpecial ? region : stretchOf(region, header);
    });
    return recordsFrom({
      path: this.path,
      inputs: this.#inputs,
      task,
      open: () => Promise.resolve(this.#begin(parts, task)),
      header: () => Promise.resolve(header),
    }, options.tags ?? true);
  }

  /** Frees the files, also under unfinished iterators, which then throw. */
  async close(): Promise<void> {
    const file = openFiles.get(this);
    openFiles.delete(this);
    for (const pass of this.#passes) await pass.return(undefined);
    await file?.close();
  }

  /** Closes the file at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #begin(parts: Part[], options: AlignmentReadOptions): AlignmentStream {
    const file = indexedOf(this), pass = batchesIn(file, parts, options);
    this.#passes.add(pass);
    return {
      path: this.path,
      header: file.header,
      batches: filtered(whileOpen(this, pass), options),
      [Symbol.asyncDispose]: async () => {
        this.#passes.delete(pass);
        await pass.return(undefined);
      },
    };
  }
}

export function indexedOf(file: AlignmentFile): IndexedAlignments {
  const indexed = openFiles.get(file);
  if (indexed) return indexed;
  throw new ArgumentError(`Cannot read ${file.path}: it is closed`, { path: file.path });
}

/** A pass that closing has ended must not look complete. */
async function* whileOpen(file: AlignmentFile, pass: AsyncIterable<Batch>): AsyncGenerator<Batch> {
  yield* pass;
  indexedOf(file);
}

async function* batchesIn(
  file: IndexedAlignments,
  parts: Part[],
  task: TaskOptions,
): AsyncGenerator<Batch> {
  for (const part of parts) {
    if (part === ALL) yield* file.all(task);
    else if (part === UNPLACED) yield* file.unplaced(task);
    else if (part.start < part.end) yield* file.query(part.reference, part.start, part.end, task);
  }
}
