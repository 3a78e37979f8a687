import { nameOf } from "../core/locations.ts";
import { checkOptions, HTTP_RULE, TASK_RULES, type TaskOptions } from "../core/options.ts";
import {
  detectFormat,
  FORMAT_RULES,
  type FormatOptions,
  resolveFormat,
} from "../formats/registry.ts";
import { checkInput, type Input, peek, readData } from "../io/input.ts";
import type { RemoteOptions } from "../io/locations.ts";
import { checkIsText, HEAD_SIZE, headText, isBam } from "../io/sniff.ts";
import { ENCODING, type Encoding, scaleOf } from "../streaming/encodings.ts";
import { claimStream } from "../streaming/read_entries.ts";
import type { ReadSummary } from "./tally.ts";

/** Options of {@link summarizeReads}. */
export interface SummaryOptions extends TaskOptions, RemoteOptions {
  /** Default: `Illumina18`. */
  encoding?: Encoding;
  /** The name of a text format, or a format of your own with `toSequence`. Default: by content. */
  format?: FormatOptions["format"];
}

/**
 * Statistics of the reads of a FASTQ, SAM, BAM, FASTA or plug-in input, in one pass and fixed
 * memory. Secondary and supplementary alignments are no further reads, and are passed over.
 *
 * @throws {ArgumentError} If an option makes no sense.
 * @throws {FormatError} If the input breaks its format, or is of one that holds no reads.
 * @throws {IoError} If it cannot be read.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { summarizeReads } from "@flatdex/flatdex";
 *
 * const { reads, bases, length } = await summarizeReads("testdata/reads.fastq");
 * assert.deepEqual([reads, bases, length.n50], [3, 22, 8]);
 * ```
 */
export async function summarizeReads(
  input: Input,
  options: SummaryOptions = {},
): Promise<ReadSummary> {
  checkInput(input);
  checkOptions(options, {
    encoding: ENCODING,
    format: FORMAT_RULES.format,
    http: HTTP_RULE,
    ...TASK_RULES,
  });
  const path = nameOf(input), scale = scaleOf(options.encoding), { signal, onWarning } = options;
  claimStream(input);
  const { head, whole } = await peek(readData(input, path, options));
  await using _whole = { [Symbol.asyncDispose]: async () => void await whole.return!() };
  const format = options.format === undefined
    ? detectFormat(headText(head.subarray(0, HEAD_SIZE)))
    : resolveFormat(options.format);
  if (isBam(head) || (format && !format.feedsReadKernels)) {
    const { streamReads } = await import("./stream_reads.ts");
    const { summarizeBatches } = await import("./summarize_batches.ts");
    const reads = streamReads(whole, path, { signal, onWarning, format: options.format }, true);
    return await summarizeBatches(reads, scale, path);
  }
  checkIsText(head, path);
  const { chunkSource, plainFileSource } = await import("../streaming/read_queue_source.ts");
  const { ReadQueue } = await import("../streaming/read_queue.ts");
  const { Tally } = await import("./tally.ts");
  const source = await plainFileSource(input, path, options) ?? chunkSource(whole);
  await using queue = new ReadQueue(source, path, scale, { signal, onWarning });
  const tally = new Tally(queue);
  for (await queue.fill(); queue.count > 0; await queue.fill()) {
    tally.add(queue.count);
    queue.drop(queue.count);
  }
  return tally.summary(scale);
}
