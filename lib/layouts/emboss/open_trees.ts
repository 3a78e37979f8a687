// Opens the B+tree index that dbxfasta and dbxflat write.
import { basename, dirname } from "node:path";
import type { Manifest } from "../../../obda/config.ts";
import { findDataFile } from "../../../obda/data_files.ts";
import { damagedIndex, quote } from "../../core/errors.ts";
import { type LocalFile, resolvePath, statIfPresent } from "../../core/files.ts";
import type { KeyIndex, LayoutIndex, Location } from "../layout_index.ts";
import { findDataFiles } from "./data_folder.ts";
import { readEntryList, treePaths } from "./entry_list.ts";
import { EMBOSS_FIELDS, type EmbossField, FIELD_NAMES, fold, treeKeys } from "./fields.ts";
import { readParameters } from "./parameters.ts";
import { TreeReader } from "./tree_reader.ts";

class TreeIndex implements KeyIndex {
  readonly count: number;
  readonly limit: number;
  readonly fold = fold;
  readonly #tree: TreeReader;
  /** For a keyword tree, where its ids are looked up. */
  readonly #ids?: TreeIndex;

  constructor(tree: TreeReader, ids?: TreeIndex) {
    this.count = tree.parameters.pairs;
    this.limit = tree.parameters.keyLimit;
    this.#tree = tree;
    this.#ids = ids;
  }

  keysFor(token: string): string[] {
    return treeKeys(token, this.limit);
  }

  *find(key: string): Generator<Location> {
    const entry = this.#tree.find(key);
    if (!entry) return;
    if (!this.#ids) {
      const twins = entry.count > 0 ? {} : undefined;
      for (const { fileId, offset } of this.#tree.locations(entry)) yield { fileId, offset, twins };
      return;
    }
    for (const id of this.#tree.ids(entry)) {
      let isKnown = id === ""; // EMBOSS files the words of an entry that has no id.
      for (const location of this.#ids.find(id)) {
        isKnown = true;
        yield { ...location, id };
      }
      if (!isKnown) throw this.#tree.damaged(`${quote(key)} names the unknown id ${quote(id)}`);
    }
  }

  findLone(keys: readonly string[]): (Location | null | undefined)[] {
    return this.#tree.findMany(keys).map((entry) => {
      if (!entry) return null;
      return this.#ids || entry.count > 0 ? undefined : entry;
    });
  }

  *keys(prefix: string): Generator<string> {
    for (const { key } of this.#tree.entries(prefix)) yield key;
  }

  check(): void {
    this.#tree.checkLeafChain();
  }
}

export function openTrees(
  path: string,
  open: (part: string) => LocalFile,
  dataDir?: string,
): LayoutIndex {
  const { names, record } = readEntryList(path), name = basename(path, ".ent");
  const fields = new Map<EmbossField, TreeIndex>(), parts: Manifest["parts"] = {};
  for (const field of FIELD_NAMES) {
    const { extension, isKeyword } = EMBOSS_FIELDS[field];
    const [treePath, parametersPath] = treePaths(path, extension);
    const written = record?.manifest.parts[extension];
    if (!written && !statIfPresent(treePath) && !statIfPresent(parametersPath)) continue;
    const file = open(treePath), parameters = readParameters(parametersPath);
    if ((parameters.idLimit !== undefined) !== (isKeyword ?? false)) {
      throw damagedIndex(parametersPath, "it describes another kind of tree");
    }
    // dbxcompress and dbxuncompress rewrite a tree, and leave what we recorded behind.
    if (written && parameters.isCompressed === record!.manifest.notes.compressed) {
      parts[treePath] = written;
    }
    const ids = isKeyword && fields.get("id");
    if (!isKeyword || ids) fields.set(field, new TreeIndex(new TreeReader(file, parameters), ids));
  }
  if (fields.size === 0) throw damagedIndex(path, `${name}.xid is missing`);
  const index = { layout: "emboss" as const, name, fields };
  if (!record) {
    return { ...index, ...findDataFiles(names, { path, folder: dirname(path), name }, dataDir) };
  }
  const first = record.files[0] &&
    (findDataFile(record.files[0], path, dataDir) ?? record.files[0].path);
  const dataFolder = first && resolvePath(first, ...names[0].split("/").map(() => ".."));
  return { ...index, files: record.files, manifest: { ...record.manifest, parts }, dataFolder };
}
