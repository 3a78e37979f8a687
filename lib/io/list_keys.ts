import {
  ENTRY_FIELDS,
  type ListedEntries,
  MOST_KEY_BYTES,
  MOST_LISTED,
} from "../core/listed_entries.ts";
import { type LineSplitter, SCRATCH_AT, TABLE_AT } from "./lines.ts";

/** Entries whose only key is their first word. For FASTA, the next line must be a header. */
export type EntryShape = FixedShape | "fasta";

interface FixedShape {
  lines: number;
  /** Bytes before the key. */
  skip: number;
  /** The least number of tabs. Unless it is 0, the first must follow the key. */
  tabs: number;
}

/** Where the rows go, where the keys go, and where those must end. */
const TARGET = [TABLE_AT, SCRATCH_AT, SCRATCH_AT + MOST_KEY_BYTES] as const;

/**
 * Lists up to `most` entries of the usual kind from the lines ahead, which must be unclipped and
 * have line ends. It does not move on, and the next call overwrites the list.
 */
export function listKeys(
  lines: LineSplitter,
  most: number,
  shape: EntryShape,
): ListedEntries & { lineCount: number } | undefined {
  const { kernel, bytes, nextStart, nextEndAt, linesAhead, base } = lines;
  if (linesAhead === 0) return undefined;
  const source = [nextStart, nextEndAt, Math.min(most, MOST_LISTED)] as const;
  const count = shape === "fasta"
    ? kernel.listFastaKeys(...source, linesAhead, base, ...TARGET)
    : kernel.listKeys(...source, shape.lines, shape.skip, shape.tabs, base, ...TARGET);
  if (count === 0) return undefined;
  return {
    count,
    numbers: new Float64Array(bytes.buffer, TABLE_AT, ENTRY_FIELDS * count),
    keys: bytes.subarray(SCRATCH_AT, kernel.keysEnd.value),
    longestKey: kernel.longestKey.value,
    lineCount: kernel.linesListed.value,
  };
}
