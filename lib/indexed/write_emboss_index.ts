import { basename, join } from "node:path";
import { ArgumentError, IoError, quote } from "../core/errors.ts";
import { listFolder, statIfPresent } from "../core/files.ts";
import { locationOf } from "../core/locations.ts";
import { entryCount } from "../entries/index_store.ts";
import { keyFilter } from "../entries/key_filter.ts";
import { openOutput } from "../io/open_output.ts";
import { dbDefinition } from "../layouts/emboss/db_definition.ts";
import { Definitions } from "../layouts/emboss/definitions.ts";
import type { EmbossSettings } from "../layouts/emboss/emboss_writer.ts";
import { treePaths } from "../layouts/emboss/entry_list.ts";
import { EMBOSS_FIELDS, type EmbossField, FIELD_NAMES } from "../layouts/emboss/fields.ts";
import { createDatabase } from "./build_database.ts";
import type { EmbossIndex, EmbossIndexOptions } from "./emboss_index.ts";
import { openStore } from "./open_store.ts";

/** The work of `buildEmbossIndex`, which has checked the arguments. */
export async function writeEmbossIndex(
  name: string,
  filenames: string,
  options: EmbossIndexOptions,
): Promise<EmbossIndex> {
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
