import { isUrl, readBytes } from "../../obda/files.ts";
import { Snapshot } from "../../obda/snapshot.ts";
import {
  choiceIn,
  chooseFormat,
  detectName,
  formatFor,
  type FormatOptions,
  knownName,
} from "../formats/registry.ts";
import type { HttpOptions } from "../io/http_request.ts";
import { closing, type RemoteOptions } from "../io/locations.ts";
import { HEAD_SIZE, headText } from "../io/sniff.ts";
import { besideStore, DataSet } from "./data_set.ts";
import { StoreReader } from "./store_reader.ts";

/** Opens the store at a path or URL. */
export async function openSnapshot(location: string, http?: HttpOptions): Promise<Snapshot> {
  if (!isUrl(location)) return await Snapshot.open(location);
  return await Snapshot.open((await import("../io/remote_store.ts")).remoteAccess(location, http));
}

/** A reader of the data that a store lists. It does not take over the snapshot. */
export async function readerOver(
  snapshot: Snapshot,
  options: FormatOptions & RemoteOptions & { dataDir?: string },
): Promise<StoreReader> {
  const { config } = snapshot;
  const data = DataSet.of(snapshot, besideStore(snapshot.address, options.dataDir, options.http));
  // What we recorded, else what the caller or config.dat says, else what the data looks like.
  let choice = choiceIn(config.manifest) ?? chooseFormat(options, undefined);
  if (!choice) {
    const name = knownName(config.format ?? "") ?? (config.files.length > 0 && await detect(data));
    choice = name ? { name } : undefined;
  }
  return new StoreReader(snapshot, data, choice && formatFor(choice, options.format));
}

async function detect(data: DataSet): Promise<string | undefined> {
  const file = await data.open(0);
  using _file = closing(file);
  return detectName(headText(await readBytes(file, 0, HEAD_SIZE)));
}
