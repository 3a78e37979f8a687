// What EMBOSS's dbxfasta and dbxflat do, with their way of naming files and sizing keys.
import { basename, join } from "node:path";
import { ArgumentError, IoError, quote } from "../core/errors.ts";
import { listFolder, statIfPresent } from "../core/files.ts";
import { LOCAL_PATH, locationOf } from "../core/locations.ts";
import {
  checkOptions,
  checkValue,
  type Rule,
  TASK_RULES,
  type TaskOptions,
} from "../core/options.ts";
import { entryCount } from "../entries/index_store.ts";
import { keyFilter } from "../entries/key_filter.ts";
import { FORMAT_RULES, type FormatName } from "../formats/registry.ts";
import { KEY_RULES, type KeyOptions } from "../formats/shared/keys/key_options.ts";
import { openOutput } from "../io/open_output.ts";
import { dbDefinition } from "../layouts/emboss/db_definition.ts";
import { Definitions } from "../layouts/emboss/definitions.ts";
import type { EmbossSettings } from "../layouts/emboss/emboss_writer.ts";
import { treePaths } from "../layouts/emboss/entry_list.ts";
import { EMBOSS_FIELDS, type EmbossField, FIELD_NAMES } from "../layouts/emboss/fields.ts";
import { createDatabase } from "./build_database.ts";
import { openStore } from "./open_store.ts";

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
    `a list from ${FIELD_NAMES.join(", ")}`,
    (value) =>
      Array.isArray(value) && value.length > 0 && value.every((one) => FIELD_NAMES.includes(one)),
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
  const { resource, format, idFormat, compressed, release, date } = options;
  const { signal, onProgress, onWarning, threads } = options;
  const task = { signal, onProgress, onWarning, threads };
  if (resource === undefined && options.embossrc !== undefined) {
    throw new ArgumentError("embossrc is read only for a resource, and none is given");
  }
  const sizes = resource === undefined
    ? undefined
    : new Definitions(locationOf(options.embossrc)).sizesIn(resource);
  const directory = locationOf(options.directory ?? "."),
    folder = locationOf(options.indexDir ?? ".");
  if (!statIfPresent(folder)?.isDirectory) {
    const message = `Cannot write the index in ${folder}: there is no such folder`;
    throw new IoError(message, { path: folder });
  }
  const paths = dataFiles(directory, filenames, options.exclude ?? "");
  const location = join(folder, `${name}.ent`), trees = treesFor(options.fields ?? ["id", "acc"]);
  const indexFiles = trees.flatMap((field) => treePaths(location, EMBOSS_FIELDS[field].extension));
  await using log = options.log === undefined
    ? undefined
    : await openOutput(options.log, { ...task, inputs: [...paths, location, ...indexFiles] });

  const treeLines: string[] = [];
  const emboss: EmbossSettings = {
    ...{ trees, sizes, directory, release, date, compressed },
    keepsOtherTrees: true,
    onTree(field, { shape, longest, cut }, keys) {
      const verdict = cut === 0 ? "OK" : `truncated ${counted(cut, "term")}`;
      treeLines.push(
        `Field ${field} ${field}len ${shape.keyLimit} ${verdict}. ${counted(keys, "key")}; ` +
          `the longest term had ${longest} characters.`,
      );
    },
  };
  const keys = { format, idFormat, fields: trees };
  await createDatabase(location, paths, { ...keys, ...task, emboss, overwrite: true });

  using store = await openStore(location, {});
  const entries = entryCount(store);
  const lines = [
    `Processing directory: ${directory}`,
    ...paths.map((path) => `Processing file: ${basename(path)}`),
    `entries: ${entries}`,
    ...treeLines,
  ];
  await log?.write(`${lines.join("\n")}\n`);
  await log?.finish();
  return { location, entries, files: paths.length, definition: await dbDefinition(store) };
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** A tree of words leads to ids, and is of no use without theirs. */
function treesFor(fields: readonly EmbossField[]): EmbossField[] {
  const needsIds = fields.some((field) => EMBOSS_FIELDS[field].isKeyword);
  return FIELD_NAMES.filter((field) => fields.includes(field) || (needsIds && field === "id"));
}

function dataFiles(directory: string, include: string, exclude: string): string[] {
  const names = listFolder(directory).sort();
  const matching = (patterns: string) =>
    new Set(patterns.split(/[\s,]+/).flatMap((pattern) => keyFilter({ pattern }).apply(names)));
  const wanted = matching(include), unwanted = matching(exclude);
  const paths = names.filter((name) => wanted.has(name) && !unwanted.has(name))
    .map((name) => join(directory, name)).filter((path) => !statIfPresent(path)?.isDirectory);
  if (paths.length > 0) return paths;
  const but = exclude && ` and not ${quote(exclude)}`;
  throw new IoError(`No file in ${directory} matches ${quote(include)}${but}`, { path: directory });
}
