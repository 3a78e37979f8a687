import { INSPECT, showHandle } from "../core/handles.ts";
import { requestsFor } from "../core/http_options.ts";
import { LOCATION, locationOf, nameOf, toLocation, withSuffix } from "../core/locations.ts";
import {
  checkOptions,
  checkValue,
  HTTP_RULE,
  listOf,
  oneOf,
  type Rule,
  TASK_RULES,
  type TaskOptions,
  toStrings,
} from "../core/options.ts";
import { mayRead } from "../core/permissions.ts";
import { openIfPresent, type RemoteOptions } from "../io/locations.ts";
import { CHECKPOINT_SPACING, type CheckpointOptions } from "../io/seekable.ts";
import { namesSequence } from "../region.ts";
import { checkNoMore } from "./arguments.ts";
import type { FaPaths } from "./index_files.ts";
import type { IndexedFasta } from "./indexed_fasta.ts";
import type { FaSequence, Regions, StyleName } from "./sequences.ts";
import type { WriteFastaOptions } from "./write_fasta.ts";

/** Options of {@link FaFile}. */
export interface FaFileOptions extends RemoteOptions {
  /** The `.fai`. Default: the file's path with `.fai` added. */
  index?: string | URL;
  /** A compressed file's table. Default: the file's path with `.gzi` added, or for ordinary gzip `.gzx`. */
  gzindex?: string | URL;
  /** Receives the warnings of calls that have no `onWarning` of their own. */
  onWarning?: TaskOptions["onWarning"];
}

/** Options of {@link FaFile.scanFa}. */
export interface ScanFaOptions {
  /** `RNA` turns T into U. Default: `DNA`. */
  as?: "DNA" | "RNA" | "AA";
}

export const SCAN_FA_RULES: Record<keyof ScanFaOptions, Rule> = { as: oneOf("dna", "rna", "aa") };

/** Loaded with the first index, so that queries need not wait for it and other scripts never do. */
let queries: typeof import("./sequences.ts");

/**
 * A FASTA or FASTQ file with a `.fai` index: plain, BGZF or ordinary gzip, local or on a web server.
 * Positions are 1-based and inclusive. A query on a closed file opens it for that call.
 *
 * @throws {NotAStoreError} From a query, if the file has no index.
 * @throws {StaleIndexError} From a query, if the file no longer fits its index.
 * @throws {NotFoundError} For a region of an unknown sequence.
 * @throws {ArgumentError} For a malformed region, or one that does not fit its sequence.
 * @throws {FormatError} From `indexFa`, for a file that a `.fai` cannot describe.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { FaFile } from "@flatdex/flatdex";
 *
 * await using file = new FaFile("testdata/proteins.fa");
 * await file.indexFa();
 * assert.equal((await file.scanFa("GLB2:1-4", { as: "AA" }))[0].sequence, "MVLS");
 * ```
 */
export class FaFile {
  /** The FASTA file's path or URL. */
  readonly path: string;
  /** That of its `.fai`. */
  readonly index: string;
  readonly #paths: FaPaths;
  readonly #options: FaFileOptions;
  #opened?: IndexedFasta;

  /** Refers to a file without touching it. */
  constructor(path: string | URL, options: FaFileOptions = {}) {
    this.path = toLocation("path", path);
    checkOptions(options, {
      index: LOCATION,
      gzindex: LOCATION,
      http: HTTP_RULE,
      onWarning: "function",
    });
    this.index = locationOf(options.index) ?? withSuffix(this.path, ".fai");
    const table = locationOf(options.gzindex);
    this.#paths = {
      path: this.path,
      index: this.index,
      gzi: table ?? withSuffix(this.path, ".gzi"),
      gzx: table ?? withSuffix(this.path, ".gzx"),
    };
    this.#options = { ...options };
  }

  /** Makes a `FaFile` and opens it. `signal` stops the opening. */
  static async open(
    path: string | URL,
    options: FaFileOptions & { signal?: AbortSignal } = {},
  ): Promise<FaFile> {
    checkValue("Options", options, ["an object", (value) => typeof value === "object" && !!value]);
    const { signal, ...others } = options;
    return await new FaFile(path, others).open({ signal });
  }

  /** Whether the index is loaded between calls. */
  get isOpen(): boolean {
    return this.#opened !== undefined;
  }

  /** Loads the index, which must exist, afresh, and keeps it until `close`. */
  async open(options: { signal?: AbortSignal } = {}): Promise<this> {
    checkOptions(options, { signal: TASK_RULES.signal });
    const opened = await this.#load(options.signal);
    this.#opened?.[Symbol.dispose]();
    this.#opened = opened;
    return this;
  }

  /** Lets go of the file, once the calls under way have finished. It can be opened again. */
  close(): Promise<void> {
    this.#opened?.[Symbol.dispose]();
    this.#opened = undefined;
    return Promise.resolve();
  }

  /** Closes the file at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** The path of the `.gzi`, or of ordinary gzip's `.gzx`, or null if there is no such file. */
  async gzindex(): Promise<string | null> {
    const { gzi, gzx } = this.#paths;
    for (const location of gzx !== gzi && mayRead(gzx) ? [gzi, gzx] : [gzi]) {
      const found = await openIfPresent(location, this.#options.http);
      found?.close();
      if (found) return location;
    }
    return null;
  }

  /** A short description. */
  show(): string {
    const [path, index, gzindex] = [this.path, this.index, this.#paths.gzi].map(nameOf);
    return `FaFile\npath: ${path}\nindex: ${index}\ngzindex: ${gzindex}\nisOpen: ${this.isOpen}`;
  }

  /** What `console.log` shows. */
  [INSPECT](): string {
    const { path, index, isOpen } = this, records = this.#opened?.records.size;
    return showHandle("FaFile", { path: nameOf(path), index: nameOf(index), isOpen, records });
  }

  /**
   * Writes the `.fai`, and the `.gzi` of a BGZF file, as `samtools faidx` does. Ordinary gzip gets a
   * `.gzx` of checkpoints.
   */
  async indexFa(options: CheckpointOptions = {}): Promise<this> {
    checkOptions(options, { checkpointSpacing: CHECKPOINT_SPACING, ...TASK_RULES });
    const { buildFai } = await import("./build_fai.ts");
    const { onWarning = this.#options.onWarning } = options;
    await buildFai(this.#paths, { ...options, onWarning });
    return this.isOpen ? await this.open() : this;
  }

  /** The number of records. */
  async countFa(): Promise<number> {
    checkNoMore("countFa", arguments, 0);
    using fasta = await this.#hold();
    return fasta.records.size;
  }

  /** Each record's name and length, in file order. */
  async seqinfo(): Promise<{ name: string; length: number }[]> {
    checkNoMore("seqinfo", arguments, 0);
    using fasta = await this.#hold();
    await fasta.checkNames();
    return Array.from(fasta.records.values(), ({ name, length }) => ({ name, length }));
  }

  /** Each record as a region. */
  async scanFaIndex(): Promise<{ name: string; start: number; end: number }[]> {
    checkNoMore("scanFaIndex", arguments, 0);
    return (await this.seqinfo()).map(({ name, length }) => ({ name, start: 1, end: length }));
  }

  /** Those of these regions whose sequence the file lacks. It suits the option of `readList`. */
  async unknownAmong(regions: string | Iterable<string>): Promise<string[]> {
    checkNoMore("unknownAmong", arguments, 1);
    const texts = toStrings("regions", regions);
    using fasta = await this.#hold();
    const unknown = texts.filter((text) => !namesSequence(text, fasta.records));
    if (unknown.length > 0) await fasta.checkNames();
    return unknown;
  }

  /** The residues of each region in the order asked, whatever its strand; by default, of every record. */
  // deno-lint-ignore require-await -- a mistake is a rejection, as in every other call
  async scanFa(regions?: Regions, options?: ScanFaOptions): Promise<FaSequence[]> {
    checkNoMore("scanFa", arguments, 2);
    if (options !== undefined) checkOptions(options, SCAN_FA_RULES);
    return this.#sequences(regions, options?.as?.toUpperCase() === "RNA" ? "rna" : "dna");
  }

  /** Like `scanFa`, but a region on the `-` strand is reverse-complemented. */
  // deno-lint-ignore require-await
  async getSeq(regions?: Regions): Promise<FaSequence[]> {
    checkNoMore("getSeq", arguments, 1);
    return this.#sequences(regions, "stranded");
  }

  /**
   * Gives regions as the text of `samtools faidx`, with the file's own case, in bounded memory.
   * The bytes that `write` gets are overwritten once it has returned, or its promise has settled.
   */
  async writeFasta(
    regions: Regions,
    write: (bytes: Uint8Array) => unknown,
    options: WriteFastaOptions = {},
  ): Promise<void> {
    const { WRITE_FASTA_RULES, writeFasta } = await import("./write_fasta.ts");
    checkValue("write", write, "function");
    checkOptions(options, WRITE_FASTA_RULES);
    using fasta = await this.#hold(options.signal);
    await writeFasta(fasta, listOf(regions), write, options);
  }

  async #load(signal?: AbortSignal): Promise<IndexedFasta> {
    signal?.throwIfAborted();
    queries ??= await import("./sequences.ts");
    const { IndexedFasta } = await import("./indexed_fasta.ts");
    using requests = requestsFor({ http: this.#options.http, signal });
    return await IndexedFasta.open(this.#paths, { ...this.#options, http: requests.http });
  }

  async #hold(signal?: AbortSignal): Promise<IndexedFasta> {
    this.#opened?.checkUnchanged();
    return this.#opened?.retain() ?? await this.#load(signal);
  }

  #sequences(
    regions: Regions | undefined,
    style: StyleName,
  ): FaSequence[] | Promise<FaSequence[]> {
    if (!this.#opened) return this.#sequencesOfClosed(regions, style);
    this.#opened.checkUnchanged();
    return queries.sequencesOf(this.#opened, regions, style);
  }

  async #sequencesOfClosed(
    regions: Regions | undefined,
    style: StyleName,
  ): Promise<FaSequence[]> {
    using fasta = await this.#load();
    return await queries.sequencesOf(fasta, regions, style);
  }
}
