import { basename } from "node:path";
import { type DataFile, storedSize } from "../../obda/config.ts";
import { findDataFile } from "../../obda/data_files.ts";
import { occupant } from "../../obda/store_folder.ts";
import { DamagedIndexError, IoError, NotAStoreError, StaleIndexError } from "../core/errors.ts";
import { isUrl, nameOf } from "../core/locations.ts";
import type { TaskOptions } from "../core/options.ts";
import { entryCount, type IndexStore } from "../entries/index_store.ts";
import type { Layout } from "../entries/layout.ts";
import { dataOf } from "../entries/reader_over.ts";
import { isCompressed, scanWhole } from "../entries/scan_data_file.ts";
import { checkContent, choiceIn, knownName } from "../formats/registry.ts";
import { Scan } from "../formats/scan.ts";
import { type KeyOptions, keysIn } from "../formats/shared/keys/key_options.ts";
import type { TextFormatOptions } from "../formats/text_options.ts";
import { closing, openStored, type RemoteOptions } from "../io/locations.ts";
import { type FileIndexOptions, indexLocation, openFileIndex, planIndex } from "./file_index.ts";
import { openSnapshotIfPresent } from "./open_store.ts";

/** What a data file or a store holds, and the state of its index. */
export interface Description extends KeyOptions {
  /** The store's name, or the data file's. */
  name: string;
  /** For a store: how it lies on disk. */
  layout?: Layout;
  /** The format's name, if it is known. */
  format?: string;
  /** For a table or a flat file: the settings with which it is read. */
  options?: TextFormatOptions;
  /** The number of entries. */
  entries: number;
  /** For a store that holds one part of a file: which, counted from 1, and of how many. */
  part?: { number: number; count: number };
  /** Where the index is, or would be. */
  index: string;
  /** `not checked` is for a layout that records nothing of its data, and `none` for no index. */
  status: "current" | "not checked" | "stale" | "damaged" | "none";
  /** Why the index is stale or damaged. */
  problem?: string;
  /** The primary one first. */
  namespaces?: string[];
  /** The data files, with their sizes as stored. */
  files: DataFile[];
}

function describe(snapshot: IndexStore, pathOf: (file: DataFile) => string): Description {
  const { manifest, format, files } = snapshot.config, part = files[0]?.part;
  return {
    name: snapshot.name,
    format: format && (knownName(format) ?? format),
    options: choiceIn(manifest, snapshot.location)?.settings,
    ...keysIn(manifest?.notes),
    entries: entryCount(snapshot),
    ...(part && { part: { number: part.number, count: part.count } }),
    index: snapshot.location,
    status: "current",
    namespaces: snapshot.namespaces,
    files: files.map((file) => ({ path: pathOf(file), size: storedSize(file) })),
  };
}

export async function describeStore(
  snapshot: IndexStore,
  options: TaskOptions & RemoteOptions & { dataDir?: string },
): Promise<Description> {
  const { dataDir, signal } = options, { address } = snapshot, isLocal = !isUrl(dataDir ?? address);
  const found = describe(
    snapshot,
    (file) => (isLocal && findDataFile(file, address, dataDir)) || file.path,
  );
  found.layout = snapshot.layout ?? "obda";
  try {
    await dataOf(snapshot, options).check("whole", signal);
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
    if (error instanceof StaleIndexError) state = { status: "stale", problem: error.message };
    else if (error instanceof DamagedIndexError) {
      state = { status: "damaged", problem: error.message };
    } else if (!(error instanceof NotAStoreError) || await isOccupied(index, options)) throw error;
  }
  const { choice, format, head } = await planIndex(path, options), { onWarning, http } = options;
  const file = await openStored(path, http), name = nameOf(path);
  using _file = closing(file);
  using scan = new Scan(checkContent(format, name, head), { path: name, onEntry() {}, onWarning });
  // The way for compressed files also reads a remote one in larger pieces.
  await scanWhole(scan, file, isUrl(path) || await isCompressed(file), options);
  return {
    name: basename(name),
    format: format.name,
    options: choice.settings,
    entries: scan.count,
    index: nameOf(index),
    ...state,
    files: [{ path: name, size: file.size }],
  };
}

async function isOccupied(index: string, options: RemoteOptions): Promise<boolean> {
  if (!isUrl(index)) return occupant(index) !== "nothing";
  using snapshot = await openSnapshotIfPresent(index, options);
  return snapshot !== undefined;
}
