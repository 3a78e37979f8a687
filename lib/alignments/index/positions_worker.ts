// Makes a SAM file's table of positions, on a worker or not.
import type { Warning } from "../../core/errors.ts";
import { FileWriter } from "../../core/file_writer.ts";
import { type TaskOptions, yieldToEvents } from "../../core/options.ts";
import { viewOf } from "../../formats/bam/byte_writer.ts";
import { END, REFERENCE, ROW, START } from "../../kernels/bam.ts";
import {
  countBatch,
  emptyStats,
  extendRuns,
  type ReferenceStats,
  type Run,
} from "../indexed_alignments.ts";
import { OrderCheck } from "../order.ts";
import { Sorter } from "../sorter.ts";
import { sniff, streamOf } from "../stream.ts";
import { encodeDirectory, sealRow } from "./checked_rows.ts";
import { type Directory, type Group, SIZE_CLASSES, WIDTH } from "./position_table.ts";

const SORT_BUDGET = 64 << 20;

/** The SAM file, the file to write its table to, and a folder for sorting. */
export interface PositionsRequest {
  path: string;
  table: string;
  scratch: string;
}

/** What a worker does. Gives the warnings. */
export async function answer({ path, table, scratch }: PositionsRequest): Promise<Warning[]> {
  const warnings: Warning[] = [], onWarning = (warning: Warning) => void warnings.push(warning);
  using out = new FileWriter(table);
  await writePositions(path, out, scratch, { threads: 1, onWarning });
  out.flush();
  return warnings;
}

export async function writePositions(
  path: string,
  out: FileWriter,
  scratch: string,
  options: TaskOptions,
): Promise<void> {
  const bounds: number[] = [], stats: ReferenceStats[] = [], placed: Run[] = [];
  const groups = new Map<number, Group>(), order = new OrderCheck();
  const view = viewOf(new Uint8Array(WIDTH));
  let isSorted = true;
  using sorter = new Sorter(SORT_BUDGET, scratch);
  await using stream = await streamOf(
    await sniff(path, options),
    options,
    (lines) => bounds.push(lines.offset, lines.end - lines.start),
  );
  for await (const batch of stream.batches) {
    isSorted &&= order.find(batch) < 0;
    countBatch(stats, batch);
    const { rows, count, numbers } = batch, lines = bounds.splice(0, 2 * count);
    for (let i = 0; i < count; i++) {
      const reference = rows[i * ROW + REFERENCE], start = rows[i * ROW + START];
      if (reference < 0) continue;
      const span = rows[i * ROW + END] - start;
      const key = reference * SIZE_CLASSES + Math.floor((32 - Math.clz32(span >> 8) + 2) / 3);
      let group = groups.get(key);
      if (!group) {
        group = [reference, 0, 0, 0];
        groups.set(key, group);
      }
      group[2]++;
      group[3] = Math.max(group[3], span);
      extendRuns(placed, numbers[i]);
      view.setUint32(0, start, true);
      view.setUint32(4, start + span, true);
      view.setUint32(8, numbers[i], true);
      view.setUint32(12, lines[2 * i + 1], true);
      view.setFloat64(16, lines[2 * i], true);
      sealRow(view, 0, WIDTH);
      sorter.add(key, start, view, 0, WIDTH);
    }
  }
  for (const piece of sorter.sorted()) {
    await yieldToEvents(options.signal);
    out.write(piece);
  }
  const { references } = stream.header;
  const listed = [...groups].sort(([a], [b]) => a - b).map(([, group]) => group);
  let firstRow = 0;
  for (const group of listed) {
    group[1] = firstRow;
    firstRow += group[2];
  }
  while (stats.length < references.length) stats.push(emptyStats());
  const directory: Directory = { references, stats, groups: listed, placed, isSorted };
  out.write(encodeDirectory(directory));
}
