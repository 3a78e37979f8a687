/**
 * Indexes biological flat files into OBDA stores, fetches their entries by key or number, and
 * parses them through format interpreters.
 *
 * @module
 */
export * from "./obda/mod.ts";

export * from "./lib/indexed/mod.ts";
export * from "./lib/formats/mod.ts";
export * from "./lib/convert/mod.ts";
export * from "./lib/alignments/mod.ts";
export * from "./lib/bio_map/mod.ts";

export {
  FaFile,
  type FaFileOptions,
  type FaSequence,
  type Regions,
  type ScanFaOptions,
} from "./lib/faidx/fa_file.ts";
export { FaFileList } from "./lib/faidx/fa_file_list.ts";
export type { WriteFastaOptions } from "./lib/faidx/write_fasta.ts";
export { parseBedLine, parseRegion, type Region } from "./lib/region.ts";

export { BioRead, type BioReadOptions, type WriteReadsOptions } from "./lib/bio_read/bio_read.ts";
export type { NewProperties, Properties, ReadCollection } from "./lib/bio_read/read_collection.ts";
export type { Read, ReadRecord } from "./lib/bio_read/read_store.ts";
export type { Subset } from "./lib/bio_read/subset.ts";
export { plotReadSummary } from "./lib/plot/read_summary.ts";
export type {
  Criterion,
  FilterCriterion,
  QualityMethod,
  TrimCriterion,
} from "./lib/reads/criterion.ts";
export type { Destination } from "./lib/reads/destinations.ts";
export type { Encoding } from "./lib/reads/encodings.ts";
export type { ReadSource } from "./lib/reads/read_sources.ts";
export { summarizeReads, type SummaryOptions } from "./lib/reads/summarize.ts";
export type { PositionSummary, ReadSummary } from "./lib/reads/tally.ts";
export { FilterStream, type ReadStreamOptions, TrimStream } from "./lib/reads/transform_streams.ts";
export {
  type ReadJobOptions,
  seqfilter,
  type SeqFilterOptions,
  type SeqFilterResult,
  seqtrim,
  type SeqTrimOptions,
  type SeqTrimResult,
} from "./lib/reads/trim_and_filter.ts";

export { bgzip, type BgzipOptions } from "./lib/io/compress/bgzip.ts";
export type { HttpOptions } from "./lib/io/http_request.ts";
export type { RemoteOptions } from "./lib/io/locations.ts";

export type { ReadOptions } from "./lib/readers/read_entries.ts";
export type { RecordStream } from "./lib/readers/record_stream.ts";
export { samread, type SamReadOptions, type SamStream } from "./lib/readers/samread.ts";
export {
  fastaread,
  type FastaReadOptions,
  fastqread,
  type FastqReadOptions,
  readRecords,
} from "./lib/readers/sequence_readers.ts";

export type { Input } from "./lib/io/input.ts";
export type { Lines } from "./lib/io/lines.ts";
