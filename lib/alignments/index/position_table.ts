// A SAM file's `positions.dat`. Each record on a reference has a row. Rows are grouped by reference
// and by how long a record is, within a factor of eight, and sorted by start within a group. So a
// query looks back only as far as the longest record of each group, whatever the file's order.
import type { ByteSource } from "../../core/files.ts";
import type { ReferenceLength } from "../../formats/bam/header.ts";
import { areStats, type ReferenceStats, type Run } from "../indexed_alignments.ts";
import { isCount, readDirectory, Rows } from "./checked_rows.ts";

// A row: start and end from 0, the record's number, its line's length (32 bits each), its line's
// offset (a 64-bit float), and the row's check.
export const WIDTH = 28;
export const SIZE_CLASSES = 16;

/** A record's place on its reference and in the file. */
export interface Position {
  start: number;
  end: number;
  number: number;
  offset: number;
  length: number;
}

export type Group = [reference: number, firstRow: number, rows: number, longest: number];

export interface Directory {
  references: readonly ReferenceLength[];
  stats: ReferenceStats[];
  groups: Group[];
  /** The records that are on a reference. */
  placed: Run[];
  isSorted: boolean;
}

export function readPositionsDirectory(source: ByteSource, records: number): Promise<Directory> {
  const rows = source.size / WIDTH;
  const isSound = ({ references, stats, groups, placed }: Directory) =>
    references.every(({ name, length }) => typeof name === "string" && isCount(length)) &&
    stats.length === references.length && stats.every(areStats) &&
    groups.every((group) =>
      group.length === 4 && group.every(isCount) && group[1] + group[2] < rows
    ) &&
    placed.every(([first, count]) => isCount(first) && isCount(count) && first + count <= records);
  return readDirectory(source, isSound);
}

export class PositionTable {
  readonly directory: Directory;
  readonly #rows: Rows;

  constructor(source: ByteSource, directory: Directory) {
    this.directory = directory;
    this.#rows = new Rows(source, WIDTH);
  }

  /** The records that overlap `start` up to `end`, by start and then number, in arrays. */
  async *overlapping(reference: number, start: number, end: number): AsyncGenerator<Position[]> {
    const startOf = (row: DataView) => row.getUint32(0, true);
    let readers = [];
    for (const [, first, count, longest] of this.#groupsOf(reference)) {
      const from = await this.#rows.search(
        first,
        first + count,
        (row) => startOf(row) + longest > start,
      );
      readers.push({ pages: this.#pages(from, first + count, end), held: [] as Position[] });
    }
    while (true) {
      for (const reader of readers) {
        if (reader.held.length === 0) reader.held = (await reader.pages.next()).value ?? [];
      }
      readers = readers.filter(({ held }) => held.length > 0);
      if (readers.length === 0) return;
      // No page to come has anything before the least of the last ones held.
      const limit = readers.map(({ held }) => held.at(-1)!).sort(comparePositions)[0];
      const ready = readers.flatMap(({ held }) =>
        held.splice(0, held.findLastIndex((position) => comparePositions(position, limit) <= 0) + 1)
      );
      yield ready.filter((position) => position.end > start).sort(comparePositions);
    }
  }

  #groupsOf(reference: number): Group[] {
    const { groups } = this.directory;
    let low = 0;
    for (let high = groups.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (groups[middle][0] < reference) low = middle + 1;
      else high = middle;
    }
    return groups.slice(low, low + SIZE_CLASSES).filter((group) => group[0] === reference);
  }

  /** Rows from `first` on that start before `end`, in pages that start small. None is empty. */
  async *#pages(first: number, last: number, end: number): AsyncGenerator<Position[], void> {
    for (let size = 64; first < last; first += size, size = Math.min(4 * size, 4096)) {
      const view = await this.#rows.read(first, Math.min(last, first + size)),
        page: Position[] = [];
      for (let at = 0; at < view.byteLength && view.getUint32(at, true) < end; at += WIDTH) {
        page.push({
          start: view.getUint32(at, true),
          end: view.getUint32(at + 4, true),
          number: view.getUint32(at + 8, true),
          length: view.getUint32(at + 12, true),
          offset: view.getFloat64(at + 16, true),
        });
      }
      const isLast = page.length < size;
      if (page.length > 0) yield page;
      if (isLast) return;
    }
  }
}

function comparePositions(a: Position, b: Position): number {
  return a.start - b.start || a.number - b.number;
}
