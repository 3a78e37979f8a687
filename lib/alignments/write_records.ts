import { checkOptions } from "../core/options.ts";
import { OUTPUT_RULES, planOutput } from "./output_plan.ts";
import type { RecordSource, WriteAlignmentsOptions } from "./records.ts";
import { AlignmentWriter } from "./writer.ts";

export async function writeRecords(
  source: RecordSource,
  output: string | URL,
  options: WriteAlignmentsOptions,
): Promise<number> {
  checkOptions(options, {
    ...OUTPUT_RULES,
    header: ['true, false or "only"', (value) => value === "only" || typeof value === "boolean"],
  });
  const plan = await planOutput(output, options, "sam", source.inputs);
  const header = (options.header ?? true) || plan.isBam;
  await using stream = await source.open();
  // BAM lists its references first, and SAM without @SQ lines shows them only in its records.
  const isPartial = plan.isBam && stream.header.declared === 0;
  const whole = isPartial ? await source.wholeHeader?.() : undefined;
  await using writer = await AlignmentWriter.open(plan, source.task);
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
