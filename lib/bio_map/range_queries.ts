import { ArgumentError } from "../core/errors.ts";
import { checkOptions, checkValue, listOf } from "../core/options.ts";
import { referenceIndex } from "../alignments/bamread.ts";
import { checkPictureSize, type DrawnRead, drawRead, packReads } from "../coverage/read_rows.ts";
import { AlignedReads } from "./aligned_reads.ts";
import { type BaseCoverage, baseCoverage, type CoverageOptions } from "./queries/base_coverage.ts";
import { type CountOptions, countReadsIn, type GroupCountOptions } from "./queries/counts.ts";
import { type Catalog, indexIn } from "./catalog.ts";
import type { Locator } from "./locator.ts";
import { locatorOf } from "./locator_of.ts";
import { RangeGroups } from "./queries/range_groups.ts";
import { type Positions, type Range, RangeSet, toLabels, toRanges } from "./queries/ranges.ts";
import { type IndexOptions, selectIndices } from "./queries/select_reads.ts";

/** A reference's name, or its index in `sequenceDictionary`. */
export type ReferenceId = string | number;

/** What follows a range: the reference, unless all reads lie on one, and then the options. */
export type ReferenceAndOptions<Options> =
  | [options?: Options]
  | [reference: ReferenceId | undefined, options?: Options];

/** Options of {@link BioMap.getCompactAlignment}. */
export interface CompactAlignmentOptions {
  /** Only reads wholly inside the range. Default: false. */
  full?: boolean;
  /** Drops the columns at both ends that are blank in every row. Default: false. */
  trimAlignment?: boolean;
}

/** Reads as text, with a column for each position: `-` for a deletion and `.` for an intron. */
export interface TextAlignment {
  /** Rows of equal length. */
  alignment: string[];
  /** The reads shown, ascending. */
  indices: number[];
}

/** Takes the options off the end of a call's arguments. */
function splitOptions<Options>(rest: unknown[], most: number): [unknown[], Options] {
  const last = rest.at(-1),
    isOptions = typeof last === "object" && last !== null && !(Symbol.iterator in last);
  const given = isOptions ? rest.slice(0, -1) : rest;
  checkValue("The options", given.slice(most).find((value) => value !== undefined), [
    "an object, and come last",
    (value) => value === undefined,
  ]);
  return [given, isOptions ? last as Options : {} as Options];
}

/**
 * The range queries of a {@link BioMap}. Positions count from 1 and are inclusive; two lists give
 * several ranges. Only mapped reads take part, whatever their quality, and they cover their deletions.
 */
export abstract class RangeQueries extends AlignedReads {
  /** The names of the references. */
  abstract get sequenceDictionary(): string[];

  /** @ignore What is known of them. */
  protected abstract get catalog(): Catalog;

  /** The indices of the reads in the ranges, ascending and each once. */
  async getIndex(
    start: Positions,
    end: Positions,
    ...rest: ReferenceAndOptions<IndexOptions>
  ): Promise<number[]> {
    return await selectIndices(
      this.#locator,
      ...await this.#set<IndexOptions>(start, end, rest),
    );
  }

  /** One count for each range. */
  getCounts(
    start: Positions,
    end: Positions,
    ...rest:
      | [options: CountOptions & { independent: true }]
      | [reference: ReferenceId | undefined, options: CountOptions & { independent: true }]
  ): Promise<number[]>;
  /** The number of reads in the ranges, each counted once. */
  getCounts(
    start: Positions,
    end: Positions,
    ...rest: ReferenceAndOptions<CountOptions & { independent?: false }>
  ): Promise<number>;
  /** Either of those. */
  getCounts(
    start: Positions,
    end: Positions,
    ...rest: ReferenceAndOptions<CountOptions>
  ): Promise<number | number[]>;
  /** One count for each label in `groups`, in ascending order. Each range may have its own reference. */
  getCounts(
    start: Positions,
    end: Positions,
    groups: readonly number[] | readonly string[],
    ...rest:
      | [options?: CountOptions]
      | [references: ReferenceId | readonly ReferenceId[] | undefined, options?: CountOptions]
  ): Promise<number[]>;
  /** Without groups, but with a reference for each range: a list if `independent`, else one count. */
  getCounts(
    start: Positions,
    end: Positions,
    groups: undefined,
    references: ReferenceId | readonly ReferenceId[],
    options?: CountOptions,
  ): Promise<number | number[]>;
  async getCounts(
    start: Positions,
    end: Positions,
    ...rest: unknown[]
  ): Promise<number | number[]> {
    const [given, options] = splitOptions<CountOptions>(rest, 2);
    const hasGroups = typeof given[0] === "object" || given[1] !== undefined;
    const [groups, references] = hasGroups ? given : [undefined, given[0]];
    const ranges = toRanges(start, end);
    if (groups === undefined) {
      const numbers = ranges.map((_, i) => options.independent ? i : 0);
      const counts = await this.#count(ranges, numbers, references, options);
      return options.independent ? counts : counts[0];
    }
    const counts = await this.#countByLabel(ranges, groups, references, options);
    return [...counts.keys()].sort((a, b) => a < b ? -1 : 1).map((label) => counts.get(label)!);
  }

  /**
   * The counts of {@link getCounts} for groups of ranges, by label, in the order in which the labels
   * first appear. A read counts once in each group that it is in.
   *
   * @example
   * ```ts
   * import assert from "node:assert/strict";
   * import { BioMap } from "@flatdex/flatdex";
   *
   * const map = new BioMap({ start: [1, 21], signature: ["5M10N5M", "5M"] });
   * const counts = await map.getCountsByGroup([1, 16, 18], [5, 25, 20], ["b", "b", "a"]);
   * assert.deepEqual([...counts], [["b", 2], ["a", 1]]);
   * ```
   */
  async getCountsByGroup<Label extends number | string>(
    start: Positions,
    end: Positions,
    groups: readonly Label[],
    ...rest:
      | [options?: GroupCountOptions]
      | [references: ReferenceId | readonly ReferenceId[] | undefined, options?: GroupCountOptions]
  ): Promise<Map<Label, number>> {
    const [[references], options] = splitOptions<CountOptions>(rest, 1);
    const counts = await this.#countByLabel(toRanges(start, end), groups, references, options);
    return counts as Map<Label, number>;
  }

  /** The number of reads that cover each position, or each bin of positions. */
  async getBaseCoverage(
    start: Positions,
    end: Positions,
    ...rest: ReferenceAndOptions<CoverageOptions>
  ): Promise<BaseCoverage> {
    return await baseCoverage(
      this.#locator,
      ...await this.#set<CoverageOptions>(start, end, rest),
    );
  }

  /** A row for each read of one range. `offsetPad` puts `start - 1` more blanks before each. */
  async getAlignment(
    start: number,
    end: number,
    ...rest: ReferenceAndOptions<{ offsetPad?: boolean }>
  ): Promise<TextAlignment> {
    const [set, options] = await this.#set<{ offsetPad?: boolean }>(start, end, rest);
    checkOptions(options, { offsetPad: "boolean" });
    const { indices, reads } = await this.#drawn([start, end], set, false),
      first = options.offsetPad ? 1 : start;
    checkPictureSize(reads.length, end + 1 - first);
    const alignment = reads.map((read) =>
      (" ".repeat(Math.max(start, read.start) - first) + drawRead(read, start, end)).padEnd(
        end + 1 - first,
      )
    );
    return { alignment, indices };
  }

  /** The reads of one range packed into shared rows. `rows` has each read's row. */
  async getCompactAlignment(
    start: number,
    end: number,
    ...rest: ReferenceAndOptions<CompactAlignmentOptions>
  ): Promise<TextAlignment & { rows: number[] }> {
    const [set, options] = await this.#set<CompactAlignmentOptions>(start, end, rest);
    checkOptions(options, { full: "boolean", trimAlignment: "boolean" });
    const { indices, reads } = await this.#drawn([start, end], set, options.full ?? false);
    const { alignment, rows } = packReads(reads, start, end, options.trimAlignment ?? false);
    return { alignment, indices, rows };
  }

  get #locator(): Locator {
    return locatorOf(this.backing);
  }

  async #drawn(
    range: number[],
    set: RangeSet,
    full: boolean,
  ): Promise<{ indices: number[]; reads: DrawnRead[] }> {
    for (const end of range) {
      checkValue("Each end of an alignment", end, ["one position", Number.isInteger]);
    }
    const indices = await selectIndices(this.#locator, set, { overlap: full ? "full" : 1 });
    const reads = await this.mapRows(indices, ({ start, signature, sequence = "" }) => ({
      start: start!,
      signature: signature!,
      sequence,
    }));
    return { indices, reads };
  }

  async #set<Options>(
    start: Positions,
    end: Positions,
    rest: unknown[],
  ): Promise<[RangeSet, Options]> {
    const ranges = toRanges(start, end), [[reference], options] = splitOptions<Options>(rest, 1);
    const name = reference === undefined ? await this.#onlyReference() : this.#nameOf(reference);
    return [new RangeSet(name, ranges), options];
  }

  async #countByLabel(
    ranges: Range[],
    groups: unknown,
    references: unknown,
    options: CountOptions,
  ): Promise<Map<number | string, number>> {
    if (options.independent) {
      throw new ArgumentError(
        "Give groups or independent, not both. A list of references comes after the groups, " +
          "which may be undefined",
      );
    }
    const labels = toLabels(groups, ranges.length), numbers = new Map<number | string, number>();
    for (const label of labels) if (!numbers.has(label)) numbers.set(label, numbers.size);
    const groupNumbers = labels.map((label) => numbers.get(label)!);
    const counts = await this.#count(ranges, groupNumbers, references, options);
    return new Map(numbers.keys().map((label, group) => [label, counts[group]]));
  }

  /** Each range has the number of its group, counted from 0 without gaps. */
  async #count(
    ranges: Range[],
    groups: number[],
    references: unknown,
    options: CountOptions,
  ): Promise<number[]> {
    const ids = Array.from(listOf(references));
    if (typeof references === "object" && ids.length !== ranges.length) {
      throw new ArgumentError(`${ids.length} references were given for ${ranges.length} ranges`);
    }
    const only = ids.includes(undefined) ? await this.#onlyReference() : "";
    const names = ids.map((id) => id === undefined ? only : this.#nameOf(id));
    const grouped = ranges.map(([start, end], i) => ({ start, end, group: groups[i] }));
    const byName = [...Map.groupBy(grouped, (_, i) => names[i % names.length])];
    // The dictionary's order is that of a sorted file, which is then read from start to end.
    const place = (name: string) => name === only ? -1 : indexIn(this.catalog, name);
    byName.sort(([a], [b]) => place(a) - place(b));
    const count = groups.reduce((most, group) => Math.max(most, group + 1), 0);
    return await countReadsIn(this.#locator, new RangeGroups(count, byName), options);
  }

  #nameOf(reference: unknown): string {
    const { catalog, sourceFile } = this;
    const index = typeof reference === "string"
      ? indexIn(catalog, reference, sourceFile)
      : referenceIndex(catalog.names, reference as number, sourceFile);
    return catalog.names[index];
  }

  async #onlyReference(): Promise<string> {
    const used = await this.#locator.used();
    if (used.length <= 1) return used[0] ?? "";
    const shown = used.slice(0, 5).join(", ") + (used.length > 5 ? ", …" : "");
    throw new ArgumentError(
      `The reads lie on ${used.length} references (${shown}), so name the one that is meant`,
    );
  }
}
