import { kernelMaker } from "./kernel.ts";
import { WASM_BASE64 } from "./reads_wasm.ts";

/** The exports of `assembly/reads.ts`, where each is described. */
export interface ReadKernel {
  memory: WebAssembly.Memory;
  setCriterion(
    isMean: number,
    lowWeight: number,
    limitPerBase: number,
    limit: number,
    lowCharacter: number,
    zeroCharacter: number,
    windowSize: number,
    solexaScratch: number,
  ): void;
  tabulate(from: number, ends: number, shift: number, count: number, row: number): void;
  trimByQuality(row: number, count: number): number;
  trimByPosition(row: number, count: number, left: number, right: number, last: number): number;
  filterByQuality(row: number, count: number): number;
  filterByLength(row: number, count: number, least: number): number;
  write(row: number, count: number, fate: number, to: number): number;
}

/** The fields of a row, in 32-bit steps. The title includes its `@`. */
export const TITLE = 0, TITLE_LENGTH = 1, BASES = 2, SCORES = 3, LENGTH = 4, FATE = 5, ROW = 6;

export const createReadKernel: () => ReadKernel = kernelMaker(WASM_BASE64);
