// A BAI or CSI leads to the start of a window of 16 kb, which in deep data lies many blocks before
// a query's first record. Queries note how far the records of each block reach, so that later ones
// can pass over those blocks without inflating them, whichever program made the index.
import type { VirtualOffset } from "../../formats/bam/bins.ts";

/** Records that follow each other, on one reference. */
export interface Visit {
  count: number;
  /** The greatest of their ends. */
  reach: number;
  /** The place after the last. */
  next: VirtualOffset;
}

/** For all files together, which is enough for 4 GiB of records. Then all are forgotten. */
const MOST_VISITS = 1 << 16;

const inUse = new Set<Map<VirtualOffset, Visit>>();
let total = 0;

function forgetAll(): void {
  for (const visits of inUse) visits.clear();
  inUse.clear();
  total = 0;
}

export class Visited {
  readonly #visits = new Map<VirtualOffset, Visit>();

  note(at: VirtualOffset, visit: Visit): void {
    if (total === MOST_VISITS) forgetAll();
    if (this.#visits.size === 0) inUse.add(this.#visits);
    if (!this.#visits.has(at)) total++;
    this.#visits.set(at, visit);
  }

  /** The records from `at` on that are known to end by the position `start`. */
  before(at: VirtualOffset, start: number): Pick<Visit, "count" | "next"> {
    const passed = { count: 0, next: at };
    for (let visit; (visit = this.#visits.get(passed.next)) && visit.reach <= start;) {
      passed.count += visit.count;
      passed.next = visit.next;
    }
    return passed;
  }
}
