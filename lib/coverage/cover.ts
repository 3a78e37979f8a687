import type { Batch } from "../formats/bam/batch.ts";
import { SKIP, takesReference, walkCigar } from "../formats/sam/cigar.ts";
import { CIGAR, FLAGS, HAS_SKIP, OPERATIONS, SPAN, START } from "../kernels/bam.ts";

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

  /** From a CIGAR string, leaving out its N operations. */
  setSpliced(start: number, cigar: string): void {
    this.setWhole(start, start);
    walkCigar(cigar, (code, length) => this.#extend(code, length));
  }

  setRow({ rows, view }: Batch, row: number, spliced: boolean): void {
    const start = rows[row + START];
    if (!spliced || !(rows[row + FLAGS] & HAS_SKIP)) {
      return this.setWhole(start, start + rows[row + SPAN]);
    }
    this.setWhole(start, start);
    for (let i = 0; i < rows[row + OPERATIONS]; i++) {
      const operation = view.getUint32(rows[row + CIGAR] + 4 * i, true);
      this.#extend(operation & 15, operation >>> 4);
    }
  }

  #extend(code: number, length: number): void {
    if (!takesReference(code)) return;
    this.end += length;
    if (code === SKIP) {
      this.bounds[this.length] = this.end;
      this.length += 2;
    }
    this.bounds[this.length - 1] = this.end;
  }
}
