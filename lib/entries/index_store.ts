import type { Snapshot } from "../../obda/snapshot.ts";
import type { OtherLayout } from "./layout.ts";
import type { StoreReader } from "./store_reader.ts";

/**
 * One build of an index, in any layout: its namespaces, their keys, and the records of a key.
 * An OBDA `Snapshot` is one as it stands, and a `LayoutStore` makes one of each other layout.
 */
export interface IndexStore extends
  Disposable,
  Pick<
    Snapshot,
    | "address"
    | "location"
    | "name"
    | "config"
    | "count"
    | "namespaces"
    | "namespace"
    | "find"
    | "primaryHits"
    | "secondaryHits"
    | "keys"
    | "records"
    | "paths"
    | "order"
    | "blocks"
    | "onClose"
    | "release"
  > {
  retain(): this;
  recordNow?: Snapshot["recordNow"];
  /** Absent for OBDA. */
  readonly layout?: OtherLayout;
  /** A layout that records no lengths reads its data to answer a lookup, so it has its own reader. */
  readonly reader?: StoreReader<IndexStore>;
}

/** The number of ids that are upper-cased copies of others. */
export function copiesIn({ config }: IndexStore): number {
  return config.files.reduce((sum, file) => sum + Number(Object(file).copies ?? 0), 0);
}

export function entryCount(store: IndexStore): number {
  return store.count - copiesIn(store);
}
