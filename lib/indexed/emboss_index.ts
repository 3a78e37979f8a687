// What EMBOSS's dbxfasta and dbxflat do, with their way of naming files and sizing keys.
import { LOCAL_PATH } from "../core/locations.ts";
import {
  checkOptions,
  checkValue,
  type Rule,
  TASK_RULES,
  type TaskOptions,
} from "../core/options.ts";
import { FORMAT_RULES, type FormatName } from "../formats/registry.ts";
import { KEY_RULES, type KeyOptions } from "../formats/shared/keys/key_options.ts";

/** Options of {@link buildEmbossIndex}, named after the qualifiers of `dbxfasta` and `dbxflat`. */
export interface EmbossIndexOptions extends TaskOptions, Pick<KeyOptions, "idFormat"> {
  /** The `RES` definition that gives key lengths and page sizes. Default: room for long keys. */
  resource?: string;
  /** A file of definitions to read besides EMBOSS's own. */
  embossrc?: string | URL;
  /** Where the data files are. Default: the working folder. */
  directory?: string | URL;
  /** Patterns, parted by commas or spaces, for the files to leave out. */
  exclude?: string;
  /** Default: by content. */
  format?: FormatName;
  /** The trees to write. Those of other fields stay while they are current. Default: `id`, `acc`. */
  fields?: readonly ("id" | "acc" | "sv" | "des" | "key" | "org")[];
  /** False pads each page to its full size. Default: true. */
  compressed?: boolean;
  /** The release to record, in up to 9 characters. Default: `0.0`. */
  release?: string;
  /** The date to record, as in `31/12/26`. Default: `00/00/00`. */
  date?: string;
  /** The folder for the index, which must exist. Default: the working folder. */
  indexDir?: string | URL;
  /** A file for the log of files, entries and keys that were cut. */
  log?: string | URL;
}

/** What {@link buildEmbossIndex} has made. */
export interface EmbossIndex {
  /** The path of `NAME.ent`, by which the index is opened. */
  location: string;
  /** The number of entries. */
  entries: number;
  /** The number of data files. */
  files: number;
  /** The `DB` definition that belongs in `.embossrc`. */
  definition: string;
}

const FIELDS = ["id", "acc", "sv", "des", "key", "org"];

const matching = (expected: string, pattern: RegExp): Rule => [
  expected,
  (value) => typeof value === "string" && pattern.test(value),
];

const NAME = matching("made of letters, digits and underscores", /^\w[\w.-]*$/);

const RULES: Record<keyof EmbossIndexOptions, Rule> = {
  resource: NAME,
  embossrc: LOCAL_PATH,
  directory: LOCAL_PATH,
  exclude: "string",
  format: FORMAT_RULES.format,
  idFormat: KEY_RULES.idFormat,
  fields: [
    `a list from ${FIELDS.join(", ")}`,
    (value) =>
      Array.isArray(value) && value.length > 0 && value.every((one) => FIELDS.includes(one)),
  ],
  compressed: "boolean",
  release: matching("up to 9 characters", /^\P{Cc}{0,9}$/u),
  date: matching("like 31/12/26", /^(\d{1,4}\P{Cc}\d{1,2}\P{Cc}\d{1,4})?$/u),
  indexDir: LOCAL_PATH,
  log: LOCAL_PATH,
  ...TASK_RULES,
};

/**
 * Builds `NAME.ent` and its B+trees as EMBOSS's `dbxfasta` and `dbxflat` do, over the files of a
 * folder that match `filenames`: patterns parted by commas or spaces. It replaces an index of that
 * name. For files given by path, `IndexedSequenceDB.create` writes the same layout.
 *
 * @throws {IoError} If no file matches, or the index's folder is missing.
 * @throws {ArgumentError} If the resource is not defined.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { buildEmbossIndex } from "@flatdex/flatdex";
 *
 * const { definition } = await buildEmbossIndex("mydb", "entries.dat", { directory: "testdata" });
 * assert.match(definition, /^DB mydb/);
 * ```
 */
export async function buildEmbossIndex(
  name: string,
  filenames: string,
  options: EmbossIndexOptions = {},
): Promise<EmbossIndex> {
  checkValue("The name", name, NAME);
  checkValue("filenames", filenames, "string");
  checkOptions(options, RULES);
  const { writeEmbossIndex } = await import("./write_emboss_index.ts");
  return await writeEmbossIndex(name, filenames, options);
}
