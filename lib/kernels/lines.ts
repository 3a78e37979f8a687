import { kernelMaker } from "./kernel.ts";
import { WASM_BASE64 } from "./lines_wasm.ts";

/** The exports of `assembly/lines.ts`, where each is described. */
export interface LineKernel {
  memory: WebAssembly.Memory;
  findLineEnds(from: number, to: number, out: number): number;
  sawNulOrCr(): number;
  findLoneCr(from: number, to: number): number;
  findWithin(from: number, to: number, low: number, high: number): number;
  findOutside(from: number, to: number, low: number, high: number): number;
  countFullLines(from: number, ends: number, most: number, width: number, stride: number): number;
  countPlainReads(from: number, ends: number, most: number, lowest: number): number;
  countWithin(from: number, to: number, low: number, high: number): number;
  stop(): number;
  passed(): number;
  joinResidues(from: number, to: number, out: number): number;
  joinEntries(
    from: number,
    to: number,
    out: number,
    size: number,
    table: number,
    most: number,
  ): number;
  wrapResidues(from: number, length: number, width: number, out: number): number;
  writeEntries(joined: number, table: number, count: number, width: number, out: number): number;
  writeReads(from: number, ends: number, count: number, width: number, out: number): number;
}

export const createLineKernel: () => LineKernel = kernelMaker(WASM_BASE64);
