import { locationOf } from "../core/locations.ts";
import { checkOutputs } from "../core/output_paths.ts";
import type { RecordSource, WriteAlignmentsOptions } from "./records.ts";
import { AlignmentWriter, formatFor } from "./writer.ts";

export async function writeRecords(
  source: RecordSource,
  output: string | URL,
  options: WriteAlignmentsOptions,
): Promise<number> {
  const path = locationOf(output), format = formatFor(path, options.format, "sam");
  const { overwrite = false } = options, header = (options.header ?? true) || format === "bam";
  checkOutputs([path], { inputs: source.inputs, overwrite });
  await using stream = await source.open();
  // BAM lists its references first, and SAM without @SQ lines shows them only in its records.
  const isPartial = format === "bam" && stream.header.declared === 0;
  const whole = isPartial ? await source.wholeHeader?.() : undefined;
  await using writer = await AlignmentWriter.open(path, format, source.task);
  if (header) await writer.writeHeader(whole ?? stream.header);
  let total = 0;
  if (header !== "only") {
    for await (const batch of stream.batches) {
      total += batch.count;
      await writer.write(batch);
    }
  }
  await writer.finish();
  return total;
}
