// Reading and writing sequence records, for the public API.
export { canRead, readSequences, type ReadSequencesOptions } from "../streaming/read_sequences.ts";
export { convert, type ConvertOptions } from "./convert.ts";
export type { StyleOptions } from "./record_writer.ts";
export type { WritableRecord } from "./any_record.ts";
export {
  fastawrite,
  type FastaWriteOptions,
  fastqwrite,
  formatSequences,
  writeSequences,
  type WriteSequencesOptions,
} from "./write_sequences.ts";
export type { OutputFormat } from "./writers.ts";
export {
  extractFeatures,
  type ExtractFeaturesOptions,
  type FeatureSource,
} from "./extract_features.ts";
