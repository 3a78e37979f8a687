/**
 * OBDA `flat/1` stores on their own: namespaces, keys and `(file, offset, length)` records, with
 * no knowledge of what the files hold.
 *
 * @module
 */
export { BioStore, type LookupOptions, type NewEntry, type PrefixOptions } from "./bio_store.ts";
export { BioStoreFactory, type BioStoreFactoryOptions } from "./bio_store_factory.ts";
export type { DataFile } from "./config.ts";
export {
  ArgumentError,
  DamagedIndexError,
  DuplicateKeyError,
  type ErrorCode,
  FlatdexError,
  FormatError,
  IoError,
  NotAStoreError,
  NotFoundError,
  type Place,
  StaleIndexError,
  type Warning,
  type WarningCode,
} from "../lib/core/errors.ts";
export type { StoreRecord } from "./key_table.ts";
export { type MergedStore, type MergeOptions, mergeStores } from "./merge/merge_stores.ts";
export type { Progress, TaskOptions } from "../lib/core/options.ts";
