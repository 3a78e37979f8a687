import { decodeText } from "../core/bytes.ts";
import { NotFoundError } from "../core/errors.ts";
import {
  checkOptions,
  checkValue,
  listOf,
  oneOf,
  PATH,
  TASK_RULES,
  type TaskOptions,
  toStrings,
} from "../core/options.ts";
import { MAX_TEXT_LENGTH } from "../formats/parse_entry.ts";
import { HTTP_RULE } from "../io/http_request.ts";
import { nameOf, withSuffix } from "../core/locations.ts";
import { openIfPresent, type RemoteOptions } from "../io/locations.ts";
import { letterTable } from "../kernels/residues.ts";
import { badRegion, namesSequence, rangeFault, type Region } from "../region.ts";
import type { FaPaths } from "./build_fai.ts";
import { IndexedFasta } from "./indexed_fasta.ts";
import { readSlices, type Slice, takeTurn } from "./slicer.ts";
import {
  COMPLEMENTS,
  labelOf,
  locate,
  WRITE_FASTA_RULES,
  writeFasta,
  type WriteFastaOptions,
} from "./write_fasta.ts";

/** Options of {@link FaFile}. */
export interface FaFileOptions extends RemoteOptions {
  /** The `.fai`. Default: the file's path with `.fai` added. */
  index?: string;
  /** The `.gzi` of a BGZF file. Default: the file's path with `.gzi` added. */
  gzindex?: string;
  /** Receives the warnings of calls that have no `onWarning` of their own. */
  onWarning?: TaskOptions["onWarning"];
}

/** Options of {@link FaFile.scanFa}. */
export interface ScanFaOptions {
  /** `RNA` turns T into U. Default: `DNA`. */
  as?: "DNA" | "RNA" | "AA";
}

/** The residues of one region. */
export interface FaSequence {
  /** The name of the record that it is from. */
  name: string;
  /** In upper case. */
  sequence: string;
}

/** One region or several, as objects or as text such as `chr1:1,000-2,000`. */
export type Regions = string | Region | Iterable<string | Region>;

/**
 * A FASTA file with a `.fai` index, plain or BGZF, local or on a web server.
 * Positions are 1-based and inclusive. A query on a closed file opens it for that call.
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
  constructor(path: string, options: FaFileOptions = {}) {
    checkValue("path", path, PATH);
    checkOptions(options, { index: PATH, gzindex: PATH, http: HTTP_RULE, onWarning: "function" });
    this.path = path;
    this.index = options.index ?? withSuffix(path, ".fai");
    this.#paths = { path, index: this.index, gzindex: options.gzindex ?? withSuffix(path, ".gzi") };
    this.#options = { ...options };
  }

  /** Makes a `FaFile` and opens it. */
  static async open(path: string, options: FaFileOptions = {}): Promise<FaFile> {
    return await new FaFile(path, options).open();
  }

  /** Whether the index is loaded between calls. */
  get isOpen(): boolean {
    return this.#opened !== undefined;
  }

  /** Loads the index, which must exist, afresh, and keeps it until `close`. */
  async open(): Promise<this> {
    const opened = await IndexedFasta.open(this.#paths, this.#options);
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

  /** The path of the `.gzi`, or null if there is no such file. */
  async gzindex(): Promise<string | null> {
    const found = await openIfPresent(this.#paths.gzindex, this.#options.http);
    found?.close();
    return found ? this.#paths.gzindex : null;
  }

  /** A short description. */
  show(): string {
    const { path, index, gzindex } = this.#paths;
    return `FaFile\npath: ${nameOf(path)}\nindex: ${nameOf(index)}\ngzindex: ${
      nameOf(gzindex)
    }\nisOpen: ${this.isOpen}`;
  }

  /** Writes the `.fai`, and the `.gzi` of a BGZF file, as `samtools faidx` does. */
  async indexFa(options: TaskOptions = {}): Promise<this> {
    checkOptions(options, TASK_RULES);
    const { buildFai } = await import("./build_fai.ts");
    await buildFai(this.#paths, { onWarning: this.#options.onWarning, ...options });
    return this.isOpen ? await this.open() : this;
  }

  /** The number of records. */
  async countFa(): Promise<number> {
    using fasta = await this.#hold();
    return fasta.records.size;
  }

  /** Each record's name and length, in file order. */
  async seqinfo(): Promise<{ name: string; length: number }[]> {
    using fasta = await this.#hold();
    await fasta.checkNames();
    return Array.from(fasta.records.values(), ({ name, length }) => ({ name, length }));
  }

  /** Each record as a region. */
  async scanFaIndex(): Promise<{ name: string; start: number; end: number }[]> {
    return (await this.seqinfo()).map(({ name, length }) => ({ name, start: 1, end: length }));
  }

  /** Those of these regions whose sequence the file lacks. It suits the option of `readList`. */
  async unknownAmong(regions: string | Iterable<string>): Promise<string[]> {
    const texts = toStrings("regions", regions);
    using fasta = await this.#hold();
    const unknown = texts.filter((text) => !namesSequence(text, fasta.records));
    if (unknown.length > 0) await fasta.checkNames();
    return unknown;
  }

  /** The residues of each region in the order asked, whatever its strand; by default, of every record. */
  async scanFa(regions?: Regions, options: ScanFaOptions = {}): Promise<FaSequence[]> {
    checkOptions(options, { as: oneOf("dna", "rna", "aa") });
    return await this.#sequences(regions, false, options.as?.toUpperCase() === "RNA");
  }

  /** Like `scanFa`, but a region on the `-` strand is reverse-complemented. */
  getSeq(regions?: Regions): Promise<FaSequence[]> {
    return this.#sequences(regions, true, false);
  }

  /**
   * Gives regions as the FASTA text of `samtools faidx`, with the file's own case, in bounded memory.
   * The bytes that `write` gets are overwritten once it has returned, or its promise has settled.
   */
  async writeFasta(
    regions: Regions,
    write: (bytes: Uint8Array) => unknown,
    options: WriteFastaOptions = {},
  ): Promise<void> {
    checkValue("write", write, "function");
    checkOptions(options, WRITE_FASTA_RULES);
    using fasta = await this.#hold();
    await writeFasta(fasta, listOf(regions), write, options);
  }

  async #hold(): Promise<IndexedFasta> {
    this.#opened?.checkUnchanged();
    return this.#opened?.retain() ?? await IndexedFasta.open(this.#paths, this.#options);
  }

  async #sequences(regions: Regions | undefined, stranded: boolean, asRna: boolean) {
    using fasta = await this.#hold();
    const wanted: Regions = regions ?? fasta.records.keys().map((name) => ({ name }));
    let slices: Required<Slice>[];
    try {
      slices = Array.from(
        listOf<string | Region>(wanted),
        (given) => toSlice(fasta, given, stranded),
      );
    } catch (error) {
      if (error instanceof NotFoundError) await fasta.checkNames();
      throw error;
    }
    const forward = asRna ? letterTable("T", "U") : letterTable("", "");
    const style = { width: 2 ** 40, toUpper: true, forward, reverse: letterTable(...COMPLEMENTS) };
    const sequences = slices.map(({ record }) => ({ name: record.name, sequence: "" }));
    // The text has a line for each slice that is not empty.
    const filled = sequences.filter((_, i) => slices[i].end > slices[i].start);
    let next = 0;
    using _turn = await takeTurn();
    for await (const chunk of readSlices(fasta, slices, style)) {
      for (let at = 0; at < chunk.length;) {
        const newline = chunk.indexOf(10, at), end = newline < 0 ? chunk.length : newline;
        filled[next].sequence += decodeText(chunk, at, end);
        if (newline >= 0) next++;
        at = end + 1;
      }
    }
    return sequences;
  }
}

function toSlice(fasta: IndexedFasta, given: string | Region, stranded: boolean): Required<Slice> {
  const { record, start, end, reversed } = locate(fasta, given);
  const cause = rangeFault(start, end, record.length) ??
    (end - start >= MAX_TEXT_LENGTH ? "it is too long for a string; use writeFasta" : undefined);
  if (cause) throw badRegion(labelOf(given), cause);
  return { prefix: "", record, start: start - 1, end, reversed: stranded && reversed };
}
