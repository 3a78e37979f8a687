import { LOCATION, nameOf } from "../core/locations.ts";
import {
  checkOptions,
  HTTP_RULE,
  type Rule,
  TASK_RULES,
  type TaskOptions,
} from "../core/options.ts";
import type { Batch } from "../formats/bam/batch.ts";
import type { AlignmentHeader } from "../formats/bam/header.ts";
import { checkInput, type Input, isStream } from "../io/input.ts";
import type { RemoteOptions } from "../io/locations.ts";
import type { Region } from "../region.ts";
import { type AlignmentFilter, FILTER_RULES, filtered } from "./filter.ts";
import { canBeReadAgain } from "./pipes.ts";
import { type AlignmentRecords, recordsFrom } from "./records.ts";
import type { AlignmentStream } from "./stream.ts";

/** Which alignments to read, and how much of each. */
export interface AlignmentReadOptions extends AlignmentFilter, TaskOptions {
  /**
   * Keeps those that overlap any of these regions, as `samtools view -L` does. Regions on references
   * that the file lacks get a warning.
   */
  overlapping?: readonly Region[];
  /** Whether records have `tags`. Default: true. */
  tags?: boolean;
}

/** Options of {@link readAlignments}. */
export interface AlignmentStreamOptions extends AlignmentReadOptions, RemoteOptions {
  /**
   * Declares the references of SAM text that has no `@SQ` line, as `samtools view -T` and `-t` do:
   * a FASTA file, or a table of names and lengths such as its `.fai`.
   */
  references?: string | URL;
}

function hasName(value: unknown): boolean {
  return typeof (value as Region | undefined)?.name === "string";
}

export const READ_RULES: Record<keyof AlignmentReadOptions, Rule> = {
  ...FILTER_RULES,
  overlapping: ["an array of regions", (value) => Array.isArray(value) && value.every(hasName)],
  tags: "boolean",
  ...TASK_RULES,
};

/**
 * Reads SAM or BAM from start to end, as `samtools view` does without a region. The input may be in
 * any order, needs no index, and may be a pipe. For regions, see {@link AlignmentFile}.
 *
 * @throws {ArgumentError} For an unknown or wrong option.
 * @throws {FormatError} While reading, if the input is neither SAM nor BAM, or is damaged.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { readAlignments } from "@flatdex/flatdex";
 *
 * const good = readAlignments("testdata/aligned.sam", { excludeFlags: 4, minMappingQuality: 30 });
 * assert.equal(await good.count(), 15);
 * await good.write("good.bam");
 * ```
 */
export function readAlignments(
  input: Input,
  options: AlignmentStreamOptions = {},
): AlignmentRecords {
  checkInput(input);
  checkOptions(options, { ...READ_RULES, references: LOCATION, http: HTTP_RULE });
  let header: AlignmentHeader | undefined;
  /** A pipe that was opened for its header, and whose records are still to be read. */
  let waiting: Promise<AlignmentStream> | undefined;

  async function begin(): Promise<AlignmentStream> {
    if (isStream(input)) (await import("../streaming/read_entries.ts")).claimStream(input);
    const { openStream } = await import("./stream.ts");
    const stream = await openStream(input, options);
    header = stream.header;
    return stream;
  }

  return recordsFrom({
    path: nameOf(input),
    inputs: [input, options.references],
    task: options,
    async open() {
      const opening = waiting ?? begin();
      waiting = undefined;
      const stream = await opening;
      return { ...stream, batches: selected(stream, options) };
    },
    async header() {
      if (header) return header;
      if (!canBeReadAgain(input)) return (await (waiting ??= begin())).header;
      await using stream = await begin();
      return stream.header;
    },
    async wholeHeader() {
      if (!canBeReadAgain(input)) return header!;
      await using stream = await begin();
      for await (const _ of stream.batches);
      return stream.header;
    },
  }, options.tags ?? true);
}

/** The batches of a stream, with only the records that the options keep. */
export function selected(
  stream: Pick<AlignmentStream, "path" | "header" | "batches">,
  options: AlignmentReadOptions,
): AsyncIterable<Batch> {
  const batches = filtered(stream.batches, options), regions = options.overlapping;
  if (!regions) return batches;
  return (async function* () {
    const { overlapping } = await import("./targets.ts");
    yield* overlapping({ ...stream, batches }, regions, options);
  })();
}
