import { basename } from "node:path";
import { type DataFile, storedSize } from "../../obda/config.ts";
import { findDataFile } from "../../obda/data_files.ts";
import { DamagedIndexError, IoError, NotAStoreError, StaleIndexError } from "../../obda/errors.ts";
import { isUrl, LocalFile } from "../../obda/files.ts";
import type { Snapshot } from "../../obda/snapshot.ts";
import { occupant } from "../../obda/store_folder.ts";
import { checkContent, choiceIn, knownName } from "../formats/registry.ts";
import { Scan } from "../formats/scan.ts";
import type { TextSettings } from "../formats/text_options.ts";
import { nameOf } from "../io/input.ts";
import { isCompressed, scanWhole } from "./data_file.ts";
import { besideStore, DataSet } from "./data_set.ts";
import { type FileIndexOptions, indexLocation, openFileIndex, planIndex } from "./file_index.ts";

export interface Description {
  name: string;
  format?: string;
  options?: TextSettings;
  entries: number;
  index: string;
  status: "current" | "stale" | "damaged" | "none";
  problem?: string;
  /** The primary one first. */
  namespaces?: string[];
  files: DataFile[];
}

function describe(snapshot: Snapshot, pathOf: (file: DataFile) => string): Description {
  const { manifest, format, files } = snapshot.config;
  return {
    name: snapshot.name,
    format: format && (knownName(format) ?? format),
    options: choiceIn(manifest)?.settings,
    entries: snapshot.count,
    index: snapshot.location,
    status: "current",
    namespaces: snapshot.namespaces,
    files: files.map((file) => ({ path: pathOf(file), size: storedSize(file) })),
  };
}

export async function describeStore(
  snapshot: Snapshot,
  dataDir?: string,
  signal?: AbortSignal,
): Promise<Description> {
  const { address } = snapshot, isLocal = !isUrl(dataDir ?? address);
  const found = describe(
    snapshot,
    (file) => (isLocal && findDataFile(file, address, dataDir)) || file.path,
  );
  try {
    await DataSet.of(snapshot, besideStore(address, dataDir)).check("whole", signal);
    return found;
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
