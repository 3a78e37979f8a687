// Where a store's data files are now, for the next build of it to record.
import { basename } from "node:path";
import { absolutePath, realPath, statIfPresent } from "../lib/core/files.ts";
import { relativeTo, stepsOf } from "../lib/core/listed_paths.ts";
import { type ListedFile, storedSize } from "./config.ts";
import { describeFile, findDataFile } from "./data_files.ts";

/**
 * A store's files, with the paths that they have now. One that cannot be found is taken to be that
 * one of `named` which has its name and content, and failing that keeps its old path.
 */
export async function filesAsFound(
  files: readonly ListedFile[],
  location: string,
  options: { dataDir?: string; named?: readonly string[]; signal?: AbortSignal },
): Promise<ListedFile[]> {
  const paths = files.map((file) => findDataFile(file, location, options.dataDir));
  const taken = new Set(paths.map((path) => path && realPath(path)));
  for (const path of paths.includes(undefined) ? options.named ?? [] : []) {
    if (taken.has(realPath(path))) continue;
    const size = statIfPresent(path)?.size;
    const alike = [...files.keys()].filter((id) =>
      paths[id] === undefined && storedSize(files[id]) === size &&
      stepsOf(files[id].path).at(-1) === basename(path)
    );
    if (alike.length === 0) continue;
    const { crc32 } = await describeFile(path, options.signal);
    const id = alike.find((id) => files[id].crc32 === crc32);
    if (id === undefined) continue;
    paths[id] = path;
    taken.add(realPath(path));
  }
  return files.map((file, id) => ({
    ...file,
    path: paths[id] ? absolutePath(paths[id]) : file.path,
  }));
}

/** Whether a store lists any file, by its full path or from its own folder, where it no longer is. */
export function haveMoved(
  listed: readonly ListedFile[],
  found: readonly ListedFile[],
  location: string,
): boolean {
  const store = realPath(location);
  return listed.some((file, id) => {
    const { path } = found[id];
    return path !== file.path ||
      (statIfPresent(path) !== undefined && relativeTo(store, path) !== file.relativePath);
  });
}
