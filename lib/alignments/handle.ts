import { ArgumentError } from "../core/errors.ts";
import { checkOpened, INSPECT, showHandle } from "../core/handles.ts";
import { LOCATION, locationOf } from "../core/locations.ts";
import {
  checkOptions,
  checkValue,
  listOf,
  type TaskOptions,
  untilAborted,
} from "../core/options.ts";
import type { Batch } from "../formats/bam/batch.ts";
import type { ReferenceLength } from "../formats/bam/header.ts";
import type { SamHeader } from "../formats/sam/header.ts";
import type { Region } from "../region.ts";
import type { AlignmentIndexOptions } from "./index/bam_sidecars.ts";
import type { IndexedAlignments } from "./indexed_alignments.ts";
import { INDEX_RULES, openAlignmentFile } from "./open_file.ts";
import { ALL, batchesIn, batchesOnce, type Part, partOf } from "./parts.ts";
import { type AlignmentReadOptions, READ_RULES, selected } from "./read_alignments.ts";
import { type AlignmentRecords, recordsFrom } from "./records.ts";
import type { AlignmentStream } from "./stream.ts";
import { regionIn } from "./stretch.ts";

/** Options of {@link AlignmentFile.read}. */
export interface AlignmentQueryOptions extends AlignmentReadOptions {
  /**
   * Joins the regions and takes them in order of position, so that each record comes once, as with
   * `samtools view -M`. Only their parts within `overlapping` are then read. Default: false.
   */
  merge?: boolean;
}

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

  #references?: ReferenceLength[];
  #header?: SamHeader;

  private constructor(key: symbol, file: IndexedAlignments, inputs: string[], task: TaskOptions) {
    checkOpened(key === OPENING, "AlignmentFile");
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
    return this.#references ??= indexedOf(this).header.references.map((one) => ({ ...one }));
  }

  /** The header's text and sections. */
  get header(): SamHeader {
    return this.#header ??= indexedOf(this).header.parse(this.path);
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
    options: AlignmentQueryOptions = {},
  ): AlignmentRecords {
    checkOptions(options, { ...READ_RULES, merge: "boolean" });
    const { header } = indexedOf(this), task = { ...this.#task, ...options };
    const parts = Array.from(listOf(regions), (region) => partOf(region, header));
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

  /** What `console.log` shows. */
  [INSPECT](): string {
    const file = openFiles.get(this), { path } = this;
    const state = file
      ? { index: file.indexPath, references: file.header.count }
      : { closed: true };
    return showHandle("AlignmentFile", { path, ...state });
  }

  #begin(parts: Part[], options: AlignmentQueryOptions): AlignmentStream {
    const file = indexedOf(this), { path, header } = file;
    const pass = options.merge
      ? batchesOnce(file, parts, options)
      : batchesIn(file, parts, options);
    this.#passes.add(pass);
    const left = options.merge ? { ...options, overlapping: undefined } : options;
    return {
      path,
      header,
      batches: selected({ path, header, batches: whileOpen(this, pass, options.signal) }, left),
      [Symbol.asyncDispose]: async () => {
        this.#passes.delete(pass);
        // After an abort, the pass may still be waiting for a server.
        const ended = pass.return(undefined);
        if (!options.signal?.aborted) await ended;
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
async function* whileOpen(
  file: AlignmentFile,
  pass: AsyncGenerator<Batch>,
  signal?: AbortSignal,
): AsyncGenerator<Batch> {
  for (let next; !(next = await untilAborted(pass.next(), signal)).done;) yield next.value;
  indexedOf(file);
}
