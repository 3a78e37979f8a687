import { statIfPresent } from "../core/files.ts";
import { isUrl, locationOf, nameOf } from "../core/locations.ts";
import { checkOptions, type Rule, TASK_RULES, type TaskOptions } from "../core/options.ts";
import type { AlignmentHeader } from "../formats/bam/header.ts";
import { HTTP_RULE } from "../io/http_request.ts";
import { checkInput, type Input, isStream } from "../io/input.ts";
import type { RemoteOptions } from "../io/locations.ts";
import { claimStream } from "../streaming/read_entries.ts";
import { type AlignmentFilter, FILTER_RULES, filtered } from "./filter.ts";
import { type AlignmentRecords, recordsFrom } from "./records.ts";
import { type AlignmentStream, openStream } from "./stream.ts";

/** Which alignments to read, and how much of each. */
export interface AlignmentReadOptions extends AlignmentFilter, TaskOptions {
  /** Whether records have `tags`. Default: true. */
  tags?: boolean;
}

export const READ_RULES: Record<keyof AlignmentReadOptions, Rule> = {
  ...FILTER_RULES,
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
  options: AlignmentReadOptions & RemoteOptions = {},
): AlignmentRecords {
  checkInput(input);
  checkOptions(options, { ...READ_RULES, http: HTTP_RULE });
  const isNamed = typeof input === "string" || input instanceof URL;
  let header: AlignmentHeader | undefined;
  /** A pipe that was opened for its header, and whose records are still to be read. */
  let waiting: Promise<AlignmentStream> | undefined;

  async function begin(): Promise<AlignmentStream> {
    claimStream(input);
    const stream = await openStream(input, options);
    header = stream.header;
    return stream;
  }

  return recordsFrom({
    path: nameOf(input),
    inputs: isNamed ? [locationOf(input)] : [],
    task: options,
    async open() {
      const opening = waiting ?? begin();
      waiting = undefined;
      const stream = await opening;
      return { ...stream, batches: filtered(stream.batches, options) };
    },
    async header() {
      if (header) return header;
      if (!canBeReadAgain(input)) return (await (waiting ??= begin())).header;
      await using stream = await begin();
      return stream.header;
    },
    async wholeHeader() {
      if (!canBeReadAgain(input)) return header!;
      await using stream = await openStream(input, options);
      for await (const _ of stream.batches);
      return stream.header;
    },
  }, options.tags ?? true);
}

function canBeReadAgain(input: Input): boolean {
  if (input instanceof Uint8Array) return true;
  if (isStream(input)) return false;
  const location = locationOf(input);
  if (location === "/dev/stdin") return false;
  return isUrl(location) || (statIfPresent(location)?.isFile ?? true);
}
