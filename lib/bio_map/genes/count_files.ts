import { filtered } from "../../alignments/filter.ts";
import { AlignmentFile, indexedOf } from "../../alignments/handle.ts";
import type { IndexedAlignments } from "../../alignments/indexed_alignments.ts";
import { openStream } from "../../alignments/stream.ts";
import { NotFoundError, quote } from "../../core/errors.ts";
import { nameOf } from "../../core/locations.ts";
import type { TaskOptions } from "../../core/options.ts";
import { suggestion } from "../../core/suggest.ts";
import type { AlignmentSource } from "../../coverage/source.ts";
import type { Batch } from "../../formats/bam/batch.ts";
import type { AlignmentHeader } from "../../formats/bam/header.ts";
import type { Input } from "../../io/input.ts";
import { START } from "../../kernels/bam.ts";
import { RangeSet } from "../queries/ranges.ts";
import type { CountGenesOptions, GeneCounts } from "./count_genes.ts";
import { GeneCounter, type Strandedness } from "./gene_counter.ts";
import type { Genes } from "./genes.ts";
import { readGenes } from "./read_genes.ts";

const MOST_NAMED = 10;

/** The arguments must have been checked. */
export async function countInFiles(
  sources: AlignmentSource[],
  annotation: Input,
  options: CountGenesOptions,
): Promise<GeneCounts[]> {
  const genes = await readGenes(annotation, options), columns: Float64Array[] = [];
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
    (missing.length < genes.exons.size || header.count === 0);
  if (missing.length === 0 || isInDoubt) return;
  const named = missing.slice(0, MOST_NAMED), more = missing.length - named.length;
  const known = [...header.keys()];
  const hint = named.values().map((name) => suggestion(name, known)).find((hint) => hint) ?? "";
  const error = new NotFoundError(
    `${path} lacks ${missing.length === 1 ? "a reference" : "references"} of ${annotation}: ` +
      `${named.map(quote).join(", ")}${more > 0 ? ` and ${more} more` : ""}${hint}`,
    { path, record: missing[0] },
  );
  if (!onMissing) throw error;
  onMissing(error);
}
