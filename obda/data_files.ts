import { basename, dirname, isAbsolute, join } from "node:path";
import { checksumOf } from "../lib/core/checksum.ts";
import { type ListedFile, storedSize } from "./config.ts";
import { IoError } from "../lib/core/errors.ts";
import {
  absolutePath,
  LocalFile,
  realPath,
  resolvePath,
  type Stamp,
  statIfPresent,
} from "../lib/core/files.ts";
import { stepsOf, withSlashes } from "../lib/core/listed_paths.ts";
import { type FileInfo, runtime } from "../lib/core/runtime/mod.ts";

/** The places where a listed file may be, in the order in which they are tried. */
export function candidatePaths(file: ListedFile, location: string, dataDir?: string): string[] {
  const store = realPath(location);
  const name = stepsOf(file.path).at(-1) ?? "";
  const asListed = isAbsolute(file.path) ? [] : [file.path];
  if (dataDir !== undefined) {
    // The longest tail first, so that files of one name in different subfolders stay apart.
    const steps = stepsOf(file.path).filter((step) => step !== "..");
    return steps.map((_, i) => resolvePath(dataDir, ...steps.slice(i)));
  }
  return [
    ...new Set([
      // First, so that a copy of a store with its data reads the copied data.
      ...(typeof file.relativePath === "string" ? [resolvePath(store, relativePathOf(file))] : []),
      resolvePath(file.path),
      ...asListed.flatMap((path) => [resolvePath(store, path), resolvePath(dirname(store), path)]),
      join(store, name),
      join(dirname(store), name),
    ]),
  ];
}

/** The way from a store to one of its files, with slashes. Older stores from Windows lack them. */
export function relativePathOf({ path, relativePath = "" }: ListedFile): string {
  return withSlashes(relativePath, path);
}

/** Where a listed file is now, if it can be found. */
export function findDataFile(
  file: ListedFile,
  location: string,
  dataDir?: string,
): string | undefined {
  let first: string | undefined;
  for (const path of candidatePaths(file, location, dataDir)) {
    const info = statIfAllowed(path);
    if (!info?.isFile) continue;
    // A peer's relative path says too little to pick a file without its size.
    if (file.relativePath !== undefined || info.size === storedSize(file)) return path;
    first ??= path;
  }
  return first;
}

export function requireDataFile(file: ListedFile, location: string, dataDir?: string): string {
  const path = findDataFile(file, location, dataDir);
  if (path !== undefined) return path;
  const candidates = candidatePaths(file, location, dataDir);
  candidates.slice(0, 1).forEach(statIfPresent); // A refusal says more than "not found".
  throw missingDataFile(file, location, candidates);
}

export function missingDataFile(
  file: ListedFile,
  location: string,
  candidates: string[],
  note = "",
): IoError {
  return new IoError(
    `Cannot find the data file ${basename(file.path)} of ${location}: tried ` +
      `${candidates.join(", ")}${note}. Say where it is with --data-dir (dataDir)`,
    { path: file.path },
  );
}

function statIfAllowed(path: string): FileInfo | undefined {
  try {
    return runtime.stat(path);
  } catch {
    return undefined;
  }
}

export function listFile(path: string, stamp: Stamp, crc32: number): ListedFile {
  return { path: absolutePath(path), ...stamp, crc32 };
}

export async function describeFile(path: string, signal?: AbortSignal): Promise<ListedFile> {
  using file = new LocalFile(path);
  return listFile(path, file.stamp, await checksumOf(file, signal));
}
