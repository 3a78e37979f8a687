import { backingOf, type ReadCollection } from "../bio_read/read_collection.ts";
import { resolveSubset } from "../bio_read/subset.ts";
import type { Alignment } from "./alignment.ts";
import { FileBacking } from "./file_backing.ts";
import { type Locator, MemoryLocator } from "./locator.ts";

/** Reads in memory are sorted by place on first use, once for all objects that share them. */
const sorted = new WeakMap<object, Locator>();

export async function locatorOf(reads: ReadCollection<Alignment>): Promise<Locator> {
  const backing = backingOf(reads);
  if (backing instanceof FileBacking) return backing;
  if (!sorted.has(backing)) {
    sorted.set(backing, new MemoryLocator(await backing.rows(await resolveSubset(backing))));
  }
  return sorted.get(backing)!;
}
