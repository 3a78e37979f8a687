import { ArgumentError } from "../core/errors.ts";
import { removeTree, statIfPresent } from "../core/files.ts";
import { checkOpened } from "../core/handles.ts";
import { LOCAL_PATH, locationOf, toLocation } from "../core/locations.ts";
import { checkOutputs } from "../core/output_paths.ts";
import {
  checkOptions,
  checkValue,
  oneOf,
  type Rule,
  TASK_RULES,
  toStrings,
} from "../core/options.ts";
import type { BamRecord } from "../alignments/bam_record.ts";
import type { BamHeader } from "../alignments/bamread.ts";
import type { AlignmentIndexOptions } from "../alignments/index/bam_sidecars.ts";
import { INDEX_RULES } from "../alignments/open_file.ts";
import type { BioReadOptions, WriteReadsOptions } from "../bio_read/bio_read.ts";
import { targetFor } from "../bio_read/format_reads.ts";
import { fromProperties, type NewProperties, OverBacking } from "../bio_read/read_collection.ts";
import { MemoryBacking, type ReadRecord, RECORDS } from "../bio_read/read_backing.ts";
import { resolveSubset, type Subset } from "../bio_read/subset.ts";
import { refuseOptions } from "../bio_read/surplus.ts";
import type { SamHeader } from "../formats/sam/header.ts";
import { BioIndexedFile } from "../indexed/bio_indexed_file.ts";
import { checkInput, type Input } from "../io/input.ts";
import { type Alignment, ALIGNMENT_RULES } from "./alignment.ts";
import { type Catalog, EMPTY_CATALOG, narrowed, renamed, united, withNames } from "./catalog.ts";
import type { FileBacking } from "./file_backing.ts";
import { RangeQueries } from "./range_queries.ts";
import type { Contents } from "./sources.ts";
import type { MapSummary } from "./summary.ts";

/** Limits a BioMap to the reads of some references. */
export interface SelectReferenceOptions {
  /** One name or several. Default: every reference. */
  selectReference?: string | Iterable<string>;
  /** Another spelling of `selectReference`. */
  selectRef?: string | Iterable<string>;
}

/** Options of {@link BioMap.open}. */
export interface BioMapOptions
  extends BioReadOptions, SelectReferenceOptions, Pick<AlignmentIndexOptions, "index"> {}

/** Options of {@link BioMap.write}. */
export interface WriteMapOptions extends Omit<WriteReadsOptions, "format"> {
  /** Default: what the name's extension says, else `bam`. */
  format?: "bam" | "sam" | "fastq" | "fasta";
}

const NAMES: Rule = ["a name or a list of names", (value) => Symbol.iterator in Object(value)];
const SELECT_RULES: Record<keyof SelectReferenceOptions, Rule> = {
  selectReference: NAMES,
  selectRef: NAMES,
};

/**
 * Reads aligned to references, in memory or left in a SAM or BAM file. Reads on no reference are
 * left out. Setters return a new object; an indexed one can change only its name and references.
 *
 * @throws {ArgumentError} From `new`, for lists of unequal length, a wrong value, or a path, which
 * is for {@link BioMap.open}.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { BioMap } from "@flatdex/flatdex";
 *
 * const map = new BioMap({ start: [1, 3], signature: ["4M", "2M1D2M"] });
 * assert.deepEqual((await map.getBaseCoverage(1, 8)).coverage, [1, 1, 2, 2, 1, 1, 1, 0]);
 * ```
 */
export class BioMap extends RangeQueries {
  readonly #catalog: Catalog;

  /** An object in memory with these properties; by default, an empty one. */
  constructor(properties?: NewProperties<Alignment>);
  /** An object in memory from parallel lists, with any other properties as options. */
  constructor(
    sequences: readonly string[],
    qualities?: readonly string[],
    headers?: readonly string[],
    options?: NewProperties<Alignment>,
  );
  constructor(
    first: NewProperties<Alignment> | readonly string[] | OverBacking<Alignment> = {},
    quality?: readonly string[],
    header?: readonly string[],
    options: NewProperties<Alignment> = {},
  ) {
    checkOpened(typeof first !== "string" && !(first instanceof URL), "BioMap");
    if (!Array.isArray(first)) refuseOptions("new BioMap(properties)", arguments, 1);
    const over = first instanceof OverBacking ? first : fromProperties<Alignment>(
      ALIGNMENT_RULES,
      Array.isArray(first) ? { header, sequence: first, quality, ...options } : first,
    );
    super(over as NewProperties<Alignment>);
    const known = over instanceof OverCatalog ? over.catalog : EMPTY_CATALOG;
    const reads = over.backing instanceof MemoryBacking ? over.backing.all as Alignment[] : [];
    this.#catalog = withNames(known, reads.values().map(({ reference }) => reference));
  }

  /**
   * The reads of a SAM or BAM file, whose index is built unless it is there. SAM may be in any
   * order. An unsorted BAM file is sorted into `<base>.ordered.bam`, which is used instead.
   *
   * @throws {FormatError} If the source is neither SAM nor BAM, or is damaged.
   * @throws {NotFoundError} If `selectReference` names no reference.
   * @throws {StaleIndexError} If the index is that of another BAM file.
   * @throws {IoError} If the file cannot be read, or its index cannot be written.
   */
  static override async open(
    source: Input | BioIndexedFile,
    options: BioMapOptions = {},
  ): Promise<BioMap> {
    checkOptions(options, { inMemory: "boolean", name: "string", ...SELECT_RULES, ...INDEX_RULES });
    const { inMemory, name, selectReference: _, selectRef: __, ...task } = options;
    const selected = selectedIn(options), { load, openIndexed } = await import("./sources.ts");
    if (source instanceof BioIndexedFile) {
      await using map = mapOver(await openIndexed(source, selected, task), name);
      return await (inMemory ? map.getSubset(Array(map.nSeqs).keys(), { inMemory }) : map.set({}));
    }
    checkInput(source);
    const isIndexed = !inMemory && (typeof source === "string" || source instanceof URL);
    return mapOver(
      await (isIndexed
        ? openIndexed(locationOf(source), selected, task)
        : load(source, selected, task)),
      name,
    );
  }

  /**
   * An object in memory from the records of `samread` or `bamread`. The latter need their `header`,
   * which is found unasked if `records` is the reader's own stream.
   *
   * @throws {ArgumentError} If a record is of another kind, or its positions count from 0.
   */
  static override async fromRecords(
    records: Iterable<ReadRecord | BamRecord> | AsyncIterable<ReadRecord | BamRecord>,
    options: SelectReferenceOptions & {
      header?: SamHeader | BamHeader;
      name?: string;
      inMemory?: boolean;
    } = {},
  ): Promise<BioMap> {
    checkValue("records", records, RECORDS);
    const isHeader = (value: unknown) => typeof Object(value).text === "string";
    checkOptions(options, {
      header: ["a reader's header", isHeader],
      name: "string",
      inMemory: "boolean",
      ...SELECT_RULES,
    });
    const { loadRecords } = await import("./sources.ts");
    return mapOver(await loadRecords(records, options.header, selectedIn(options)), options.name);
  }

  /** The names of the references: those of the source's header, and any others that reads lie on. */
  override get sequenceDictionary(): string[] {
    return [...this.#catalog.names];
  }

  /** A new object with one reference for each selected read, or one for all, and its dictionary updated. */
  async setReference(values: string | Iterable<string>, subset?: Subset): Promise<this> {
    refuseOptions("setReference", arguments, 2);
    const given = toStrings("references", values), { backing, catalog } = this;
    const inFile = backing.isIndexed ? backing as FileBacking : undefined;
    for (const name of given) checkValue("Each reference", name, ALIGNMENT_RULES.reference);
    if (typeof values === "string" && subset === undefined) {
      const { locatorOf } = await import("./locator_of.ts");
      const used = await locatorOf(backing).used();
      const renaming = { ...renamed(catalog, used, used.map(() => values)), names: [values] };
      if (inFile) return this.#with(inFile.withReferences(values), renaming);
      const edited = await this.setField("reference", Array(this.nSeqs).fill(values));
      return this.#with(edited.backing, renaming);
    }
    const indices = await resolveSubset(backing, subset);
    const each = typeof values === "string" ? indices.map(() => values) : given;
    if (!this.isIndexed && subset === undefined) return await this.setField("reference", each);
    const before = await this.getReference(), after = [...before];
    if (!inFile) {
      const edited = await this.setField("reference", each, indices);
      return this.#with(edited.backing, renamed(catalog, before, await edited.getReference()));
    }
    if (each.length !== indices.length) {
      throw new ArgumentError(`${each.length} values were given for ${indices.length} reads`);
    }
    indices.forEach((index, i) => after[index] = each[i]);
    return this.#with(inFile.withReferences(after), renamed(catalog, before, after));
  }

  /** A new object over some reads. It is indexed if this one is, unless `inMemory`. */
  override async getSubset(
    subset: Subset,
    options: SelectReferenceOptions & { inMemory?: boolean; name?: string } = {},
  ): Promise<this> {
    checkOptions(options, { inMemory: "boolean", name: "string", ...SELECT_RULES });
    const { inMemory, name } = options, selected = selectedIn(options);
    if (!selected) return await super.getSubset(subset, { inMemory, name });
    const catalog = narrowed(this.#catalog, selected, this.sourceFile),
      kept = new Set(catalog.names);
    const indices = await resolveSubset(this.backing, subset),
      references = await this.getReference(indices);
    const result = await super.getSubset(indices.filter((_, i) => kept.has(references[i])), {
      inMemory,
      name,
    });
    return this.#with(result.backing, catalog, result.name);
  }

  /** A new object in which the reads of `other` take the places of a subset of as many. */
  override async setSubset(other: this, subset: Subset): Promise<this> {
    refuseOptions("setSubset", arguments, 2);
    const { backing } = await super.setSubset(other, subset);
    return this.#with(backing, {
      ...united(this.#catalog, other.#catalog),
      names: this.#catalog.names,
    });
  }

  /** A new object in memory, with this one's reads and then the other's, unsorted, and both dictionaries. */
  override async combine(other: this, options: { name?: string } = {}): Promise<this> {
    const joined = await super.combine(other, options);
    return this.#with(joined.backing, united(this.#catalog, other.#catalog), joined.name);
  }

  /** The number of reads in all and on each reference, with the range that they span. */
  async getSummary(): Promise<MapSummary> {
    refuseOptions("getSummary", arguments, 0);
    const { summaryOf } = await import("./summary.ts");
    return await summaryOf(this.name, this.backing, this.#catalog.names);
  }

  /**
   * Writes the reads, and returns the path. SAM and BAM are sorted by reference and start, and keep
   * what the source had of mates, tags and header. Names are treated as by {@link BioRead.write}.
   *
   * @throws {IoError} If the file exists, or cannot be written.
   * @throws {FormatError} If a read's properties do not make a record of the format.
   */
  override async write(name: string | URL, options: WriteMapOptions = {}): Promise<string> {
    const location = toLocation("name", name, LOCAL_PATH);
    const formats = ["bam", "sam", "fastq", "fasta"] as const, { signal, threads } = TASK_RULES;
    checkOptions(options, { format: oneOf(...formats), overwrite: "boolean", signal, threads });
    const { path, format } = targetFor(location, options.format, formats, this.sourceFile);
    if (format === "fasta" || format === "fastq") {
      return await super.write(name, { ...options, format });
    }
    // The source itself may be replaced, since the new file takes its place only when it is complete.
    checkOutputs([path], { overwrite: options.overwrite ?? false });
    const { writeAlignments } = await import("./write_map.ts");
    await writeAlignments(() => this.batches(), this.#catalog, path, { ...options, format });
    if (format === "bam") {
      for (const suffix of [".bai", ".csi", ".ranks"]) removeIfFile(path + suffix);
    }
    return path;
  }

  /** @ignore */
  protected override get catalog(): Catalog {
    return this.#catalog;
  }

  /** @ignore */
  protected override get shown(): Record<string, unknown> {
    return { ...super.shown, sequenceDictionary: this.#catalog.names };
  }

  /** @ignore */
  protected override get fieldRules(): Record<keyof Alignment, Rule> {
    return ALIGNMENT_RULES;
  }

  /** @ignore */
  protected override get wholeProperties(): string[] {
    return [...super.wholeProperties, "sequenceDictionary"];
  }

  /** @ignore */
  protected override derive(backing: Contents["backing"], name: string): this {
    return this.#with(backing, this.#catalog, name);
  }

  /** @ignore */
  protected override async setColumns(
    columns: Record<string, unknown>,
    name: string,
  ): Promise<this> {
    const { reference, ...others } = columns;
    if (reference === undefined) return await super.setColumns(columns, name);
    if (this.isIndexed && Object.keys(others).length === 0) {
      const result = await this.setReference(reference as string[]);
      return this.#with(result.backing, result.#catalog, name);
    }
    const edited = await super.setColumns(columns, name);
    return this.#with(
      edited.backing,
      renamed(this.#catalog, await this.getReference(), await edited.getReference()),
      name,
    );
  }

  #with(backing: Contents["backing"], catalog: Catalog, name = this.name): this {
    return Reflect.construct(this.constructor, [new OverCatalog({ backing, catalog }, name)]);
  }
}

class OverCatalog extends OverBacking<Alignment> {
  readonly catalog: Catalog;

  constructor({ backing, catalog }: Contents, name?: string) {
    super(backing, name);
    this.catalog = catalog;
  }
}

/** The index of a file that has been replaced. */
function removeIfFile(path: string): void {
  if (statIfPresent(path)?.isFile) removeTree(path);
}

function mapOver(contents: Contents, name?: string): BioMap {
  return Reflect.construct(BioMap, [new OverCatalog(contents, name)]);
}

function selectedIn({ selectReference, selectRef }: SelectReferenceOptions): string[] | undefined {
  if (selectReference !== undefined && selectRef !== undefined) {
    throw new ArgumentError("Give selectReference or selectRef, not both");
  }
  const given = selectReference ?? selectRef;
  return given === undefined ? undefined : toStrings("selectReference", given);
}
