// A run is a series of sorted records, as lib/kernels/assembly/keys/record.ts lays them out.
import type { LocalFile } from "../../lib/core/files.ts";

/** A record's text comes after its length (2 bytes) and its tag (4 bytes). */
export const TAG = 2, PREFIX = 6;

export interface Run {
  /** What its records' tags count from. */
  readonly firstTag: number;
  /**
   * Puts the next bytes in `into`, and says how many; 0 at the end. `into` has room for any record.
   * A record may be cut only where `into` ends.
   */
  read(into: Uint8Array): number;
}

/** Records that can be gone through in order, by merging their runs. */
export interface Mergeable {
  /** Length of the longest record's text. */
  readonly widest: number;
  /** Of equal keys, that of the earlier run comes first. */
  runs(): Run[];
}

/** The records of one namespace, ready to be written. */
export interface SortedRecords extends Mergeable {
  readonly namespace: string;
  readonly count: number;
}

export function runInMemory(bytes: Uint8Array, firstTag: number): Run {
  return runBetween(0, bytes.length, firstTag, (into, at) => {
    into.set(bytes.subarray(at, at + into.length));
  });
}

/** `bounds` has where each run begins, and where the last ends. */
export function runsInFile(file: LocalFile, bounds: number[], firstTag: number): Run[] {
  const fill = (into: Uint8Array, at: number) => file.readSync(into, at);
  return bounds.slice(1).map((end, run) => runBetween(bounds[run], end, firstTag, fill));
}

function runBetween(
  at: number,
  end: number,
  firstTag: number,
  fill: (into: Uint8Array, at: number) => void,
): Run {
  return {
    firstTag,
    read(into) {
      const length = Math.min(into.length, end - at);
      fill(into.subarray(0, length), at);
      at += length;
      return length;
    },
  };
}
