// The options of `IndexedSequenceDB`.
import { isPartNumber } from "../../obda/config.ts";
import { LOCATION } from "../core/locations.ts";
import {
  HTTP_RULE,
  oneOf,
  type Rule,
  STORE_NAME,
  TASK_RULES,
  type TaskOptions,
} from "../core/options.ts";
import type { WritableLayout } from "../entries/layout.ts";
import type { SequenceRecord } from "../formats/interpreter.ts";
import { FORMAT_RULES, type FormatOptions } from "../formats/registry.ts";
import { KEY_RULES, type KeyOptions } from "../formats/shared/keys/key_options.ts";
import type { RemoteOptions } from "../io/locations.ts";
import { CHECKPOINT_SPACING, type CheckpointOptions } from "../io/seekable.ts";
import type { IdMaker } from "./fill_store.ts";

/** Options of {@link IndexedSequenceDB.open}. */
export interface OpenDatabaseOptions<Parsed = SequenceRecord> extends FormatOptions, RemoteOptions {
  /** How added files' entries get their ids. Default: as in the store so far, or else `name`. */
  idMaker?: IdMaker<Parsed>;
  /** The folder that holds the data files, if they are not where the store expects them. */
  dataDir?: string | URL;
  /** Stops the opening. It has no hold on the database that is returned. */
  signal?: AbortSignal;
  /** Receives the warnings of calls that have no `onWarning` of their own. */
  onWarning?: TaskOptions["onWarning"];
}

/** Options of {@link IndexedSequenceDB.create}. */
export interface CreateDatabaseOptions<Parsed = SequenceRecord>
  extends FormatOptions, KeyOptions, CheckpointOptions {
  /**
   * `obda` makes a folder, `emboss` a `NAME.ent` with its trees beside it, and `tab` a store file
   * and `STORE.index`. Default: `emboss` for a location that ends in `.ent`, else `obda`.
   */
  layout?: WritableLayout;
  /** Default: the folder's name. */
  name?: string;
  /** How entries get their ids. Default: `name`. */
  idMaker?: IdMaker<Parsed>;
  /** Also replaces a store that another program wrote; one of ours always is. Default: false. */
  overwrite?: boolean;
  /**
   * If a store is there, adds the files to it as `addFile` does. Its layout and keys may be repeated
   * in the options, but not changed. Default: false.
   */
  add?: boolean;
  /**
   * Indexes only the entries that begin in one of `count` equal ranges of one file's bytes; `number`
   * counts from 1. `mergeStores` joins all the parts into what one build over the file gives.
   */
  part?: { number: number; count: number };
}

const PART: Rule = [
  "{ number, count }, whole numbers with number from 1 to count",
  (value) => isPartNumber(Object(value)) && Object.keys(value!).length === 2,
];

const ID_MAKER: Rule = [
  '"name", "urn" or a function',
  (value) => typeof value === "function" || /^(name|urn)$/i.test(String(value)),
];

export const OPEN_RULES: Record<keyof OpenDatabaseOptions, Rule> = {
  ...FORMAT_RULES,
  idMaker: ID_MAKER,
  dataDir: LOCATION,
  http: HTTP_RULE,
  signal: TASK_RULES.signal,
  onWarning: TASK_RULES.onWarning,
};

export const CREATE_RULES: Record<keyof CreateDatabaseOptions, Rule> = {
  ...FORMAT_RULES,
  name: STORE_NAME,
  idMaker: ID_MAKER,
  overwrite: "boolean",
  layout: oneOf("obda", "emboss", "tab"),
  add: "boolean",
  part: PART,
  ...KEY_RULES,
  checkpointSpacing: CHECKPOINT_SPACING,
  ...TASK_RULES,
};
