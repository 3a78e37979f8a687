import { Snapshot } from "../../obda/snapshot.ts";
import { isUrl } from "../core/files.ts";
import type { IndexStore } from "../entries/index_store.ts";
import type { HttpOptions } from "../io/http_request.ts";
import type { RemoteOptions } from "../io/locations.ts";
import type { LayoutStoreOptions } from "../layouts/layout_store.ts";
import { recognise } from "../layouts/recognise.ts";

/** Opens the OBDA store at a path or URL. */
export async function openSnapshot(location: string, http?: HttpOptions): Promise<Snapshot> {
  if (!isUrl(location)) return await Snapshot.open(location);
  return await Snapshot.open(
    (await import("../entries/remote_store.ts")).remoteAccess(location, http),
  );
}

/** Opens a store in whichever layout it has. */
export async function openStore(
  location: string,
  options: LayoutStoreOptions & RemoteOptions,
): Promise<IndexStore> {
  const found = recognise(location);
  if (!found) return await openSnapshot(location, options.http);
  const { LayoutStore } = await import("../layouts/layout_store.ts");
  const { openSettled } = await import("../layouts/install.ts");
  return await openSettled(found.path, () => LayoutStore.open(found, options), options);
}
