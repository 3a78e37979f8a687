import { type ReadCollection, storeOf } from "../bio_read/read_collection.ts";
import { resolveSubset } from "../bio_read/subset.ts";
import type { Alignment } from "./alignment.ts";
import { FileStore } from "./file_store.ts";
import { type Locator, MemoryLocator } from "./locator.ts";

/** Reads in memory are sorted by place on first use, once for all objects that share them. */
const sorted = new WeakMap<object, Locator>();

export async function locatorOf(reads: ReadCollection<Alignment>): Promise<Locator> {
  const store = storeOf(reads);
  if (store instanceof FileStore) return store;
  if (!sorted.has(store)) {
    sorted.set(store, new MemoryLocator(await store.rows(await resolveSubset(store))));
  }
  return sorted.get(store)!;
}
