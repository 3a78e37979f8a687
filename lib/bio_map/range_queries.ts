import { checkValue } from "../core/options.ts";
import { AlignedReads } from "./aligned_reads.ts";
import type { Catalog } from "./catalog.ts";
import type { BaseCoverage, CoverageOptions } from "./queries/base_coverage.ts";
import type { CountOptions, GroupCountOptions } from "./queries/counts.ts";
import type { MapQueries, Selection } from "./queries/map_queries.ts";
import { type Positions, toRanges } from "./queries/ranges.ts";
import type { IndexOptions } from "./queries/select_reads.ts";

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

function selectionIn<Options>(
  start: Positions,
  end: Positions,
  rest: unknown[],
): Selection<Options> {
  const ranges = toRanges(start, end), [[reference], options] = splitOptions<Options>(rest, 1);
  return { ranges, reference, options };
}

function oneRangeIn<Options>(start: number, end: number, rest: unknown[]): Selection<Options> {
  const selection = selectionIn<Options>(start, end, rest);
  for (const position of [start, end]) {
    checkValue("Each end of an alignment", position, ["one position", Number.isInteger]);
  }
  return selection;
}

/**
 * The range queries of a {@link BioMap}. Positions count from 1 and are inclusive; two lists give
 * several ranges. Only mapped reads take part, whatever their quality, and they cover their deletions.
 *
 * Each query throws a `NotFoundError` for an unknown reference, and an `ArgumentError` for a
 * reversed range, a wrong option, or a reference that is needed and not given.
 */
export abstract class RangeQueries extends AlignedReads {
  #queries?: Promise<MapQueries>;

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
    const selection = selectionIn<IndexOptions>(start, end, rest);
    return await (await this.#load()).indices(selection);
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
    const [groups, reference] = hasGroups ? given : [undefined, given[0]];
    const ranges = toRanges(start, end);
    return await (await this.#load()).counts({ ranges, reference, options }, groups);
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
    const selection = selectionIn<CountOptions>(start, end, rest);
    return await (await this.#load()).countsByLabel(selection, groups) as Map<Label, number>;
  }

  /** The number of reads that cover each position, or each bin of positions. */
  async getBaseCoverage(
    start: Positions,
    end: Positions,
    ...rest: ReferenceAndOptions<CoverageOptions>
  ): Promise<BaseCoverage> {
    const selection = selectionIn<CoverageOptions>(start, end, rest);
    return await (await this.#load()).coverage(selection);
  }

  /** A row for each read of one range. `offsetPad` puts `start - 1` more blanks before each. */
  async getAlignment(
    start: number,
    end: number,
    ...rest: ReferenceAndOptions<{ offsetPad?: boolean }>
  ): Promise<TextAlignment> {
    const selection = oneRangeIn<{ offsetPad?: boolean }>(start, end, rest);
    return await (await this.#load()).alignment(selection);
  }

  /** The reads of one range packed into shared rows. `rows` has each read's row. */
  async getCompactAlignment(
    start: number,
    end: number,
    ...rest: ReferenceAndOptions<CompactAlignmentOptions>
  ): Promise<TextAlignment & { rows: number[] }> {
    const selection = oneRangeIn<CompactAlignmentOptions>(start, end, rest);
    return await (await this.#load()).compactAlignment(selection);
  }

  /** The code of the queries is loaded by the first, since most scripts make none. */
  #load(): Promise<MapQueries> {
    this.#queries ??= import("./queries/map_queries.ts").then(({ MapQueries }) =>
      new MapQueries(this.backing, this.catalog)
    );
    return this.#queries;
  }
}
