// What this folder adds to the public API.
export type {
  AdapterOptions,
  Criterion,
  FilterCriterion,
  QualityMethod,
  Step,
  StepMethod,
  StepOptions,
  TrimCriterion,
} from "./criterion.ts";
export type { Destination } from "./destinations.ts";
export type { ReadSource } from "./read_sources.ts";
export type { ReadReport, StepReport } from "./report.ts";
export { FilterStream, type ReadStreamOptions, TrimStream } from "./transform_streams.ts";
export {
  type ReadJobOptions,
  seqfilter,
  type SeqFilterOptions,
  type SeqFilterResult,
  seqtrim,
  type SeqTrimOptions,
  type SeqTrimResult,
} from "./trim_and_filter.ts";
