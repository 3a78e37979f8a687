import type { StoreRecord } from "../../obda/key_table.ts";

/** A `Set` holds at most this many values, so each span of a file has its own. */
const SPAN = 1 << 24;

/** Lets each entry through once, under whichever key it comes. */
export class SeenEntries {
  readonly #offsets = new Map<string, Set<number>>();

  /** Whether the entry is new. */
  add({ fileId, offset }: StoreRecord): boolean {
    const part = `${fileId} ${Math.floor(offset / SPAN)}`;
    if (!this.#offsets.has(part)) this.#offsets.set(part, new Set());
    const seen = this.#offsets.get(part)!, isNew = !seen.has(offset % SPAN);
    seen.add(offset % SPAN);
    return isNew;
  }

  keepNew(records: StoreRecord[]): StoreRecord[] {
    return records.filter((record) => this.add(record));
  }
}
