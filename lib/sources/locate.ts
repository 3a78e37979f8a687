// A source is a data file, the index of one, or a database. This tells which.
import { findConfig } from "../../obda/store_folder.ts";
import { ArgumentError } from "../core/errors.ts";
import { statIfPresent } from "../core/files.ts";
import { requestsFor } from "../core/http_options.ts";
import { isUrl, LOCATION, locationOf } from "../core/locations.ts";
import {
  checkOptions,
  HTTP_RULE,
  type Rule,
  TASK_RULES,
  type TaskOptions,
} from "../core/options.ts";
import type { IndexStore } from "../entries/index_store.ts";
import { FORMAT_RULES, type FormatOptions } from "../formats/registry.ts";
import { openSnapshotIfPresent, openStore } from "../indexed/open_store.ts";
import type { RemoteOptions } from "../io/locations.ts";
import { recognise } from "../layouts/recognise.ts";

/** Options of the calls that take a data file or a store alike. */
export interface SourceOptions extends FormatOptions, TaskOptions, RemoteOptions {
  /** For a data file: the folder that has its index. Default: the file's. */
  indexDir?: string | URL;
  /** For a store: the folder that holds its data files, if they are not where it expects them. */
  dataDir?: string | URL;
}

export type SettledOptions = SourceOptions & { indexDir?: string; dataDir?: string };

const RULES: Record<keyof SourceOptions, Rule> = {
  ...FORMAT_RULES,
  indexDir: LOCATION,
  dataDir: LOCATION,
  http: HTTP_RULE,
  ...TASK_RULES,
};

/** Until they are disposed of, their `signal` stops every request. */
export function settleOptions(options: SourceOptions): SettledOptions & Disposable {
  checkOptions(options, RULES);
  const indexDir = locationOf(options.indexDir), dataDir = locationOf(options.dataDir);
  return { ...options, indexDir, dataDir, ...requestsFor(options) };
}

/** Opens a source if it is a store. A data file gives nothing. */
export async function openIfStore(
  location: string,
  options: SettledOptions,
): Promise<IndexStore | undefined> {
  using store = isUrl(location)
    ? await openSnapshotIfPresent(location, options)
    : isDataFile(location)
    ? undefined
    : await openStore(location, options);
  if (store && options.indexDir !== undefined) {
    throw new ArgumentError(
      "--index-dir (indexDir) does not apply to a store, only to a data file",
    );
  }
  if (!store && options.dataDir !== undefined) {
    throw new ArgumentError("--data-dir (dataDir) does not apply to a data file, only to a store");
  }
  return store?.retain();
}

/** A path with nothing at it counts as one, so that the error is that of a missing file. */
function isDataFile(path: string): boolean {
  if (recognise(path)) return false;
  const info = statIfPresent(path);
  return info ? !info.isDirectory : findConfig(path) === undefined;
}
