import { filtered } from "../alignments/filter.ts";
import { isMapped } from "../alignments/indexed_alignments.ts";
import { stretchOf } from "../alignments/stretch.ts";
import { ArgumentError } from "../core/errors.ts";
import { restoreLongCigar } from "../formats/sam/cigar.ts";
import { SPAN, START } from "../kernels/bam.ts";
import type { Region } from "../region.ts";
import type { DrawReadsOptions } from "./draw_reads.ts";
import { checkPictureSize, type DrawnRead, packReads } from "./read_rows.ts";
import { openForRegions } from "./sorted_reads.ts";
import type { AlignmentSource } from "./source.ts";

/** Far more than anyone reads, and still little memory. */
const MOST_READS = 500_000;

/** The options must have been checked. */
export async function drawRegion(
  source: AlignmentSource,
  region: string | Region,
  options: DrawReadsOptions,
): Promise<string[]> {
  await using held = new AsyncDisposableStack();
  const file = await openForRegions(source, options, held), reads: DrawnRead[] = [];
  const stretch = stretchOf(region, file.header), { reference, start } = stretch;
  const end = stretch.end < Infinity ? stretch.end : file.header.lengthOf(reference);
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
  const fields = line.split("\t");
  restoreLongCigar(fields);
  const [, , , start, , signature, , , , sequence] = fields;
  return { start: +start, signature, sequence: sequence === "*" ? "" : sequence };
}
