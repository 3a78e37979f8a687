import { type AlignmentFilter, FILTER_RULES } from "../../alignments/filter.ts";
import { AlignmentFile } from "../../alignments/handle.ts";
import { ArgumentError, type NotFoundError } from "../../core/errors.ts";
import {
  checkOptions,
  HTTP_RULE,
  listOf,
  oneOf,
  type Rule,
  TASK_RULES,
  type TaskOptions,
} from "../../core/options.ts";
import type { AlignmentSource } from "../../coverage/source.ts";
import { checkInput, type Input } from "../../io/input.ts";
import type { RemoteOptions } from "../../io/locations.ts";
import type { AnnotationOptions } from "./read_genes.ts";

/** Options of {@link countGenes}. */
export interface CountGenesOptions
  extends AnnotationOptions, AlignmentFilter, TaskOptions, RemoteOptions {
  /**
   * Counts only reads on their gene's strand (`forward`) or on the other (`reverse`). The second
   * read of a pair is taken to lie the other way round. Default: both strands count.
   */
  stranded?: "forward" | "reverse";
  /**
   * Is told if a file lacks references of the annotation, whose genes then count 0 there.
   * Default: the error is thrown.
   */
  onMissing?: (error: NotFoundError) => void;
}

/** One gene's row of {@link countGenes}. */
export interface GeneCounts {
  /** The gene's id. */
  id: string;
  /** The number of positions in its exons, each counted once. */
  length: number;
  /** Its reads in each file, in the order given. */
  counts: number[];
}

const NAME: Rule = ["a name", (value) => typeof value === "string" && value !== ""];

const RULES: Record<keyof CountGenesOptions, Rule> = {
  format: oneOf("gtf", "gff3", "bed"),
  featureType: NAME,
  attribute: NAME,
  stranded: oneOf("forward", "reverse"),
  onMissing: "function",
  http: HTTP_RULE,
  ...FILTER_RULES,
  ...TASK_RULES,
};

/**
 * Counts the reads of each gene of a GTF, GFF3 or BED annotation, as `featureCounts -O` does: a read
 * counts once for every gene with an exon that one of its bases is aligned to. Each mapped record
 * that passes the filters is a read, so mates and secondary alignments count one by one.
 *
 * Files are SAM or BAM, read in one pass and in any order. Of an open `AlignmentFile` only the
 * parts near genes are read. Rows are in the annotation's order.
 *
 * @throws {NotFoundError} If a file lacks a reference of the annotation, unless there is `onMissing`.
 * @throws {FormatError} If the annotation has no genes, or it or a file is damaged.
 * @throws {ArgumentError} For an unknown or wrong option.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { countGenes } from "@flatdex/flatdex";
 *
 * const bed = new TextEncoder().encode("chr1\t0\t10\tabc\nchr2\t0\t250\txyz\n");
 * assert.deepEqual(await countGenes("testdata/aligned.sam", bed), [
 *   { id: "abc", length: 10, counts: [3] },
 *   { id: "xyz", length: 250, counts: [4] },
 * ]);
 * ```
 */
export async function countGenes(
  files: AlignmentSource | Iterable<AlignmentSource>,
  annotation: Input,
  options: CountGenesOptions = {},
): Promise<GeneCounts[]> {
  const sources = files instanceof Uint8Array ? [files] : [...listOf(files)];
  if (sources.length === 0) throw new ArgumentError("No file of alignments was given");
  for (const source of sources) if (!(source instanceof AlignmentFile)) checkInput(source);
  checkInput(annotation);
  checkOptions(options, RULES);
  const { countInFiles } = await import("./count_files.ts");
  return await countInFiles(sources, annotation, options);
}
