// What flatdex records in a peer's layout, where the peer does not look: what config.dat would hold.
import { isListedFile, isManifest, type ListedFile, type Manifest } from "../../obda/config.ts";
import { findDataFile } from "../../obda/data_files.ts";
import { damagedIndex } from "../core/errors.ts";
import { statIfPresent } from "../core/files.ts";
import { relativeTo } from "../core/listed_paths.ts";

export const RECORD_MARK = "flatdex ";

export interface OwnRecord {
  manifest: Manifest;
  files: ListedFile[];
}

/** One line of ASCII. `store` is the real path of the file that takes it. */
export function formatRecord(store: string, { manifest, files }: OwnRecord): string {
  const listed = files.map((file) => ({ ...file, relativePath: relativeTo(store, file.path) }));
  return RECORD_MARK + JSON.stringify({ manifest, files: listed }).replace(
    /[^ -~]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function parseRecord(store: string, text: string): OwnRecord {
  try {
    const record: OwnRecord = JSON.parse(text.slice(RECORD_MARK.length));
    const isFile = (file: ListedFile) =>
      isListedFile(file) && file.relativePath !== undefined && !file.compressed;
    if (isManifest(record.manifest) && record.files.every(isFile)) return record;
  } catch {
    // Reported below.
  }
  throw damagedIndex(store, "what flatdex recorded in it is unreadable");
}

/** A data file of which the index has only the name, as it is now. */
export function listByName(path: string, store: string, dataDir?: string): ListedFile {
  const found = findDataFile({ path, size: NaN }, store, dataDir);
  return found ? { path: found, size: statIfPresent(found)!.size } : { path, size: 0 };
}
