/** The numbers of a listed entry: the length of its key, its offset and its length. */
export const ENTRY_FIELDS = 3, ENTRY_OFFSET = 1;
export const MOST_LISTED = 1024, MOST_KEY_BYTES = 1 << 16;

/** Entries that a kernel has listed for an index, within the limits above. */
export interface ListedEntries {
  count: number;
  /** `ENTRY_FIELDS` for each. */
  numbers: Float64Array;
  /** Each is printable ASCII, and is followed by a line end. */
  keys: Uint8Array;
  longestKey: number;
}
