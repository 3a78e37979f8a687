// What this folder adds to the public API.
export type { AlignedReads } from "./aligned_reads.ts";
export type { Alignment } from "./alignment.ts";
export type { BaseCoverage, CoverageOptions } from "./queries/base_coverage.ts";
export {
  BioMap,
  type BioMapOptions,
  type SelectReferenceOptions,
  type WriteMapOptions,
} from "./bio_map.ts";
export type { CountOptions, GroupCountOptions } from "./queries/counts.ts";
export type { FlagConditions } from "./flags.ts";
export type {
  CompactAlignmentOptions,
  RangeQueries,
  ReferenceAndOptions,
  ReferenceId,
  TextAlignment,
} from "./range_queries.ts";
export type { Positions } from "./queries/ranges.ts";
export type { IndexOptions, OverlapOptions } from "./queries/select_reads.ts";
export type { MapSummary, ReferenceSummary } from "./summary.ts";
export { countGenes, type CountGenesOptions, type GeneCounts } from "./genes/count_genes.ts";
export type { AnnotationOptions } from "./genes/read_genes.ts";
