import { encodeText } from "../core/bytes.ts";
import { FormatError, quote } from "../core/errors.ts";
import { nameOf } from "../core/locations.ts";
import { checkOptions, TASK_RULES, type TaskOptions } from "../core/options.ts";
import type { Read } from "./read_backing.ts";
import {
  detectFormat,
  FORMAT_RULES,
  type FormatOptions,
  resolveFormat,
} from "../formats/registry.ts";
import { HTTP_RULE } from "../io/http_request.ts";
import { checkInput, type Input, peek, readData, readText } from "../io/input.ts";
import type { RemoteOptions } from "../io/locations.ts";
import { HEAD_SIZE, headText, isBam } from "../io/sniff.ts";
import { BASES, LENGTH, ROW, SCORES } from "../kernels/reads.ts";
import { ENCODING, type Encoding, type Scale, scaleOf } from "../streaming/encodings.ts";
import { ReadQueue } from "../streaming/read_queue.ts";
import { type ReadSummary, Tally } from "./tally.ts";

/** Options of {@link summarizeReads}. */
export interface SummaryOptions extends TaskOptions, RemoteOptions {
  /** Default: `Illumina18`. */
  encoding?: Encoding;
  /** The name of a text format, or a format of your own with `toSequence`. Default: by content. */
  format?: FormatOptions["format"];
}

/** Statistics of the reads of a FASTQ, SAM, BAM or FASTA input, in one pass and fixed memory. */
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
  const { head, whole } = await peek(readData(input, path, options));
  const format = options.format === undefined
    ? detectFormat(headText(head.subarray(0, HEAD_SIZE)))
    : resolveFormat(options.format);
  if (isBam(head) || (format && !format.feedsReadKernels)) {
    const { streamReads } = await import("./stream_reads.ts");
    const reads = streamReads(whole, path, { signal, onWarning, format: options.format });
    return await summarizeBatches(reads, scale, path);
  }
  const tally = new Tally();
  await using queue = new ReadQueue(readText(whole, path), path, scale, { signal, onWarning });
  for (await queue.fill(); queue.count > 0; await queue.fill()) {
    const { bytes, rows, first, count } = queue;
    for (let row = first * ROW; row < (first + count) * ROW; row += ROW) {
      tally.add(bytes, rows[row + BASES], rows[row + SCORES], rows[row + LENGTH]);
    }
    queue.drop(count);
  }
  return tally.summary(scale);
}

export async function summarizeBatches(
  batches: AsyncIterable<Read[]>,
  scale: Scale,
  path: string,
): Promise<ReadSummary> {
  const tally = new Tally(), wrong = new RegExp(`[^\\x${scale.lowest.toString(16)}-~]`);
  for await (const batch of batches) {
    for (const { header = "", sequence = "", quality = "" } of batch) {
      const bytes = encodeText(sequence + quality), { length } = sequence;
      if (quality !== "" && (bytes.length !== 2 * length || wrong.test(quality))) {
        const cause = `its qualities are not one ${scale.name} score for each base`;
        throw new FormatError(`Cannot use the read ${quote(header)} of ${path}: ${cause}`, {
          path,
          record: header,
        });
      }
      tally.add(bytes, 0, quality === "" ? -1 : length, length);
    }
  }
  return tally.summary(scale);
}
