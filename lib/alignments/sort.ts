import { ArgumentError } from "../core/errors.ts";
import { LOCAL_PATH } from "../core/locations.ts";
import {
  checkOptions,
  HTTP_RULE,
  oneOf,
  POSITIVE_INTEGER,
  TASK_RULES,
  type TaskOptions,
} from "../core/options.ts";
import { checkInput, type Input } from "../io/input.ts";
import type { RemoteOptions } from "../io/locations.ts";
import { REVERSE } from "../kernels/bam.ts";
import type { AlignmentOutputOptions } from "./output_plan.ts";
import type { AlignmentStream } from "./stream.ts";

/** Options of {@link sortAlignments}. */
export interface SortOptions extends AlignmentOutputOptions, TaskOptions, RemoteOptions {
  /** `name` is the order of `samtools sort -n`, in which r9 precedes r10. Default: `position`. */
  by?: "position" | "name";
  /** Bytes of records to hold, at least 1 MiB; the rest waits on disk, uncompressed. Default: 192 MiB. */
  memory?: number;
  /** The folder for what waits. Default: the output's. */
  tempDir?: string | URL;
}

/**
 * Sorts SAM or BAM as `samtools sort` does: by reference, position and strand, and otherwise in the
 * order of the input. Gives the number of records.
 *
 * @throws {FormatError} If the input is neither SAM nor BAM, or is damaged.
 * @throws {IoError} If the output exists or cannot be written, or if `tempDir` has no room.
 * @throws {ArgumentError} If the output is the input, or for an unknown or wrong option.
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
  output: string | URL,
  options: SortOptions = {},
): Promise<number> {
  checkInput(input);
  const { OUTPUT_RULES, planOutput } = await import("./output_plan.ts");
  checkOptions(options, {
    ...OUTPUT_RULES,
    by: oneOf("position", "name"),
    memory: POSITIVE_INTEGER,
    tempDir: LOCAL_PATH,
    http: HTTP_RULE,
    ...TASK_RULES,
  });
  if (options.writeIndex && options.by?.toLowerCase() === "name") {
    throw new ArgumentError("Only records in order of position can be indexed");
  }
  const plan = await planOutput(output, options, "bam", [input]);
  const { openStream } = await import("./stream.ts");
  const { sortInto } = await import("./sort_records.ts");
  await using stream = await openStream(input, options);
  return await sortInto(plan, stream, REVERSE, options);
}

/** At one position, records with the flag `lastFlag` come after those without. */
export async function writeSorted(
  stream: AlignmentStream,
  path: string,
  lastFlag: number,
  options: SortOptions,
): Promise<number> {
  const { plainPlan } = await import("./output_plan.ts");
  const { sortInto } = await import("./sort_records.ts");
  return await sortInto(await plainPlan(path, options.format, "bam"), stream, lastFlag, options);
}
