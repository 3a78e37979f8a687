// What this folder adds to the public API.
export type { AlignedReads } from "./aligned_reads.ts";
export type { Alignment } from "./alignment.ts";
export type { BaseCoverage, CoverageOptions } from "./base_coverage.ts";
export {
  BioMap,
  type BioMapOptions,
  type SelectReferenceOptions,
  type WriteMapOptions,
} from "./bio_map.ts";
export type { CountOptions } from "./counts.ts";
export type { FlagConditions } from "./flags.ts";
export type {
  CompactAlignmentOptions,
  RangeQueries,
  ReferenceAndOptions,
  ReferenceId,
  TextAlignment,
} from "./range_queries.ts";
export type { Positions } from "./ranges.ts";
export type { IndexOptions, OverlapOptions } from "./select_reads.ts";
export type { MapSummary, ReferenceSummary } from "./summary.ts";
