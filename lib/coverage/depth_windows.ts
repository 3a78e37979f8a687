// Depth at every position of a sorted stream or a region, as `samtools depth -a -J` has it.
import type { Batch } from "../formats/bam/batch.ts";
import type { AlignmentHeader } from "../formats/bam/header.ts";
import { FLAGS, REFERENCE, ROW, START, UNMAPPED } from "../kernels/bam.ts";
import { Cover, Depths } from "./depths.ts";
import { OrderCheck } from "../alignments/order.ts";

const WINDOW = 1 << 16;

/** Positions count from 0, and the end is exclusive. */
export interface Stretch {
  reference: number;
  start: number;
  end: number;
}

/** Depths from `start` on, which the next window overwrites. */
export interface DepthWindow {
  reference: number;
  start: number;
  depths: Int32Array;
  isLast: boolean;
}

/**
 * The depths of a stretch or, without one, of each reference that has a mapped read. They go on
 * past a reference's end as far as reads do.
 */
export async function* depthWindows(
  { path, header, batches }: {
    path: string;
    header: AlignmentHeader;
    batches: AsyncIterable<Batch>;
  },
  spliced: boolean,
  stretch?: Stretch,
): AsyncGenerator<DepthWindow> {
  const memory = new Int32Array(2 * WINDOW), order = new OrderCheck(), cover = new Cover();
  let reference = stretch?.reference ?? -1, furthest = 0;
  let depths = new Depths(stretch?.start ?? 0, stretch?.end ?? Infinity, memory);
  const take = (end: number): DepthWindow => {
    const { start } = depths;
    return { reference, start, depths: depths.take(end), isLast: depths.start >= end };
  };
  function* finish(): Generator<DepthWindow> {
    if (reference < 0) return;
    const end = Math.min(
      Math.max(header.references[reference].length, furthest),
      stretch?.end ?? Infinity,
    );
    do yield take(end); while (depths.start < end);
  }
  /** Adds rows until one lies beyond the window, and returns that. */
  const addRows = (batch: Batch, row: number) => {
    const { rows, count } = batch, limit = depths.windowEnd;
    for (; row < count * ROW; row += ROW) {
      if (rows[row + FLAGS] & UNMAPPED || rows[row + REFERENCE] < 0) continue;
      if (rows[row + REFERENCE] !== reference || rows[row + START] >= limit) break;
      cover.setRow(batch, row, spliced);
      depths.add(cover);
      if (cover.end > furthest) furthest = cover.end;
    }
    return row;
  };

  for await (const batch of batches) {
    order.check(batch, path);
    for (let row = 0; (row = addRows(batch, row)) < batch.count * ROW;) {
      if (batch.rows[row + REFERENCE] === reference) yield take(Infinity);
      else {
        yield* finish();
        [reference, furthest] = [batch.rows[row + REFERENCE], 0];
        depths = new Depths(0, Infinity, memory);
      }
    }
  }
  yield* finish();
}
