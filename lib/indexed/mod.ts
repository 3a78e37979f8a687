// What this folder adds to the public API.
export type { IdFormat } from "../layouts/keys/header_rules.ts";
export type { Field, KeyOptions } from "../layouts/keys/key_options.ts";
export type { Layout, WritableLayout } from "../layouts/recognise.ts";
export {
  BioIndexedFile,
  type BioIndexedFileOptions,
  type Indices,
  type Interpreter,
  type Keys,
} from "./bio_indexed_file.ts";
export type { IdMaker } from "./database_files.ts";
export type { FileIndexOptions } from "./file_index.ts";
export {
  type CreateDatabaseOptions,
  IndexedSequenceDB,
  type OpenDatabaseOptions,
} from "./indexed_sequence_db.ts";
export type { KeyListOptions } from "./key_filter.ts";
export type { FetchOptions } from "./store_reader.ts";
export type { Verification } from "./verify.ts";
