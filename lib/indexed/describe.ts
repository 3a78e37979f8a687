import { basename } from "node:path";
import type { DataFile } from "../../obda/config.ts";
import { findDataFile } from "../../obda/data_files.ts";
import { DamagedIndexError, IoError, NotAStoreError, StaleIndexError } from "../../obda/errors.ts";
import { LocalFile } from "../../obda/files.ts";
import { Snapshot } from "../../obda/snapshot.ts";
import { occupant } from "../../obda/store_folder.ts";
import { checkContent, choiceIn, knownName } from "../formats/registry.ts";
import { Scan } from "../formats/scan.ts";
import type { TextSettings } from "../formats/text_options.ts";
import { scanWhole } from "./data_file.ts";
import { DataSet } from "./data_set.ts";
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
    files: files.map((file) => ({ path: pathOf(file), size: file.size })),
  };
}

export async function describeStore(
  location: string,
  dataDir?: string,
  signal?: AbortSignal,
): Promise<Description> {
  using snapshot = await Snapshot.open(location);
  const found = describe(snapshot, (file) => findDataFile(file, location, dataDir) ?? file.path);
  try {
    await DataSet.of(snapshot.config.files, location, dataDir).check("whole", signal);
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
    return describe(snapshot, () => path);
  } catch (error) {
    if (error instanceof StaleIndexError) state = { status: "stale", problem: error.message };
    else if (error instanceof DamagedIndexError) {
      state = { status: "damaged", problem: error.message };
    } else if (!(error instanceof NotAStoreError) || occupant(index) !== "nothing") throw error;
  }
  const { choice, format, head } = await planIndex(path, options);
  using file = new LocalFile(path);
  const { signal, onProgress, onWarning } = options;
  using scan = new Scan(checkContent(format, path, head), { path, onEntry() {}, onWarning });
  await scanWhole(
    scan,
    file,
    signal,
    (done) => onProgress?.({ phase: "scan", done, total: file.size }),
  );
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
