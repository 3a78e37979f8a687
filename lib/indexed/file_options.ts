// The arguments and options of `BioIndexedFile`.
import { LOCATION } from "../core/locations.ts";
import { HTTP_RULE, oneOf, type Rule, TASK_RULES } from "../core/options.ts";
import type { ParsedBy } from "../formats/parsed_types.ts";
import { FORMAT_RULES } from "../formats/registry.ts";
import { KEY_RULES } from "../formats/shared/keys/key_options.ts";
import { CHECKPOINT_SPACING } from "../io/seekable.ts";
import type { FileIndexOptions } from "./file_index.ts";

/** Makes parsed data out of the joined text of one or more entries. */
export type Interpreter = (text: string) => unknown;

/** One entry index or several, counted from 0. */
export type Indices = number | Iterable<number>;
/** One key or several. */
export type Keys = string | Iterable<string>;

/**
 * What `read` gives for a format: its records or, if it has no parser, text. A format object that
 * parses into strings cannot be told from one that does not parse.
 */
export type ReadResult<Given> = unknown extends ParsedBy<Given> ? unknown
  : ParsedBy<Given> extends string ? (Given extends string ? string : string | string[])
  : ParsedBy<Given>[];

/** Options of {@link BioIndexedFile.open}. */
export interface BioIndexedFileOptions extends FileIndexOptions {
  /** False loads the index into memory; results are the same. Default: true, it stays on disk. */
  memoryMappedIndex?: boolean;
  /** What `read` uses. Default: the format's parser, if it has one. */
  interpreter?: Interpreter;
  /** Also tells `onWarning`, in words, how a build is going (code `progress`). Default: false. */
  verbose?: boolean;
}

export const FILE_RULES: Record<keyof BioIndexedFileOptions, Rule> = {
  ...FORMAT_RULES,
  idFormat: KEY_RULES.idFormat,
  fields: KEY_RULES.fields,
  indexDir: LOCATION,
  indexFile: LOCATION,
  indexedByKeys: "boolean",
  build: oneOf("auto", "always", "never"),
  memoryMappedIndex: "boolean",
  interpreter: "function",
  verbose: "boolean",
  http: HTTP_RULE,
  checkpointSpacing: CHECKPOINT_SPACING,
  ...TASK_RULES,
};

/** For `verbose`. */
export function reportingProgress(
  path: string,
  options: BioIndexedFileOptions,
): BioIndexedFileOptions {
  let said = "";
  return {
    ...options,
    onProgress(progress) {
      options.onProgress?.(progress);
      const percent = 10 * Math.floor(10 * (progress.total ? progress.done / progress.total : 1));
      const message = `Indexing ${path}: ${progress.phase} ${percent}%`;
      if (message !== said) options.onWarning?.({ code: "progress", message, path });
      said = message;
    },
  };
}
