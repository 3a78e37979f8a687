// What this folder adds to the public API.
export type { BinType } from "./bins.ts";
export { drawReads, type DrawReadsOptions } from "./draw_reads.ts";
export { type DepthOptions, type DepthRun, readDepths } from "./read_depths.ts";
export type { AlignmentSource } from "./source.ts";
export { plotCoverage, writeCoverage, type WriteCoverageOptions } from "./write_coverage.ts";
