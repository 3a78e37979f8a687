// Adds files to a database that exists, or drops them from it.
import type { ListedFile } from "../../obda/config.ts";
import type { CurrentBuild } from "../../obda/current_build.ts";
import { distinctFiles } from "../../obda/edit_store.ts";
import { filesAsFound, haveMoved } from "../../obda/moved_files.ts";
import { StoreLock } from "../../obda/store_folder.ts";
import { ArgumentError, NotAStoreError, StaleIndexError } from "../core/errors.ts";
import { realPath, statIfPresent } from "../core/files.ts";
import type { TaskOptions } from "../core/options.ts";
import { atLocation, DataSet } from "../entries/data_set.ts";
import type { IndexStore } from "../entries/index_store.ts";
import { keysIn, settleKeys } from "../formats/shared/keys/key_options.ts";
import { finishInstall } from "../layouts/install.ts";
import { build, checkLocal, loadEmboss } from "./build_database.ts";
import { type FileOptions, fill, withLineNumbers } from "./fill_store.ts";
import { openStore } from "./open_store.ts";
import { warnOfPeerLimits } from "./peer_limits.ts";

export interface Change {
  add?: string[];
  remove?: string[];
}

/** Moves the handle on to the result. `lasting` are the options that it was opened with. */
export async function changeDatabase(
  current: CurrentBuild,
  change: Change,
  lasting: FileOptions,
  task: TaskOptions,
): Promise<void> {
  const { layout, config } = current.build as IndexStore, options = { ...lasting, ...task };
  checkLocal(change.add ?? []);
  // Only a plain OBDA store's entries can be copied into its next build.
  if (layout === undefined && !keysIn(config.manifest?.notes)?.upperCaseKeys) {
    return await editDatabase(current, change, options);
  }
  await rebuildDatabase(current.location, change, options);
  current.replace(await openStore(current.location, lasting));
}

async function editDatabase(
  store: CurrentBuild,
  change: Change,
  options: FileOptions,
): Promise<void> {
  let added = 0;
  await store.edit({
    ...change,
    dataDir: options.dataDir,
    isCurrent: (path, listed) => isCurrent(store, path, listed, options),
    fill(writer, paths) {
      added = paths.length;
      return fill(writer, writer.settings, paths, options);
    },
    done: (writer) => warnOfPeerLimits(writer, store.location, added, options),
  }, options).catch(withLineNumbers);
}

/** Changes the files of a store whose entries cannot be copied over, by reading all of them again. */
async function rebuildDatabase(
  location: string,
  { add = [], remove = [] }: Change,
  options: FileOptions,
): Promise<void> {
  using lock = await StoreLock.acquire(location, options);
  finishInstall(lock);
  // Opened under the lock, so that another process's change is not lost.
  using store = await openStore(location, options);
  const { manifest, files, name } = store.config, layout = store.layout ?? "obda";
  if (!manifest || layout === "cdrom") {
    const message =
      `Cannot change ${location}: another program wrote it. Build a new database over all the files`;
    throw new NotAStoreError(message, { path: location });
  }
  const found = await filesAsFound(files, location, { ...options, named: add });
  const listed = found.map(({ path }) => path);
  const ids = new Map(listed.map((path, id) => [realPath(path), id]));
  const dropped = remove.map((path) => {
    if (ids.has(realPath(path))) return ids.get(realPath(path));
    throw new ArgumentError(`${path} is not a file of ${location}`, { path });
  });
  let isChanged = remove.length > 0 || haveMoved(files, found, store.location);
  for (const path of add) {
    const file = files[ids.get(realPath(path)) ?? -1];
    isChanged ||= !file || !await isCurrent(store, path, file, options);
  }
  if (!isChanged) return;
  const paths = distinctFiles([...listed.filter((_, id) => !dropped.includes(id)), ...add]);
  const emboss = layout === "emboss" ? (await loadEmboss()).settingsOf(store) : undefined;
  const idMaker = options.idMaker ?? (files[0]?.ids === "urn" ? "urn" : undefined);
  if (files[0]?.ids === "custom" && typeof idMaker !== "function") {
    throw new ArgumentError("This database's ids are made by a function; give that as idMaker");
  }
  // dbxfasta may have added some of the trees in a run of their own.
  const keys = emboss && settleKeys({ ...keysIn(manifest.notes), fields: emboss.trees });
  const notes = emboss ? { ...manifest.notes, keys } : manifest.notes;
  await build(lock, location, paths, notes, { ...options, layout, name, emboss, idMaker });
}

async function isCurrent(
  store: Pick<IndexStore, "location">,
  path: string,
  listed: ListedFile,
  { signal }: TaskOptions,
): Promise<boolean> {
  // A new date is worth recording even if the content is the same: it spares later checks.
  if (statIfPresent(path)?.mtime?.getTime() !== listed.mtime) return false;
  try {
    await new DataSet(store, [listed], atLocation(path)).check("whole", signal);
    return true;
  } catch (error) {
    if (error instanceof StaleIndexError) return false;
    throw error;
  }
}
