import { dirname } from "node:path";
import {
  checkOptions,
  checkValue,
  oneOf,
  PATH,
  POSITIVE_INTEGER,
  TASK_RULES,
  type TaskOptions,
  yieldToEvents,
} from "../core/options.ts";
import { checkOutputs, isDescriptor } from "../core/output_paths.ts";
import { Batch } from "../formats/bam/batch.ts";
import { HTTP_RULE } from "../io/http_request.ts";
import { checkInput, type Input } from "../io/input.ts";
import type { RemoteOptions } from "../io/locations.ts";
import { AT, FLAGS, REFERENCE, REVERSE, ROW, START } from "../kernels/bam.ts";
import { Sorter } from "./position_sorter.ts";
import { type AlignmentStream, openStream, recordErrorsOf } from "./stream.ts";
import { AlignmentWriter, formatFor } from "./writer.ts";

/** Options of {@link sortAlignments}. */
export interface SortOptions extends TaskOptions, RemoteOptions {
  /** Default: `sam` if the output's name ends in `.sam` or `.sam.gz`, else `bam`. */
  format?: "sam" | "bam";
  /** Bytes of records to hold; the rest waits on disk, uncompressed. Default: 192 MiB. */
  memory?: number;
  /** The folder for what waits. Default: the output's. */
  tempDir?: string;
  /** Whether an existing file may be replaced. Default: false. */
  overwrite?: boolean;
}

const DEFAULT_MEMORY = 192 << 20;

/**
 * Sorts SAM or BAM as `samtools sort` does: by reference, position and strand, and otherwise in the
 * order of the input. Gives the number of records.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { bamread, sortAlignments } from "@flatdex/flatdex";
 *
 * await sortAlignments("testdata/aligned.sam", "sorted.bam");
 * const records = await bamread("sorted.bam", "chr1", [1, 10]).toArray();
 * assert.deepEqual(records.map(({ position }) => position), [2, 7, 10]);
 * ```
 */
export async function sortAlignments(
  input: Input,
  output: string,
  options: SortOptions = {},
): Promise<number> {
  checkInput(input);
  checkValue("The output", output, PATH);
  checkOptions(options, {
    format: oneOf("sam", "bam"),
    memory: POSITIVE_INTEGER,
    tempDir: PATH,
    overwrite: "boolean",
    http: HTTP_RULE,
    ...TASK_RULES,
  });
  checkOutputs([output], { inputs: [input], overwrite: options.overwrite ?? false });
  await using stream = await openStream(input, options);
  return await writeSorted(stream, output, REVERSE, options);
}

/** At one position, records with the flag `lastFlag` come after those without. */
export async function writeSorted(
  stream: AlignmentStream,
  path: string,
  lastFlag: number,
  options: SortOptions,
): Promise<number> {
  const { memory = DEFAULT_MEMORY, signal, onProgress } = options;
  const format = formatFor(path, options.format, "bam");
  await using writer = await AlignmentWriter.open(path, format, options);
  using sorter = new Sorter(memory, options.tempDir ?? (isDescriptor(path) ? "." : dirname(path)));
  let total = 0;
  for await (const batch of stream.batches) {
    const { rows, bytes, count } = batch;
    for (let i = 0, row = 0; i < count; i++, row += ROW) {
      const position = 2 * (rows[row + START] + 1) + (rows[row + FLAGS] & lastFlag ? 1 : 0);
      sorter.add(rows[row + REFERENCE], position, bytes.subarray(rows[row + AT], batch.endOf(i)));
    }
    total += count;
  }
  const header = stream.header.completed(true);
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
