import { isMapped } from "../../alignments/indexed_alignments.ts";
import { Cover } from "../../coverage/cover.ts";
import type { Batch } from "../../formats/bam/batch.ts";
import type { AlignmentHeader } from "../../formats/bam/header.ts";
import { FLAGS, REFERENCE, REVERSE, ROW } from "../../kernels/bam.ts";
import { GroupTally } from "../queries/group_tally.ts";
import { joinedIndex, RangeGroups } from "../queries/range_groups.ts";
import type { RangeIndex } from "../queries/range_index.ts";
import type { Genes } from "./genes.ts";

export type Strandedness = "forward" | "reverse" | undefined;

const PAIRED = 1, SECOND_READ = 128;

/** Counts the records of one file after another, with the tally of `BioMap.getCounts`. */
export class GeneCounter {
  /** All exons, with a group for each gene. */
  readonly exons: RangeGroups;
  /** The exons that a fragment on the forward strand counts for, and those for the reverse. */
  readonly #byStrand: [RangeGroups, RangeGroups];

  constructor({ ids, exons }: Genes, stranded: Strandedness) {
    const without = (strand?: string) =>
      new RangeGroups(
        ids.length,
        exons.entries().map(([name, all]) => [name, all.filter((exon) => exon.strand !== strand)]),
      );
    this.exons = without();
    if (stranded === undefined) this.#byStrand = [this.exons, this.exons];
    else if (stranded === "forward") this.#byStrand = [without("-"), without("+")];
    else this.#byStrand = [without("+"), without("-")];
  }

  async count(batches: AsyncIterable<Batch>, header: AlignmentHeader): Promise<Float64Array> {
    const tally = new GroupTally(this.exons.sizes.length, 1), cover = new Cover();
    const indexes = this.#byStrand.map((groups) => new IndexesById(groups, header));
    const addBatch = (batch: Batch) => {
      const { rows, count } = batch;
      for (let row = 0; row < count * ROW; row += ROW) {
        if (!isMapped(rows, row) || rows[row + REFERENCE] < 0) continue;
        const index = indexes[strandOf(rows[row + FLAGS])].at(rows[row + REFERENCE]);
        if (!index) continue;
        cover.setBases(batch, row);
        tally.add(index, cover);
      }
    };
    for await (const batch of batches) addBatch(batch);
    return tally.reads;
  }
}

/** 0 if a record's fragment lies on the forward strand, and 1 if on the reverse. */
function strandOf(flags: number): number {
  const isSecond = (flags & (PAIRED | SECOND_READ)) === (PAIRED | SECOND_READ);
  return ((flags & REVERSE) !== 0) === isSecond ? 0 : 1;
}

/** The exons by the numbers that a file gives its references. */
class IndexesById {
  readonly #groups: RangeGroups;
  readonly #header: AlignmentHeader;
  readonly #declared: Map<number | undefined, RangeIndex>;

  constructor(groups: RangeGroups, header: AlignmentHeader) {
    this.#groups = groups;
    this.#header = header;
    this.#declared = new Map();
    // The annotation may use a reference's alternative name, or even two of its names.
    for (const [id, named] of Map.groupBy(groups.byReference, ([name]) => header.idOf(name))) {
      const index = named.length === 1
        ? named[0][1]
        : joinedIndex(named.flatMap(([, { ranges }]) => ranges));
      this.#declared.set(id, index);
    }
  }

  at(id: number): RangeIndex | undefined {
    // SAM text may go on to references that no @SQ line declares.
    if (id < this.#header.declared) return this.#declared.get(id);
    return this.#groups.byReference.get(this.#header.nameOf(id));
  }
}
