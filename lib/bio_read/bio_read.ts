import { ArgumentError, quote } from "../core/errors.ts";
import {
  checkOptions,
  checkValue,
  HTTP_RULE,
  listOf,
  oneOf,
  POSITIVE_INTEGER,
  type Rule,
  TASK_RULES,
  type TaskOptions,
  toStrings,
} from "../core/options.ts";
import { checkOpened } from "../core/handles.ts";
import { LOCAL_PATH, LOCATION, locationOf, nameOf, toLocation } from "../core/locations.ts";
import { checkOutputs } from "../core/output_paths.ts";
import { FORMAT_RULES, type FormatOptions } from "../formats/registry.ts";
import { BioIndexedFile } from "../indexed/bio_indexed_file.ts";
import { duplicateFile } from "../indexed/file_internals.ts";
import { checkInput, type Input } from "../io/input.ts";
import type { RemoteOptions } from "../io/locations.ts";
import { plotReadSummary } from "./summary_plot.ts";
import { ENCODING, type Encoding, scaleOf } from "../streaming/encodings.ts";
import { formatReads, targetFor } from "./format_reads.ts";
import {
  fromProperties,
  type NewProperties,
  OverBacking,
  ReadCollection,
} from "./read_collection.ts";
import {
  MemoryBacking,
  type Read,
  type ReadBacking,
  type ReadRecord,
  RECORDS,
  toRead,
} from "./read_backing.ts";
import { refuseOptions } from "./surplus.ts";
import type { Subset } from "./subset.ts";

/** Options of {@link BioRead.open}. */
export interface BioReadOptions extends TaskOptions, RemoteOptions {
  /** Loads the reads, and needs no index. Default: false, they stay in the file. */
  inMemory?: boolean;
  /** The folder for the index. Default: the source's. */
  indexDir?: string | URL;
  /** Default: empty. */
  name?: string;
}

/** Options of {@link BioRead.write}. */
export interface WriteReadsOptions extends Pick<TaskOptions, "signal" | "threads"> {
  /** Default: what the name's extension says, else `fastq` with qualities and `fasta` without. */
  format?: "fasta" | "fastq";
  /** Whether an existing file may be replaced. Default: false. */
  overwrite?: boolean;
}

const RECORD: Rule = [
  "an object with a sequence",
  (value) => typeof Object(value).sequence === "string",
];

const FIELD_RULES: Record<keyof Read, Rule> = {
  header: "string",
  sequence: "string",
  quality: "string",
};

/**
 * Reads with headers, sequences and qualities, in memory or left in an indexed file. Each of those
 * properties is either empty or has one value for every read. Setters return a new object.
 *
 * @throws {ArgumentError} If a property is unknown, or the lists are not equally long.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { BioRead } from "@flatdex/flatdex";
 *
 * const reads = new BioRead(["ACGT", "GGCC"], ["IIII", "II##"], ["a", "b"]);
 * const masked = await reads.setSubsequence("NN", "b", [3, 4]);
 * assert.deepEqual(await masked.getSequence(), ["ACGT", "GGNN"]);
 * ```
 */
export class BioRead<Row extends Read = Read> extends ReadCollection<Row> {
  /** An object in memory with these properties; by default, an empty one. */
  constructor(properties?: NewProperties<Read>);
  /** An object in memory from parallel lists. */
  constructor(
    sequences: readonly string[],
    qualities?: readonly string[],
    headers?: readonly string[],
    options?: { name?: string },
  );
  constructor(
    first: NewProperties<Read> | readonly string[] | OverBacking<Row> = {},
    quality?: readonly string[],
    header?: readonly string[],
    options: { name?: string } = {},
  ) {
    checkOpened(typeof first !== "string" && !(first instanceof URL), "BioRead");
    checkOptions(options, { name: "string" });
    const isFromLists = Array.isArray(first);
    if (!isFromLists) refuseOptions("new BioRead(properties)", arguments, 1);
    const { backing, name } = first instanceof OverBacking ? first : fromProperties<Row>(
      FIELD_RULES,
      isFromLists ? { header, sequence: first, quality, ...options } : first,
    );
    super(backing, name);
  }

  /**
   * The reads of a FASTQ, SAM, FASTA or plug-in file. A header is cut at its first white space.
   *
   * @throws {FormatError} If the file breaks its format, or is of one that holds no reads.
   * @throws {IoError} If it cannot be read, or its index cannot be written.
   */
  static async open(
    source: Input | BioIndexedFile,
    options: BioReadOptions & Pick<FormatOptions, "format"> = {},
  ): Promise<BioRead> {
    checkOptions(options, {
      inMemory: "boolean",
      indexDir: LOCATION,
      format: FORMAT_RULES.format,
      name: "string",
      http: HTTP_RULE,
      ...TASK_RULES,
    });
    const { inMemory, name, indexDir, ...task } = options;
    let file: BioIndexedFile;
    if (source instanceof BioIndexedFile) {
      if (task.format !== undefined) {
        throw new ArgumentError("format does not apply to a BioIndexedFile, which has its own");
      }
      file = duplicateFile(source);
    } else {
      checkInput(source);
      const isNamed = typeof source === "string" || source instanceof URL;
      const path = isNamed ? locationOf(source) : undefined;
      if (inMemory || path === undefined) {
        const { streamReads } = await import("./stream_reads.ts");
        const batches = await Array.fromAsync(streamReads(source, nameOf(source), task));
        return over(new MemoryBacking(batches.flat(), path), name);
      }
      file = await BioIndexedFile.open(path, { ...task, indexDir: locationOf(indexDir) });
    }
    const { IndexedBacking } = await import("./indexed_backing.ts");
    const indexed = over(await IndexedBacking.over(file), name);
    if (!inMemory) return indexed;
    await using loaded = indexed;
    return await loaded.getSubset(Array(loaded.nSeqs).keys(), { inMemory });
  }

  /** An object in memory from the records of `fastqread`, `fastaread` or `samread`. */
  static async fromRecords(
    records: Iterable<ReadRecord> | AsyncIterable<ReadRecord>,
    options: { name?: string } = {},
  ): Promise<BioRead> {
    checkOptions(options, { name: "string" });
    checkValue("records", records, RECORDS);
    const rows = await Array.fromAsync(records, (record) => {
      checkValue("Each record", record, RECORD);
      return toRead(record);
    });
    const column = (field: keyof Read) =>
      rows.some((row) => field in row) ? rows.map((row) => row[field]!) : [];
    return new BioRead(column("sequence"), column("quality"), column("header"), options);
  }

  /** @ignore */
  protected get fieldRules(): Record<keyof Row & string, Rule> {
    return FIELD_RULES as Record<keyof Row & string, Rule>;
  }

  /** @ignore */
  protected derive(backing: ReadBacking<Row>, name: string): this {
    return Reflect.construct(this.constructor, [new OverBacking(backing, name)]);
  }

  /** The headers of a subset; by default, of all reads. */
  async getHeader(subset?: Subset): Promise<string[]> {
    refuseOptions("getHeader", arguments, 1);
    return await this.getField("header", subset);
  }

  /** The sequences of a subset; by default, of all reads. */
  async getSequence(subset?: Subset): Promise<string[]> {
    refuseOptions("getSequence", arguments, 1);
    return await this.getField("sequence", subset);
  }

  /** The qualities of a subset; by default, of all reads. */
  async getQuality(subset?: Subset): Promise<string[]> {
    refuseOptions("getQuality", arguments, 1);
    return await this.getField("quality", subset);
  }

  /** A new object with one header for each selected read. */
  async setHeader(values: string | Iterable<string>, subset?: Subset): Promise<this> {
    refuseOptions("setHeader", arguments, 2);
    return await this.setField("header", values, subset);
  }

  /** A new object with one sequence for each selected read. Lengths are compared on `write`. */
  async setSequence(values: string | Iterable<string>, subset?: Subset): Promise<this> {
    refuseOptions("setSequence", arguments, 2);
    return await this.setField("sequence", values, subset);
  }

  /** A new object with one quality for each selected read. Lengths are compared on `write`. */
  async setQuality(values: string | Iterable<string>, subset?: Subset): Promise<this> {
    refuseOptions("setQuality", arguments, 2);
    return await this.setField("quality", values, subset);
  }

  /** For each read, its letters at these positions, counted from 1. */
  async getSubsequence(
    subset: Subset | undefined,
    positions: number | Iterable<number>,
  ): Promise<string[]> {
    refuseOptions("getSubsequence", arguments, 2);
    const places = toPositions(positions);
    return (await this.rows(subset)).map((row) => {
      const sequence = sequenceWith(row, places);
      return places.map((position) => sequence[position - 1]).join("");
    });
  }

  /** A new object with each read's letters at these positions replaced by those of its string. */
  async setSubsequence(
    strings: string | Iterable<string>,
    subset: Subset | undefined,
    positions: number | Iterable<number>,
  ): Promise<this> {
    refuseOptions("setSubsequence", arguments, 3);
    const places = toPositions(positions), texts = toStrings("strings", strings);
    for (const text of texts) {
      checkValue("Each string", text, [
        `${places.length} letters long`,
        () => text.length === places.length,
      ]);
    }
    return await this.edit(subset, texts.length, (row, i) => {
      const letters = sequenceWith(row, places).split("");
      for (const [n, position] of places.entries()) letters[position - 1] = texts[i][n];
      return { ...row, sequence: letters.join("") };
    });
  }

  /** One read's header, sequence and quality, joined by tabs. */
  async getInfo(index: number): Promise<string> {
    refuseOptions("getInfo", arguments, 1);
    checkValue("index", index, ["a whole number", Number.isInteger]);
    const [{ header, sequence, quality }] = await this.rows(index);
    return [header, sequence, quality].join("\t");
  }

  /**
   * Writes the reads, and returns the path. The format's extension is added unless the name has it,
   * `.gz` compresses, and a name without a folder goes beside the source file.
   */
  async write(name: string | URL, options: WriteReadsOptions = {}): Promise<string> {
    const location = toLocation("name", name, LOCAL_PATH);
    const { signal, threads } = TASK_RULES;
    checkOptions(options, {
      format: oneOf("fasta", "fastq"),
      overwrite: "boolean",
      signal,
      threads,
    });
    const formats = this.has("quality") ? ["fastq", "fasta"] as const : ["fasta", "fastq"] as const;
    const { path, format } = targetFor(location, options.format, formats, this.sourceFile);
    // The source may be replaced: its reads have all been read by the time that happens.
    checkOutputs([path], { overwrite: options.overwrite ?? false });
    const { openOutput } = await import("../io/output.ts");
    await using output = await openOutput(path, options);
    for await (const chunk of formatReads(this.batches(), format)) {
      options.signal?.throwIfAborted();
      await output.write(chunk);
    }
    await output.finish();
    return path;
  }

  /** An SVG of quality by position, base composition by position, read lengths and GC content. */
  async plotSummary(options: { encoding?: Encoding; title?: string } = {}): Promise<string> {
    checkOptions(options, { encoding: ENCODING, title: "string" });
    const { summarizeBatches } = await import("./summarize_batches.ts");
    const summary = await summarizeBatches(
      this.batches(),
      scaleOf(options.encoding),
      this.sourceFile ? nameOf(this.sourceFile) : "<reads>",
    );
    return plotReadSummary(summary, { title: options.title ?? this.name });
  }
}

function over(backing: ReadBacking<Read>, name?: string): BioRead {
  return Reflect.construct(BioRead, [new OverBacking(backing, name)]);
}

function toPositions(positions: number | Iterable<number>): number[] {
  const list = Array.from(listOf(positions));
  for (const position of list) checkValue("A position", position, POSITIVE_INTEGER);
  return list;
}

function sequenceWith({ header, sequence = "" }: Read, positions: number[]): string {
  const beyond = positions.find((position) => position > sequence.length);
  if (beyond === undefined) return sequence;
  const read = header === undefined ? "a read" : `the read ${quote(header)}`;
  throw new ArgumentError(
    `Position ${beyond} is past the end of ${read}, which has ${sequence.length} bases`,
  );
}
