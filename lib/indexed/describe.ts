import { basename } from "node:path";
import { type DataFile, storedSize } from "../../obda/config.ts";
import { findDataFile } from "../../obda/data_files.ts";
import { DamagedIndexError, IoError, NotAStoreError, StaleIndexError } from "../core/errors.ts";
import { isUrl, LocalFile } from "../core/files.ts";
import { occupant } from "../../obda/store_folder.ts";
import { checkContent, choiceIn, knownName } from "../formats/registry.ts";
import { Scan } from "../formats/scan.ts";
import type { TextSettings } from "../formats/text_options.ts";
import { nameOf } from "../io/input.ts";
import { type KeyOptions, keysIn } from "../formats/shared/keys/key_options.ts";
import type { Layout } from "../entries/layout.ts";
import { isCompressed, scanWhole } from "../entries/scan_data_file.ts";
import { type FileIndexOptions, indexLocation, openFileIndex, planIndex } from "./file_index.ts";
import { entryCount, type IndexStore } from "../entries/index_store.ts";
import { dataOf } from "../entries/reader_over.ts";

export interface Description extends KeyOptions {
  name: string;
  /** For a database. */
  layout?: Layout;
  format?: string;
  options?: TextSettings;
  entries: number;
  index: string;
  status: "current" | "not checked" | "stale" | "damaged" | "none";
  problem?: string;
  /** The primary one first. */
  namespaces?: string[];
  files: DataFile[];
}

function describe(snapshot: IndexStore, pathOf: (file: DataFile) => string): Description {
  const { manifest, format, files } = snapshot.config;
  return {
    name: snapshot.name,
    format: format && (knownName(format) ?? format),
    options: choiceIn(manifest, snapshot.location)?.settings,
    ...keysIn(manifest?.notes),
    entries: entryCount(snapshot),
    index: snapshot.location,
    status: "current",
    namespaces: snapshot.namespaces,
    files: files.map((file) => ({ path: pathOf(file), size: storedSize(file) })),
  };
}

export async function describeStore(
  snapshot: IndexStore,
  dataDir?: string,
  signal?: AbortSignal,
): Promise<Description> {
  const { address } = snapshot, isLocal = !isUrl(dataDir ?? address);
  const found = describe(
    snapshot,
    (file) => (isLocal && findDataFile(file, address, dataDir)) || file.path,
  );
  found.layout = snapshot.layout ?? "obda";
  try {
    await dataOf(snapshot, { dataDir }).check("whole", signal);
    // These layouts record nothing of the data that could be compared.
    return snapshot.layout && snapshot.layout !== "tab" && !snapshot.config.manifest
      ? { ...found, status: "not checked" }
      : found;
  } catch (error) {
    if (!(error instanceof StaleIndexError || error instanceof IoError)) throw error;
    return { ...found, status: "stale", problem: error.message };
  }
}

/** Never writes: without a current index, the entries are counted. */
export async function describeDataFile(
  path: string,
  options: FileIndexOptions,
): Promise<Description> {
  const index = indexLocation(path, options);
  let state: Pick<Description, "status" | "problem"> = { status: "none" };
  try {
    using snapshot = (await openFileIndex(path, { ...options, build: "never" })).snapshot;
    return describe(snapshot, () => nameOf(path));
  } catch (error) {
    if (isUrl(path) || isUrl(index)) throw error;
    if (error instanceof StaleIndexError) state = { status: "stale", problem: error.message };
    else if (error instanceof DamagedIndexError) {
      state = { status: "damaged", problem: error.message };
    } else if (!(error instanceof NotAStoreError) || occupant(index) !== "nothing") throw error;
  }
  const { choice, format, head } = await planIndex(path, options);
  using file = new LocalFile(path);
  const { onWarning } = options;
  using scan = new Scan(checkContent(format, path, head), { path, onEntry() {}, onWarning });
  await scanWhole(scan, file, await isCompressed(file), options);
  return {
    name: basename(path),
    format: format.name,
    options: choice.settings,
    entries: scan.count,
    index,
    ...state,
    files: [{ path, size: file.size }],
  };
}
