import {
  ENTRY_FIELDS,
  type ListedEntries,
  MOST_KEY_BYTES,
  MOST_LISTED,
} from "../core/listed_entries.ts";
import { type LineSplitter, SCRATCH_AT, TABLE_AT } from "./lines.ts";

/** Entries of a fixed number of lines, whose only key is their first word. */
export interface EntryShape {
  lines: number;
  /** Bytes before the key. */
  skip: number;
  /** The least number of tabs. Unless it is 0, the first must follow the key. */
  tabs: number;
}

/**
 * Lists up to `most` entries of the usual kind from the lines ahead, which must be unclipped and
 * have line ends. It does not move on, and the next call overwrites the list.
 */
export function listKeys(
  lines: LineSplitter,
  most: number,
  shape: EntryShape,
): ListedEntries | undefined {
  const { kernel, bytes } = lines;
  const count = kernel.listKeys(
    lines.nextStart,
    lines.nextEndAt,
    Math.min(most, MOST_LISTED),
    shape.lines,
    shape.skip,
    shape.tabs,
    lines.base,
    TABLE_AT,
    SCRATCH_AT,
    SCRATCH_AT + MOST_KEY_BYTES,
  );
  if (count === 0) return undefined;
  return {
    count,
    numbers: new Float64Array(bytes.buffer, TABLE_AT, ENTRY_FIELDS * count),
    keys: bytes.subarray(SCRATCH_AT, kernel.keysEnd.value),
    longestKey: kernel.longestKey.value,
  };
}
