import { dirname, join } from "node:path";
import type { ListedFile } from "../../../obda/config.ts";
import { realPath, resolvePath, statIfPresent } from "../../core/files.ts";
import { listByName } from "../own_record.ts";
import { Definitions } from "./definitions.ts";

/**
 * EMBOSS's indexes name their data files without a folder, which a DB definition supplies. Failing
 * one, the index's own folder is tried, then its parent and the working folder.
 */
export function findDataFiles(
  names: string[],
  index: { path: string; folder: string; name: string },
  dataDir?: string,
): { files: ListedFile[]; dataFolder?: string } {
  const folder = realPath(index.folder);
  const folders = dataDir
    ? [dataDir]
    : [...definedFolders(folder, index.name), folder, dirname(folder), "."];
  const found = folders.find((at) => names.every((name) => statIfPresent(join(at, name))?.isFile));
  const dataFolder = found === undefined ? dataDir && resolvePath(dataDir) : resolvePath(found);
  const list = (name: string) =>
    found === undefined
      ? listByName(name, index.path, dataDir)
      : listByName(resolvePath(found, name), index.path);
  return { files: names.map(list), dataFolder };
}

function definedFolders(indexFolder: string, indexName: string): string[] {
  return [...new Definitions().databases].flatMap(([name, attributes]) => {
    // EMBOSS takes any beginning of an attribute's name.
    const value = (full: string) => [...attributes].find(([key]) => full.startsWith(key))?.[1];
    const data = value("directory"), index = value("indexdirectory") ?? data;
    const isNamed = (value("dbalias") ?? name).toLowerCase() === indexName.toLowerCase();
    const fits = isNamed || value("method")?.toLowerCase() === "emblcd";
    return data && fits && realPath(index!) === indexFolder ? [data] : [];
  });
}
