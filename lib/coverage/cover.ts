import type { Batch } from "../formats/bam/batch.ts";
import { DELETION, SKIP, takesReference, walkCigar } from "../formats/sam/cigar.ts";
import { CIGAR, FLAGS, HAS_SKIP, OPERATIONS, SPAN, START } from "../kernels/bam.ts";

/** The operations that may be left out as gaps, with a bit for each. */
const INTRONS = 1 << SKIP, DELETIONS = 1 << DELETION;

/**
 * What a read covers. Positions count from 0, and ends are exclusive. One object is filled again
 * for each read.
 */
export class Cover {
  /** The read's index, where that is known. */
  index = 0;
  start = 0;
  end = 0;
  /** The first `length` numbers are the starts and ends of its covered stretches, in turn. */
  readonly bounds: number[] = [0, 0];
  length = 2;

  setWhole(start: number, end: number): void {
    this.bounds[0] = this.start = start;
    this.bounds[1] = this.end = end;
    this.length = 2;
  }

  /** From a CIGAR string, leaving out its introns. */
  setSpliced(start: number, cigar: string): void {
    this.setWhole(start, start);
    walkCigar(cigar, (code, length) => this.#extend(code, length, INTRONS));
  }

  setRow(batch: Batch, row: number, spliced: boolean): void {
    this.#setRow(batch, row, spliced && batch.rows[row + FLAGS] & HAS_SKIP ? INTRONS : 0);
  }

  /** Only the positions that a base of the read is aligned to. */
  setBases(batch: Batch, row: number): void {
    this.#setRow(batch, row, INTRONS | DELETIONS);
  }

  #setRow({ rows, view }: Batch, row: number, gaps: number): void {
    const start = rows[row + START];
    if (gaps === 0) return this.setWhole(start, start + rows[row + SPAN]);
    this.setWhole(start, start);
    for (let i = 0; i < rows[row + OPERATIONS]; i++) {
      const operation = view.getUint32(rows[row + CIGAR] + 4 * i, true);
      this.#extend(operation & 15, operation >>> 4, gaps);
    }
  }

  #extend(code: number, length: number, gaps: number): void {
    if (!takesReference(code)) return;
    this.end += length;
    if (gaps >> code & 1) {
      this.bounds[this.length] = this.end;
      this.length += 2;
    }
    this.bounds[this.length - 1] = this.end;
  }
}
