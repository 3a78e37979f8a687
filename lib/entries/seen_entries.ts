import type { StoreRecord } from "../../obda/key_table.ts";

/** A `Set` has room for no more than this. */
const SPAN = 1 << 24;

/** Lets each entry through once, under whichever key it comes. */
export class SeenEntries {
  readonly #offsets = new Map<string, Set<number>>();

  keepNew(records: StoreRecord[]): StoreRecord[] {
    return records.filter(({ fileId, offset }) => {
      const part = `${fileId} ${Math.floor(offset / SPAN)}`;
      const seen = this.#offsets.get(part) ?? this.#offsets.set(part, new Set()).get(part)!;
      return seen.size < seen.add(offset % SPAN).size;
    });
  }
}
