// The parts of an indexed file that one read goes through.
import type { TaskOptions } from "../core/options.ts";
import type { Batch } from "../formats/bam/batch.ts";
import type { AlignmentHeader } from "../formats/bam/header.ts";
import { START } from "../kernels/bam.ts";
import type { Region } from "../region.ts";
import { keeping } from "./filter.ts";
import type { IndexedAlignments } from "./indexed_alignments.ts";
import { type Stretch, stretchOf } from "./stretch.ts";
import { intersection, merged, targetsIn, warnOfUnknown } from "./targets.ts";

/** samtools' regions for all records, and for those on no reference. */
export const ALL = ".", UNPLACED = "*";

export type Part = Stretch | typeof ALL | typeof UNPLACED;

export function partOf(region: string | Region, header: AlignmentHeader): Part {
  const isSpecial = (region === ALL || region === UNPLACED) && !header.has(region);
  return isSpecial ? region : stretchOf(region, header);
}

/** The records of each part in turn. */
export async function* batchesIn(
  file: IndexedAlignments,
  parts: readonly Part[],
  task: TaskOptions,
): AsyncGenerator<Batch> {
  for (const part of parts) {
    if (part === ALL) yield* file.all(task);
    else if (part === UNPLACED) yield* file.unplaced(task);
    else if (part.start < part.end) yield* file.query(part.reference, part.start, part.end, task);
  }
}

/** The records of all parts, or of what those share with `overlapping`, each once. */
export async function* batchesOnce(
  file: IndexedAlignments,
  parts: readonly Part[],
  options: TaskOptions & { overlapping?: readonly Region[] },
): AsyncGenerator<Batch> {
  const { overlapping } = options;
  let stretches = merged(parts.filter((part) => typeof part === "object"));
  if (overlapping) {
    warnOfUnknown(overlapping, file, options);
    const targets = targetsIn(overlapping, file.header);
    stretches = parts.includes(ALL) ? targets : intersection(stretches, targets);
  } else if (parts.includes(ALL)) return yield* file.all(options);
  let before: Stretch | undefined;
  for (const stretch of stretches.filter(({ start, end }) => start < end)) {
    // A record that starts before the last stretch's end has come with that.
    const seenUpTo = before?.reference === stretch.reference ? before.end : -1;
    const batches = batchesIn(file, [stretch], options);
    yield* keeping(batches, ({ rows }, row) => rows[row + START] >= seenUpTo);
    before = stretch;
  }
  if (!overlapping && parts.includes(UNPLACED)) yield* file.unplaced(options);
}
