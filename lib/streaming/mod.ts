// What this folder adds to the public API.
export type { Encoding } from "./encodings.ts";
export type { ReadOptions } from "./read_entries.ts";
export type { RecordStream } from "./record_stream.ts";
export {
  fastaread,
  type FastaReadOptions,
  fastqread,
  type FastqReadOptions,
  readRecords,
} from "./sequence_readers.ts";
