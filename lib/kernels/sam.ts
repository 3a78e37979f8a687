import { kernelMaker, type Variable } from "./kernel.ts";
import { WASM_BASE64 } from "./sam_wasm.ts";

/** The exports of `assembly/sam.ts`, where each is described. */
export interface SamKernel {
  memory: WebAssembly.Memory;
  encode(start: number, end: number, at: number): number;
  encodeLines(
    start: number,
    ends: number,
    most: number,
    shift: number,
    limit: number,
    declared: number,
    at: number,
  ): void;
  linesDone: Variable;
  recordsEnd: Variable;
  fault(): number;
  forgetReferences(): void;
}

/** What the kernel leaves to its caller. Each gets the span of a text, and may throw. */
export type SamImports = {
  /** -1 makes a fault of the line. */
  findReference(start: number, end: number): number;
  readFloat(start: number, end: number): number;
};

/** Where the caller puts the code of each character, or `NO_CODE`. */
export const BASE_CODES = 0, OPERATION_CODES = 256, TABLES_END = 512, NO_CODE = 255;
/** The memory from here on is the caller's. */
export const FREE = 576;

export const FAULTS: readonly string[] = [
  "",
  "the line has a control character, or is no alignment",
  "QNAME is empty or too long",
  `a number is beyond ${2 ** 31 - 1}, the limit of positions and lengths`,
  `CIGAR has an operation of more than ${2 ** 28 - 1} bases`,
  "CIGAR is too long for BAM",
];

export const createSamKernel: (imports: SamImports) => SamKernel = kernelMaker(WASM_BASE64);
