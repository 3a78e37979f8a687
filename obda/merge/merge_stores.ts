import { ArgumentError } from "../../lib/core/errors.ts";
import { isUrl } from "../../lib/core/files.ts";
import {
  checkOptions,
  checkValue,
  PATH,
  STORE_NAME,
  TASK_RULES,
  toStrings,
} from "../../lib/core/options.ts";
import type { TaskOptions } from "../../lib/core/options.ts";

/** Options of {@link mergeStores}. */
export interface MergeOptions extends TaskOptions {
  /** Default: the folder's name, or the target's own if it is one of the stores. */
  name?: string;
  /** The folder that holds the data files, if they are not where the stores expect them. */
  dataDir?: string;
  /** Also replaces a store that another program wrote; one of ours always is. Default: false. */
  overwrite?: boolean;
}

/** What a merged store holds. */
export interface MergedStore {
  /** Entries, from all the stores. */
  entries: number;
  /** Data files. */
  files: number;
}

/**
 * Joins databases and indexes of single files into the database at `target`, all or nothing, without
 * reading their data files. The result is what one build over all their files, in this order, gives.
 * The stores must share a format and its options, and no id may be in two of them.
 * `target` may be one of the stores.
 */
export async function mergeStores(
  stores: Iterable<string>,
  target: string,
  options: MergeOptions = {},
): Promise<MergedStore> {
  const locations = toStrings("stores", stores);
  for (const location of locations) checkValue("A store", location, PATH);
  checkValue("target", target, PATH);
  checkOptions(options, { name: STORE_NAME, dataDir: PATH, overwrite: "boolean", ...TASK_RULES });
  if (locations.length === 0) throw new ArgumentError("There are no stores to merge");
  if ([...locations, target, options.dataDir ?? ""].some(isUrl)) {
    throw new ArgumentError("Only local stores can be merged");
  }
  return await (await import("./write_merged.ts")).writeMerged(locations, target, options);
}
