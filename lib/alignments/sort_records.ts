import { dirname } from "node:path";
import { locationOf } from "../core/locations.ts";
import { yieldToEvents } from "../core/options.ts";
import { isDescriptor } from "../core/output_paths.ts";
import { Batch } from "../formats/bam/batch.ts";
import { AT, FLAGS, REFERENCE, ROW, START } from "../kernels/bam.ts";
import { compareByName } from "./name_order.ts";
import type { OutputPlan } from "./output_plan.ts";
import type { SortOptions } from "./sort.ts";
import { Sorter } from "./sorter.ts";
import { type AlignmentStream, recordErrorsOf } from "./stream.ts";
import { AlignmentWriter } from "./writer.ts";

const DEFAULT_MEMORY = 192 << 20, LEAST_MEMORY = 1 << 20;

/** At one position, view, start, ends with the flag `lastFlag` come after those without. */
export async function sortInto(
  plan: OutputPlan,
  stream: AlignmentStream,
  lastFlag: number,
  options: SortOptions,
): Promise<number> {
  const { memory = DEFAULT_MEMORY, signal, onProgress } = options,
    byName = options.by?.toLowerCase() === "name";
  if (memory < LEAST_MEMORY) {
    const message = `A memory of ${memory} bytes is too little to sort in, so 1M is used`;
    options.onWarning?.({ code: "small-memory", message });
  }
  const folder = locationOf(options.tempDir) ??
    (isDescriptor(plan.path) ? "." : dirname(plan.path));
  await using writer = await AlignmentWriter.open(plan, options);
  using sorter = new Sorter(
    Math.max(memory, LEAST_MEMORY),
    folder,
    byName ? compareByName : undefined,
  );
  let total = 0;
  for await (const batch of stream.batches) {
    const { rows, view, count } = batch;
    for (let i = 0, row = 0; i < count; i++, row += ROW) {
      const start = rows[row + AT], end = batch.endOf(i);
      const position = 2 * (rows[row + START] + 1) + (rows[row + FLAGS] & lastFlag ? 1 : 0);
      if (byName) sorter.add(0, 0, view, start, end);
      else sorter.add(rows[row + REFERENCE] >>> 0, position, view, start, end);
    }
    total += count;
  }
  const header = stream.header.completed(byName ? "queryname" : "coordinate");
  await writer.writeHeader(header);
  using batch = Batch.acquire(recordErrorsOf(`the sorted ${stream.path}`), header);
  for (const piece of sorter.sorted()) {
    await yieldToEvents(signal);
    batch.append(piece);
    while (batch.next()) await writer.write(batch);
    onProgress?.({ phase: "write", done: batch.nextNumber, total });
  }
  await writer.finish();
  return total;
}
