import { WASM_BASE64 } from "./bam_wasm.ts";
import { kernelMaker } from "./kernel.ts";

/** The exports of `assembly/bam.ts`, where each is described. */
export interface BamKernel {
  memory: WebAssembly.Memory;
  tabulate(at: number, to: number, most: number, references: number, longest: number): number;
  print(
    first: number,
    count: number,
    start: number,
    size: number,
    limit: number,
    isBrief: boolean,
  ): number;
  stop(): number;
  fault(): number;
}

/** What the kernel leaves to its caller. Each returns the address after what it wrote. */
export type BamImports = {
  writeReference(id: number, to: number): number;
  writeFloat(value: number, inArray: number, to: number): number;
};

// The fields of a row, in 32-bit steps. START counts from 0 and END is exclusive; a record that is
// unmapped or spans nothing takes up one position, as in samtools. SPAN is the CIGAR's own length
// on the reference. FLAGS has FLAG in its low 16 bits, then MAPQ, then HAS_SKIP.
export const AT = 0, REFERENCE = 1, START = 2, END = 3, FLAGS = 4, CIGAR = 5, OPERATIONS = 6;
export const SPAN = 7, ROW = 8;
export const UNMAPPED = 4, REVERSE = 16, HAS_SKIP = 1 << 24;

export const MAX_RECORD_SIZE = 256 << 20;

export const FAULTS: readonly string[] = [
  "",
  `its stated size is under 32 bytes or over ${MAX_RECORD_SIZE >> 20} MiB`,
  "its fields do not fit its stated size, or its position is negative",
  "it names a reference that the header does not have",
  "its name is not a line of text that ends in NUL",
  "its CIGAR has an unknown operation",
  "its CIGAR and its sequence differ in length",
  "it has a malformed tag",
  "it has a quality score that no character stands for",
];

export const createBamKernel: (imports: BamImports) => BamKernel = kernelMaker(WASM_BASE64);
