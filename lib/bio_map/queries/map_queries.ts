import { checkReferenceIndex } from "../../alignments/reference_index.ts";
import type { ReadBacking } from "../../bio_read/read_backing.ts";
import { ArgumentError } from "../../core/errors.ts";
import { checkOptions, checkValue, listOf } from "../../core/options.ts";
import { checkPictureSize, type DrawnRead, drawRead, packReads } from "../../coverage/read_rows.ts";
import type { Alignment } from "../alignment.ts";
import { type Catalog, indexIn } from "../catalog.ts";
import type { Locator } from "../locator.ts";
import { locatorOf } from "../locator_of.ts";
import type { CompactAlignmentOptions, TextAlignment } from "../range_queries.ts";
import { type BaseCoverage, baseCoverage, type CoverageOptions } from "./base_coverage.ts";
import { type CountOptions, countReadsIn } from "./counts.ts";
import { RangeGroups } from "./range_groups.ts";
import { type Range, RangeSet } from "./ranges.ts";
import { type IndexOptions, selectIndices } from "./select_reads.ts";

/** A query's arguments, of which only the ranges have been checked. */
export interface Selection<Options> {
  ranges: Range[];
  reference: unknown;
  options: Options;
}

type Label = number | string;

/** Reads to draw are fetched this many at a time, and only what shows of them is kept. */
const DRAWN_BATCH = 1 << 16;

/** Answers the range queries of one BioMap. */
export class MapQueries {
  readonly #backing: ReadBacking<Alignment>;
  readonly #catalog: Catalog;
  readonly #locator: Locator;

  constructor(backing: ReadBacking<Alignment>, catalog: Catalog) {
    this.#backing = backing;
    this.#catalog = catalog;
    this.#locator = locatorOf(backing);
  }

  async indices(selection: Selection<IndexOptions>): Promise<number[]> {
    return await selectIndices(this.#locator, await this.#setOf(selection), selection.options);
  }

  async coverage(selection: Selection<CoverageOptions>): Promise<BaseCoverage> {
    return await baseCoverage(this.#locator, await this.#setOf(selection), selection.options);
  }

  async counts(selection: Selection<CountOptions>, groups: unknown): Promise<number | number[]> {
    if (groups !== undefined) {
      const counts = await this.countsByLabel(selection, groups);
      return [...counts.keys()].sort((a, b) => a < b ? -1 : 1).map((label) => counts.get(label)!);
    }
    const { ranges, options: { independent } } = selection;
    if (independent) return await this.#count(selection, ranges.length, (i) => i);
    return (await this.#count(selection, 1, () => 0))[0];
  }

  async countsByLabel(
    selection: Selection<CountOptions>,
    groups: unknown,
  ): Promise<Map<Label, number>> {
    if (selection.options.independent) {
      throw new ArgumentError(
        "Give groups or independent, not both. A list of references comes after the groups, " +
          "which may be undefined",
      );
    }
    const labels = toLabels(groups, selection.ranges.length), numbers = new Map<Label, number>();
    for (const label of labels) if (!numbers.has(label)) numbers.set(label, numbers.size);
    const counts = await this.#count(selection, numbers.size, (i) => numbers.get(labels[i])!);
    return new Map(numbers.keys().map((label, group) => [label, counts[group]]));
  }

  async alignment(selection: Selection<{ offsetPad?: boolean }>): Promise<TextAlignment> {
    const { ranges: [[before, end]], options } = selection, start = before + 1;
    checkOptions(options, { offsetPad: "boolean" });
    const indices = await this.indices({ ...selection, options: {} });
    const first = options.offsetPad ? 1 : start, width = end + 1 - first;
    checkPictureSize(indices.length, width);
    const alignment = (await this.#drawnReads(indices)).map((read) => {
      const blanks = " ".repeat(Math.max(start, read.start) - first);
      return (blanks + drawRead(read, start, end)).padEnd(width);
    });
    return { alignment, indices };
  }

  async compactAlignment(
    selection: Selection<CompactAlignmentOptions>,
  ): Promise<TextAlignment & { rows: number[] }> {
    const { ranges: [[before, end]], options } = selection;
    checkOptions(options, { full: "boolean", trimAlignment: "boolean" });
    const overlap = options.full ? "full" : 1;
    const indices = await this.indices({ ...selection, options: { overlap } });
    const reads = await this.#drawnReads(indices);
    const { alignment, rows } = packReads(reads, before + 1, end, options.trimAlignment ?? false);
    return { alignment, indices, rows };
  }

  async #drawnReads(indices: number[]): Promise<DrawnRead[]> {
    const reads: DrawnRead[] = [];
    for (let first = 0; first < indices.length; first += DRAWN_BATCH) {
      const rows = await this.#backing.rows(indices.slice(first, first + DRAWN_BATCH));
      for (const { start, signature, sequence = "" } of rows) {
        reads.push({ start: start!, signature: signature!, sequence });
      }
    }
    return reads;
  }

  /** `groupOf` gives each range the number of its group, from 0 up to `count`. */
  async #count(
    { ranges, reference, options }: Selection<CountOptions>,
    count: number,
    groupOf: (range: number) => number,
  ): Promise<number[]> {
    const ids = Array.from(listOf(reference));
    if (typeof reference === "object" && ids.length !== ranges.length) {
      throw new ArgumentError(`${ids.length} references were given for ${ranges.length} ranges`);
    }
    const only = ids.includes(undefined) ? await this.#onlyReference() : "";
    const names = ids.map((id) => id === undefined ? only : this.#nameOf(id));
    const grouped = ranges.map(([start, end], i) => ({ start, end, group: groupOf(i) }));
    const byName = [...Map.groupBy(grouped, (_, i) => names[i % names.length])];
    // The dictionary's order is that of a sorted file, which is then read from start to end.
    const place = (name: string) => name === only ? -1 : indexIn(this.#catalog, name);
    byName.sort(([a], [b]) => place(a) - place(b));
    return await countReadsIn(this.#locator, new RangeGroups(count, byName), options);
  }

  async #setOf({ ranges, reference }: Selection<unknown>): Promise<RangeSet> {
    const name = reference === undefined ? await this.#onlyReference() : this.#nameOf(reference);
    return new RangeSet(name, ranges);
  }

  #nameOf(reference: unknown): string {
    const catalog = this.#catalog, { sourceFile } = this.#backing;
    const index = typeof reference === "string"
      ? indexIn(catalog, reference, sourceFile)
      : checkReferenceIndex(reference as number, catalog.names.length, sourceFile);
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

function toLabels(groups: unknown, count: number): Label[] {
  const labels = Array.from(listOf(groups));
  checkValue("groups", labels, [
    `${count} numbers or ${count} strings, one for each range`,
    () =>
      labels.length === count &&
      (labels.every((label) => typeof label === "string") || labels.every(Number.isFinite)),
  ]);
  return labels as Label[];
}
