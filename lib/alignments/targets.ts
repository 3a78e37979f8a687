// Sets of regions, such as those of a BED file, for `samtools view`'s -L and -M.
import { quote } from "../core/errors.ts";
import type { TaskOptions } from "../core/options.ts";
import { suggestion } from "../core/suggest.ts";
import type { Batch } from "../formats/bam/batch.ts";
import type { AlignmentHeader } from "../formats/bam/header.ts";
import { END, REFERENCE, START } from "../kernels/bam.ts";
import type { Region } from "../region.ts";
import { keeping } from "./filter.ts";
import { type Stretch, stretchOf } from "./stretch.ts";

/** In order of position, with those that overlap or touch joined. */
export function merged(stretches: readonly Stretch[]): Stretch[] {
  const joined: Stretch[] = [];
  for (const next of stretches.toSorted((a, b) => a.reference - b.reference || a.start - b.start)) {
    const last = joined.at(-1);
    if (last?.reference !== next.reference || last.end < next.start) joined.push({ ...next });
    else last.end = Math.max(last.end, next.end);
  }
  return joined;
}

/** The index of the first of some merged stretches that does not end by a position. */
function firstAfter(stretches: readonly Stretch[], reference: number, position: number): number {
  let low = 0;
  for (let high = stretches.length; low < high;) {
    const middle = (low + high) >>> 1, stretch = stretches[middle];
    const isBefore = (stretch.reference - reference || stretch.end - position) <= 0;
    if (isBefore) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** What two lists of merged stretches have in common. */
export function intersection(these: readonly Stretch[], those: readonly Stretch[]): Stretch[] {
  const shared: Stretch[] = [];
  for (const { reference, start, end } of these) {
    for (let i = firstAfter(those, reference, start); i < those.length; i++) {
      if (those[i].reference !== reference || those[i].start >= end) break;
      shared.push({
        reference,
        start: Math.max(start, those[i].start),
        end: Math.min(end, those[i].end),
      });
    }
  }
  return shared;
}

/** The merged stretches of those regions whose references the header has. */
export function targetsIn(regions: readonly Region[], header: AlignmentHeader): Stretch[] {
  const known = regions.filter(({ name }) => header.has(name));
  return merged(known.map((region) => stretchOf(region, header)));
}

/** A list made for another assembly would otherwise give nothing, and not say why. */
export function warnOfUnknown(
  regions: readonly Region[],
  { path, header }: { path: string; header: AlignmentHeader },
  { onWarning }: TaskOptions,
): void {
  const unknown = new Set(regions.map(({ name }) => name).filter((name) => !header.has(name)));
  if (unknown.size === 0) return;
  const [first] = unknown, others = unknown.size > 1 ? ` (and ${unknown.size - 1} more)` : "";
  const message = `${path} has no reference ${quote(first)}${others}, so no read overlaps ` +
    `the regions on it${suggestion(first, header.keys())}`;
  onWarning?.({ code: "unknown-reference", message, path, record: first });
}

/** The records that overlap any of the regions. */
export async function* overlapping(
  stream: { path: string; header: AlignmentHeader; batches: AsyncIterable<Batch> },
  regions: readonly Region[],
  task: TaskOptions,
): AsyncGenerator<Batch> {
  let targets: Stretch[] = [], known = -1;
  yield* keeping(stream.batches, ({ rows, header }, row) => {
    // SAM without @SQ lines shows its references one by one.
    if (header.count !== known) targets = targetsIn(regions, header);
    known = header.count;
    const reference = rows[row + REFERENCE];
    const next = targets[firstAfter(targets, reference, rows[row + START])];
    return next?.reference === reference && next.start < rows[row + END];
  });
  warnOfUnknown(regions, stream, task);
}
