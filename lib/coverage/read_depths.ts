import type { AlignmentFilter } from "../alignments/filter.ts";
import type { AlignmentIndexOptions } from "../alignments/index/bam_sidecars.ts";
import { listOf, type Rule, yieldToEvents } from "../core/options.ts";
import type { Region } from "../region.ts";
import { type AlignmentSource, checkSource } from "./source.ts";

/** Which depths {@link readDepths}, {@link writeCoverage} and {@link plotCoverage} give. */
export interface DepthOptions extends AlignmentFilter, AlignmentIndexOptions {
  /**
   * Regions to give in turn, through an index that is built if it is missing. Default: each
   * reference that has a mapped read, in one pass.
   */
  regions?: string | Region | Iterable<string | Region>;
  /** Gives `regions` in the order of the file, and each position once. Default: false. */
  merge?: boolean;
  /** Without `regions`, also gives the references that have no mapped read. Default: false. */
  allReferences?: boolean;
  /** Whether N in a CIGAR is an intron, which the read does not cover. Default: true. */
  spliced?: boolean;
}

/** The depths at consecutive positions of one reference. */
export interface DepthRun {
  /** The reference's name. */
  reference: string;
  /** The position of the first depth, counted from 1. */
  start: number;
  /** The number of reads that cover each position. */
  depths: Int32Array;
}

export const DEPTH_RULES: Record<"regions" | "merge" | "allReferences" | "spliced", Rule> = {
  regions: [
    "a region or a list of regions",
    (value) => typeof value === "string" || (typeof value === "object" && value !== null),
  ],
  merge: "boolean",
  allReferences: "boolean",
  spliced: "boolean",
};

/**
 * Streams the depth at every position, zeros included, as `samtools depth -a -J -g 0x700` counts
 * it: every mapped read that passes the filters, with its deletions. Without `regions`, BAM and
 * streams must be sorted by position; a SAM file need not be, unless its header says that it is.
 *
 * @throws {ArgumentError} For a malformed region, or an unknown or wrong option.
 * @throws {NotFoundError} While reading, if a region names no reference.
 * @throws {FormatError} While reading, if the data are damaged or out of order.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { readDepths } from "@flatdex/flatdex";
 *
 * for await (const run of readDepths("testdata/aligned.sam", { regions: "chr1:6-10" })) {
 *   assert.deepEqual([run.reference, run.start, ...run.depths], ["chr1", 6, 1, 2, 2, 2, 3]);
 * }
 * ```
 */
export function readDepths(
  source: AlignmentSource,
  options: DepthOptions = {},
): AsyncIterable<DepthRun> {
  checkSource(source, options, DEPTH_RULES);
  // The result can be read again, and an iterator of regions cannot.
  const regions = options.regions === undefined ? undefined : [...listOf(options.regions)];
  return {
    async *[Symbol.asyncIterator]() {
      const { windowsOf } = await import("./depth_windows.ts");
      for await (const windows of windowsOf(source, { ...options, regions })) {
        for (const { reads, reference, start, depths } of windows) {
          if (depths.length === 0) continue;
          const name = reads.header.nameOf(reference);
          yield { reference: name, start: start + 1, depths: depths.slice() };
          await yieldToEvents(options.signal);
        }
      }
    },
  };
}
