import { kernelMaker, type Variable } from "./kernel.ts";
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
  listReads(
    from: number,
    to: number,
    lowestBase: number,
    size: number,
    table: number,
    most: number,
  ): number;
  writeReads(from: number, table: number, count: number, width: number, out: number): number;
  listKeys(
    from: number,
    ends: number,
    most: number,
    lines: number,
    skip: number,
    tabs: number,
    base: number,
    row: number,
    out: number,
    limit: number,
  ): number;
  listFastaKeys(
    from: number,
    ends: number,
    most: number,
    lines: number,
    base: number,
    row: number,
    out: number,
    limit: number,
  ): number;
  linesListed: Variable;
  keysEnd: Variable;
  longestKey: Variable;
}

// The fields of a row of `listReads`, in 32-bit steps.
export const HEADER = 0, HEADER_END = 1, BASES = 2, SCORES = 3, LENGTH = 4, READ_ROW = 5;

export const createLineKernel: () => LineKernel = kernelMaker(WASM_BASE64);
