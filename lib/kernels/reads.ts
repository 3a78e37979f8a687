import { kernelMaker } from "./kernel.ts";
import { WASM_BASE64 } from "./reads_wasm.ts";

/** The exports of `assembly/reads.ts`. Each is described where it is defined. */
export interface ReadKernel {
  memory: WebAssembly.Memory;
  tabulate(from: number, ends: number, shift: number, count: number, row: number): void;
  choose(row: number, count: number, step: number, spare: number): void;
  readsChanged(): number;
  basesRemoved(): number;
  setEncoding(zeroCharacter: number, solexa: boolean): void;
  setCriterion(
    isMean: boolean,
    lowWeight: number,
    limitPerBase: number,
    limit: number,
    lowCharacter: number,
    windowSize: number,
  ): void;
  trimByQuality(): void;
  trimByPosition(left: number, right: number, last: number): void;
  trimByCutoff(front: number, back: number): void;
  trimDarkCycles(cutoff: number): void;
  trimAdapters(adapters: number, count: number, longest: number): void;
  filterByQuality(): void;
  filterByLength(least: number, most: number): void;
  filterByN(most: number): void;
  filterByErrors(chances: number, most: number, perBase: boolean): void;
  findStaleTags(): number;
  tally(table: number, shift: number): void;
  write(fate: number): number;
}

/** The fields of a row, in 32-bit steps. The title includes its `@`. */
export const TITLE = 0, TITLE_LENGTH = 1, BASES = 2, SCORES = 3;
/** The length now and before any trimming, and what is to become of the read. */
export const LENGTH = 4, FULL_LENGTH = 5, FATE = 6, ROW = 7;
/** The fates. A singleton has passed while its mate has not. */
export const DROPPED = 0, KEPT = 1, SINGLETON = 2;

/** The table that `tally` counts in, in 32-bit steps. It begins with the scores of each bin. */
export const TALLY = {
  bins: 512,
  /** A bin has a count for each quality character, from `firstCharacter` on. */
  binSize: 112,
  firstCharacter: 33,
  /** The counts of A in each bin, then those of C, G and T. */
  kinds: 512 * 112,
  /** The number of reads for each percentage of G and C. */
  gc: 512 * 116,
  /** The kernel's own counters follow these. */
  counts: 512 * 116 + 128,
  size: 512 * 117 + 128,
} as const;

export const createReadKernel: () => ReadKernel = kernelMaker(WASM_BASE64);
