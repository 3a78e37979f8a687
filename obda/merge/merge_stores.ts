import { ArgumentError } from "../../lib/core/errors.ts";
import { isUrl, LOCATION, locationOf, toLocation, toLocations } from "../../lib/core/locations.ts";
import { checkOptions, STORE_NAME, TASK_RULES } from "../../lib/core/options.ts";
import type { TaskOptions } from "../../lib/core/options.ts";

/** Options of {@link mergeStores}. */
export interface MergeOptions extends TaskOptions {
  /** Default: the folder's name, or the target's own if it is one of the stores. */
  name?: string;
  /** The folder that holds the data files, if they are not where the stores expect them. */
  dataDir?: string | URL;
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
 * `target` may be one of the stores. The parts of a file may come in any order, each of them once.
 *
 * @throws {DuplicateKeyError} If two stores have one id.
 * @throws {NotAStoreError} If the stores do not fit together, or a part is missing or doubled.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { IndexedSequenceDB, mergeStores } from "@flatdex/flatdex";
 *
 * for (const number of [1, 2]) {
 *   const part = { number, count: 2 };
 *   await (await IndexedSequenceDB.create(`part${number}`, "testdata/proteins.fa", { part })).close();
 * }
 * assert.deepEqual(await mergeStores(["part1", "part2"], "whole"), { entries: 3, files: 1 });
 * ```
 */
export async function mergeStores(
  stores: Iterable<string | URL>,
  target: string | URL,
  options: MergeOptions = {},
): Promise<MergedStore> {
  const locations = toLocations("stores", stores), folder = toLocation("target", target);
  checkOptions(options, {
    name: STORE_NAME,
    dataDir: LOCATION,
    overwrite: "boolean",
    ...TASK_RULES,
  });
  const dataDir = locationOf(options.dataDir);
  if (locations.length === 0) throw new ArgumentError("There are no stores to merge");
  if ([...locations, folder, dataDir ?? ""].some(isUrl)) {
    throw new ArgumentError("Only local stores can be merged");
  }
  const { writeMerged } = await import("./write_merged.ts");
  return await writeMerged(locations, folder, { ...options, dataDir });
}
