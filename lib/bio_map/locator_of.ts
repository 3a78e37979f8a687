import type { MemoryBacking, ReadBacking } from "../bio_read/read_backing.ts";
import type { Alignment } from "./alignment.ts";
import type { FileBacking } from "./file_backing.ts";
import { type Locator, MemoryLocator } from "./locator.ts";

/** Reads in memory are sorted by place on first use, once for all objects that share them. */
const sorted = new WeakMap<object, Locator>();

export function locatorOf(backing: ReadBacking<Alignment>): Locator {
  if (backing.isIndexed) return backing as FileBacking;
  if (!sorted.has(backing)) {
    sorted.set(backing, new MemoryLocator((backing as MemoryBacking<Alignment>).all));
  }
  return sorted.get(backing)!;
}
