// What this folder adds to the public API.
export type { IdFormat } from "../formats/shared/keys/header_rules.ts";
export type { Field, KeyOptions } from "../formats/shared/keys/key_options.ts";
export type { Layout, WritableLayout } from "../entries/layout.ts";
export { BioIndexedFile } from "./bio_indexed_file.ts";
export type {
  BioIndexedFileOptions,
  Indices,
  Interpreter,
  Keys,
  ReadResult,
} from "./file_options.ts";
export type { IdMaker } from "./build_database.ts";
export { buildEmbossIndex, type EmbossIndex, type EmbossIndexOptions } from "./emboss_index.ts";
export type { FileIndexOptions } from "./file_index.ts";
export type { CreateDatabaseOptions, OpenDatabaseOptions } from "./database_options.ts";
export { IndexedSequenceDB } from "./indexed_sequence_db.ts";
export type { KeyListOptions } from "../entries/key_filter.ts";
export type { FetchOptions } from "../entries/select_records.ts";
export type { Verification } from "../entries/verify.ts";
