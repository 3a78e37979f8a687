import { CONFIG_FILE } from "../../obda/file_names.ts";
import { noStore, Snapshot } from "../../obda/snapshot.ts";
import type { StoreAccess } from "../../obda/store_folder.ts";
import { isUrl, nameOf, withSuffix } from "../core/locations.ts";
import type { IndexStore } from "../entries/index_store.ts";
import { refusalNote, type RemoteOptions } from "../io/locations.ts";
import type { LayoutStoreOptions } from "../layouts/layout_store.ts";
import { recognise } from "../layouts/recognise.ts";

async function accessTo(location: string, { http }: RemoteOptions): Promise<string | StoreAccess> {
  if (!isUrl(location)) return location;
  return (await import("../entries/remote_store.ts")).remoteAccess(location, http);
}

/** Opens the OBDA store at a path or URL. `remedy` ends the message if there is none. */
export async function openSnapshot(
  location: string,
  options: RemoteOptions,
  remedy = "",
): Promise<Snapshot> {
  const snapshot = await openSnapshotIfPresent(location, options);
  if (snapshot) return snapshot;
  const config = withSuffix(location.replace(/\/$/, ""), `/${CONFIG_FILE}`);
  throw noStore(nameOf(location), await refusalNote(config, options.http) || remedy);
}

export async function openSnapshotIfPresent(
  location: string,
  options: RemoteOptions,
): Promise<Snapshot | undefined> {
  return await Snapshot.openIfPresent(await accessTo(location, options));
}

/** Opens a store in whichever layout it has. */
export async function openStore(
  location: string,
  options: LayoutStoreOptions & RemoteOptions,
): Promise<IndexStore> {
  const found = recognise(location);
  if (!found) return await openSnapshot(location, options);
  const { LayoutStore } = await import("../layouts/layout_store.ts");
  const { openSettled } = await import("../layouts/install.ts");
  return await openSettled(found.path, () => LayoutStore.open(found, options), options);
}
