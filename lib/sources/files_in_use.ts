import { candidatePaths } from "../../obda/data_files.ts";
import { isUrl } from "../core/locations.ts";
import type { IndexStore } from "../entries/index_store.ts";

/** A local index's own files, and wherever its data may be. */
export function filesInUse(store: IndexStore, dataDir?: string): string[] {
  if (isUrl(store.address)) return [];
  const data = isUrl(dataDir ?? "")
    ? []
    : store.config.files.flatMap((file) => candidatePaths(file, store.location, dataDir));
  return [...store.paths, ...data];
}
