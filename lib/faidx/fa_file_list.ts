import { ArgumentError } from "../core/errors.ts";
import { INSPECT, showHandle } from "../core/handles.ts";
import { nameOf } from "../core/locations.ts";
import { checkOptions, HTTP_RULE, listOf, oneOf } from "../core/options.ts";
import type { CheckpointOptions } from "../io/seekable.ts";
import { checkNoMore } from "./arguments.ts";
import { FaFile, type FaFileOptions, SCAN_FA_RULES, type ScanFaOptions } from "./fa_file.ts";
import type { FaSequence, Regions } from "./sequences.ts";

/**
 * Several {@link FaFile}s. Each method gives one result for each file, in order.
 *
 * @throws {ArgumentError} If a call is not given one set of regions for each file.
 * @throws {FlatdexError} Whatever the same call on a {@link FaFile} throws.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { FaFileList } from "@flatdex/flatdex";
 *
 * await using files = await new FaFileList(["testdata/proteins.fa"]).indexFa();
 * const [[globin]] = await files.scanFa(["GLB2:1-4"], { as: "AA" });
 * assert.equal(globin.sequence, "MVLS");
 * ```
 */
export class FaFileList implements Iterable<FaFile> {
  /** The files. */
  readonly files: readonly FaFile[];

  /** Takes files or their paths. `options` are for the paths. */
  constructor(
    files: Iterable<string | URL | FaFile>,
    options: Omit<FaFileOptions, "index" | "gzindex"> = {},
  ) {
    checkOptions(options, { http: HTTP_RULE, onWarning: "function" });
    this.files = Array.from(
      listOf(files),
      (file) => file instanceof FaFile ? file : new FaFile(file, options),
    );
  }

  /** The number of files. */
  get length(): number {
    return this.files.length;
  }

  /** Each file's path. */
  get path(): string[] {
    return this.files.map((file) => file.path);
  }

  /** Each file's `.fai`. */
  get index(): string[] {
    return this.files.map((file) => file.index);
  }

  /** Whether each file is open. */
  get isOpen(): boolean[] {
    return this.files.map((file) => file.isOpen);
  }

  /** The files in order. */
  [Symbol.iterator](): Iterator<FaFile> {
    return this.files.values();
  }

  /** Opens every file; if one fails, those that were closed stay closed. */
  async open(options: { signal?: AbortSignal } = {}): Promise<this> {
    const closed = this.files.filter((file) => !file.isOpen);
    try {
      await this.#each((file) => file.open(options));
      return this;
    } catch (error) {
      for (const file of closed) await file.close();
      throw error;
    }
  }

  /** Closes every file. */
  async close(): Promise<void> {
    await this.#each((file) => file.close());
  }

  /** Closes the files at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Each file's `.gzi`, or null. */
  gzindex(): Promise<(string | null)[]> {
    return this.#each((file) => file.gzindex());
  }

  /** A short description. */
  show(): string {
    return [`FaFileList of length ${this.length}`, ...this.path.map(nameOf)].join("\n");
  }

  /** What `console.log` shows. */
  [INSPECT](): string {
    return showHandle("FaFileList", { path: this.path.map(nameOf), isOpen: this.isOpen });
  }

  /** Indexes every file. */
  async indexFa(options: CheckpointOptions = {}): Promise<this> {
    await this.#each((file) => file.indexFa(options));
    return this;
  }

  /** Each file's number of records. */
  async countFa(): Promise<number[]> {
    checkNoMore("countFa", arguments, 0);
    return await this.#each((file) => file.countFa());
  }

  /** Each file's record names and lengths. */
  async seqinfo(): Promise<{ name: string; length: number }[][]> {
    checkNoMore("seqinfo", arguments, 0);
    return await this.#each((file) => file.seqinfo());
  }

  /** Each file's records as regions. */
  scanFaIndex(options?: { as?: "list" }): Promise<{ name: string; start: number; end: number }[][]>;
  /** The records of all files as one list of regions. */
  scanFaIndex(options: { as: "joined" }): Promise<{ name: string; start: number; end: number }[]>;
  async scanFaIndex(
    options: { as?: "list" | "joined" } = {},
  ): Promise<
    { name: string; start: number; end: number }[][] | {
      name: string;
      start: number;
      end: number;
    }[]
  > {
    checkOptions(options, { as: oneOf("list", "joined") });
    const all = await this.#each((file) => file.scanFaIndex());
    return options.as?.toLowerCase() === "joined" ? all.flat() : all;
  }

  /** {@link FaFile.scanFa} with one set of regions for each file. */
  async scanFa(regions?: readonly Regions[], options: ScanFaOptions = {}): Promise<FaSequence[][]> {
    checkNoMore("scanFa", arguments, 2);
    checkOptions(options, SCAN_FA_RULES);
    this.#checkOneEach(regions);
    return await this.#each((file, i) => file.scanFa(regions?.[i], options));
  }

  /** {@link FaFile.getSeq} with one set of regions for each file. */
  async getSeq(regions?: readonly Regions[]): Promise<FaSequence[][]> {
    checkNoMore("getSeq", arguments, 1);
    this.#checkOneEach(regions);
    return await this.#each((file, i) => file.getSeq(regions?.[i]));
  }

  #checkOneEach(regions: readonly Regions[] | undefined): void {
    if (regions === undefined || (Array.isArray(regions) && regions.length === this.length)) return;
    throw new ArgumentError(`A list of ${this.length} files needs ${this.length} sets of regions`);
  }

  #each<T>(call: (file: FaFile, i: number) => Promise<T>): Promise<T[]> {
    return Array.fromAsync(this.files, call);
  }
}
