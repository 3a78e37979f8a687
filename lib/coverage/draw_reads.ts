import type { AlignmentFilter } from "../alignments/filter.ts";
import type { AlignmentFile } from "../alignments/handle.ts";
import type { AlignmentIndexOptions } from "../alignments/index/bam_sidecars.ts";
import type { Region } from "../region.ts";
import { checkSource } from "./source.ts";

/** Options of {@link drawReads}. */
export interface DrawReadsOptions extends AlignmentFilter, AlignmentIndexOptions {
  /** Only reads wholly inside the region. Default: false. */
  full?: boolean;
  /** Drops the columns at both ends that are blank in every row. Default: false. */
  trimAlignment?: boolean;
}

/**
 * Draws the mapped reads of a region as rows of text, with a column for each position. Reads share
 * rows. A deletion shows as `-` and an intron as `.`; insertions and clipped bases do not show.
 *
 * @throws {NotFoundError} If the region names no reference.
 * @throws {ArgumentError} If it is malformed or too large to draw, or for a wrong option.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { drawReads } from "@flatdex/flatdex";
 *
 * const rows = await drawReads("testdata/aligned.sam", "chr1:1-10");
 * assert.deepEqual(rows.map((row) => row.search(/\S/)), [1, 6, 9]);
 * ```
 */
export async function drawReads(
  source: string | URL | AlignmentFile,
  region: string | Region,
  options: DrawReadsOptions = {},
): Promise<string[]> {
  checkSource(source, options, { full: "boolean", trimAlignment: "boolean" });
  const { drawRegion } = await import("./draw_region.ts");
  return await drawRegion(source, region, options);
}
