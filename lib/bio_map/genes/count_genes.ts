import { type AlignmentFilter, FILTER_RULES, filtered } from "../../alignments/filter.ts";
import { AlignmentFile, indexedOf } from "../../alignments/handle.ts";
import type { IndexedAlignments } from "../../alignments/indexed_alignments.ts";
import { openStream } from "../../alignments/stream.ts";
import { ArgumentError, NotFoundError, quote } from "../../core/errors.ts";
import { nameOf } from "../../core/locations.ts";
import {
  checkOptions,
  HTTP_RULE,
  listOf,
  oneOf,
  type Rule,
  TASK_RULES,
  type TaskOptions,
} from "../../core/options.ts";
import { suggestion } from "../../core/suggest.ts";
import type { AlignmentSource } from "../../coverage/sorted_reads.ts";
import type { Batch } from "../../formats/bam/batch.ts";
import type { AlignmentHeader } from "../../formats/bam/header.ts";
import { checkInput, type Input } from "../../io/input.ts";
import type { RemoteOptions } from "../../io/locations.ts";
import { START } from "../../kernels/bam.ts";
import { RangeSet } from "../queries/ranges.ts";
import { GeneCounter, type Strandedness } from "./gene_counter.ts";
import type { Genes } from "./genes.ts";
import { type AnnotationOptions, readGenes } from "./read_genes.ts";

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

const MOST_NAMED = 10;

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
  const genes = await readGenes(annotation, options), columns: number[][] = [];
  const counter = new GeneCounter(genes, options.stranded?.toLowerCase() as Strandedness);
  for (const source of sources) {
    await using stream = source instanceof AlignmentFile
      ? undefined
      : await openStream(source, options);
    const file = source instanceof AlignmentFile ? indexedOf(source) : undefined;
    const { path, header } = file ?? stream!;
    const check = () => checkReferences(genes, header, path, nameOf(annotation), options);
    if (header.declared > 0) check();
    const batches = file ? batchesNear(counter, file, options) : stream!.batches;
    columns.push(await counter.count(filtered(batches, options), header));
    if (header.declared === 0) check();
  }
  return genes.ids.map((id, gene) => ({
    id,
    length: counter.exons.sizes[gene],
    counts: columns.map((column) => column[gene]),
  }));
}

/** Each record that may touch an exon, once. */
async function* batchesNear(
  { exons }: GeneCounter,
  file: IndexedAlignments,
  { signal, threads }: TaskOptions,
): AsyncGenerator<Batch> {
  const byId = Map.groupBy(exons.byReference, ([name]) => file.header.idOf(name));
  for (const [id, named] of byId) {
    if (id === undefined) continue;
    const ranges = named.flatMap(([, index]) => index.ranges);
    let seenUpTo = 0;
    for (const [start, end] of RangeSet.of("", ranges).clusters) {
      for await (const batch of file.query(id, start, end, { signal, threads, byPosition: true })) {
        batch.keep((row) => batch.rows[row + START] >= seenUpTo);
        yield batch;
      }
      seenUpTo = end;
    }
  }
}

function checkReferences(
  genes: Genes,
  header: AlignmentHeader,
  path: string,
  annotation: string,
  { onMissing }: CountGenesOptions,
): void {
  const missing = [...genes.exons.keys()].filter((name) => header.idOf(name) === undefined);
  // Without @SQ lines, a reference that has no reads cannot be told from one that is lacking.
  const isInDoubt = header.declared === 0 &&
    (missing.length < genes.exons.size || header.references.length === 0);
  if (missing.length === 0 || isInDoubt) return;
  const named = missing.slice(0, MOST_NAMED), more = missing.length - named.length;
  const known = header.references.map(({ name }) => name);
  const hint = named.values().map((name) => suggestion(name, known)).find((hint) => hint) ?? "";
  const error = new NotFoundError(
    `${path} lacks ${missing.length === 1 ? "a reference" : "references"} of ${annotation}: ` +
      `${named.map(quote).join(", ")}${more > 0 ? ` and ${more} more` : ""}${hint}`,
    { path, record: missing[0] },
  );
  if (!onMissing) throw error;
  onMissing(error);
}
