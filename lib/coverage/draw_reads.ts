import { type AlignmentFilter, filtered } from "../alignments/filter.ts";
import type { AlignmentFile } from "../alignments/handle.ts";
import type { AlignmentIndexOptions } from "../alignments/index/bam_sidecars.ts";
import { isMapped } from "../alignments/indexed_alignments.ts";
import { stretchOf } from "../alignments/stretch.ts";
import { ArgumentError } from "../core/errors.ts";
import { SPAN, START } from "../kernels/bam.ts";
import type { Region } from "../region.ts";
import { fieldsOf } from "./long_cigar.ts";
import { checkPictureSize, type DrawnRead, packReads } from "./read_rows.ts";
import { checkSource, openForRegions } from "./sorted_reads.ts";

/** Options of {@link drawReads}. */
export interface DrawReadsOptions extends AlignmentFilter, AlignmentIndexOptions {
  /** Only reads wholly inside the region. Default: false. */
  full?: boolean;
  /** Drops the columns at both ends that are blank in every row. Default: false. */
  trimAlignment?: boolean;
}

/** Far more than anyone reads, and still little memory. */
const MOST_READS = 500_000;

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
  await using held = new AsyncDisposableStack();
  const file = await openForRegions(source, options, held), reads: DrawnRead[] = [];
  const stretch = stretchOf(region, file.header), { reference, start } = stretch;
  const end = stretch.end < Infinity ? stretch.end : file.header.references[reference].length;
  checkPictureSize(1, end - start);
  for await (const batch of filtered(file.query(reference, start, end, options), options)) {
    batch.keep((row) => {
      const from = batch.rows[row + START], to = from + batch.rows[row + SPAN];
      return isMapped(batch.rows, row) && to > from &&
        (!options.full || (from >= start && to <= end));
    });
    for (const line of await file.linesIn(batch)) reads.push(drawnReadIn(line));
    if (reads.length > MOST_READS) {
      throw new ArgumentError(`The region has over ${MOST_READS} reads; ask for a shorter one`);
    }
  }
  return packReads(reads, start + 1, end, options.trimAlignment ?? false).alignment;
}

function drawnReadIn(line: string): DrawnRead {
  const [, , , start, , signature, , , , sequence] = fieldsOf(line);
  return { start: +start, signature, sequence: sequence === "*" ? "" : sequence };
}
