// What alignments add to the public API.
export type { ReferenceLength } from "../formats/bam/header.ts";
export type { BamRecord } from "./bam_record.ts";
export type { AlignmentIndexOptions } from "./index/bam_sidecars.ts";
export { indexBam, type IndexBamOptions } from "./index/build_index.ts";
export {
  type BamHeader,
  bamread,
  type BamReadOptions,
  type BamSelection,
  type BamStream,
} from "./bamread.ts";
export { type AlignmentInfo, type AlignmentInfoOptions, baminfo, saminfo } from "./info.ts";
export { sortAlignments, type SortOptions } from "./sort.ts";
export { samread, type SamReadOptions, type SamStream } from "./samread.ts";
export type { AlignmentFilter } from "./filter.ts";
export { AlignmentFile, type AlignmentQueryOptions } from "./handle.ts";
export {
  type AlignmentReadOptions,
  type AlignmentStreamOptions,
  readAlignments,
} from "./read_alignments.ts";
export type { AlignmentRecords, WriteAlignmentsOptions } from "./records.ts";
export type { AlignmentOutputOptions } from "./output_plan.ts";
