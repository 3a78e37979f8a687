// Finds the data files and the format that an index describes.
import type { Config } from "../../obda/config.ts";
import { readBytes } from "../core/files.ts";
import type { Format } from "../formats/interpreter.ts";
import {
  choiceIn,
  chooseFormat,
  detectName,
  formatFor,
  type FormatOptions,
  knownName,
} from "../formats/registry.ts";
import { keysIn } from "../formats/shared/keys/key_options.ts";
import { closing, type RemoteOptions } from "../io/locations.ts";
import { HEAD_SIZE, headText } from "../io/sniff.ts";
import { besideStore, DataSet } from "./data_set.ts";
import type { IndexStore } from "./index_store.ts";
import { StoreReader } from "./store_reader.ts";

/** A reader of the data that a store lists. It does not take over the store. */
export async function readerOver<Store extends IndexStore>(
  store: Store,
  options: FormatOptions & RemoteOptions & { dataDir?: string },
): Promise<StoreReader<Store>> {
  if (store.reader) return store.reader as StoreReader<Store>;
  const { config } = store;
  const data = dataOf(store, options);
  const format = await formatOf(
    { ...config, location: store.location },
    data,
    config.files.length > 0 ? 0 : -1,
    options,
  );
  return await newReader(store, data, format);
}

/** A reader that finds an entry's keys as the build did, by the store's header rule and fields. */
export async function newReader<Store extends IndexStore>(
  store: Store,
  data: DataSet,
  format: Format | undefined,
): Promise<StoreReader<Store>> {
  const keys = keysIn(store.config.manifest?.notes);
  if (!format || !keys) return new StoreReader(store, data, format);
  const { withKeys } = await import("../formats/shared/keys/keyed_format.ts");
  const byId = withKeys(format, { idFormat: keys.idFormat });
  return new StoreReader(store, data, byId, withKeys(format, keys));
}

export function dataOf(store: IndexStore, options: RemoteOptions & { dataDir?: string }): DataSet {
  const where = besideStore(store.address, options.dataDir, options.http);
  return new DataSet(store, store.config.files, where);
}

/** What we recorded, else what the caller or the store says, else what file `sample` looks like. */
export async function formatOf(
  store: Pick<Config, "manifest" | "format"> & { location: string },
  data: DataSet,
  sample: number,
  options: FormatOptions,
): Promise<Format | undefined> {
  let choice = choiceIn(store.manifest, store.location) ?? chooseFormat(options, undefined);
  if (!choice) {
    const name = knownName(store.format ?? "") ?? (sample >= 0 && await detect(data, sample));
    choice = name ? { name } : undefined;
  }
  return choice && formatFor(choice, options.format);
}

async function detect(data: DataSet, fileId: number): Promise<string | undefined> {
  const file = await data.open(fileId);
  using _file = closing(file);
  return detectName(headText(await readBytes(file, 0, HEAD_SIZE)));
}
