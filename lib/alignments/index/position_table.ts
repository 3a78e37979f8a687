// A SAM file's `positions.dat`. Each record on a reference has a row. Rows are grouped by reference
// and by how long a record is, within a factor of eight, and sorted by start within a group. So a
// query looks back only as far as the longest record of each group, whatever the file's order.
import type { FileWriter } from "../../core/file_writer.ts";
import type { ByteSource } from "../../core/files.ts";
import { type TaskOptions, yieldToEvents } from "../../core/options.ts";
import { viewOf } from "../../formats/bam/byte_writer.ts";
import type { ReferenceLength } from "../../formats/bam/header.ts";
import { END, REFERENCE, ROW, START } from "../../kernels/bam.ts";
import {
  areStats,
  countBatch,
  emptyStats,
  extendRuns,
  type ReferenceStats,
  type Run,
} from "../indexed_alignments.ts";
import { OrderCheck } from "../order.ts";
import { Sorter } from "../sorter.ts";
import { sniff, streamOf } from "../stream.ts";
import { encodeDirectory, isCount, readDirectory, Rows, sealRow } from "./checked_rows.ts";

// A row: start and end from 0, the record's number, its line's length (32 bits each), its line's
// offset (a 64-bit float), and the row's check.
const WIDTH = 28;
const SIZE_CLASSES = 16;
const SORT_BUDGET = 64 << 20;

/** A record's place on its reference and in the file. */
export interface Position {
  start: number;
  end: number;
  number: number;
  offset: number;
  length: number;
}

type Group = [reference: number, firstRow: number, rows: number, longest: number];

export interface Directory {
  references: readonly ReferenceLength[];
  stats: ReferenceStats[];
  groups: Group[];
  /** The records that are on a reference. */
  placed: Run[];
  isSorted: boolean;
}

/** Reads a SAM file through, checking every field, and writes its table. */
export async function writePositions(
  path: string,
  out: FileWriter,
  scratch: string,
  options: TaskOptions,
): Promise<void> {
  const bounds: number[] = [], stats: ReferenceStats[] = [], placed: Run[] = [];
  const groups = new Map<number, Group>(), order = new OrderCheck();
  const item = new Uint8Array(WIDTH), view = viewOf(item);
  let isSorted = true;
  using sorter = new Sorter(SORT_BUDGET, scratch);
  await using stream = await streamOf(
    await sniff(path, options),
    options,
    (lines) => bounds.push(lines.offset, lines.end - lines.start),
  );
  for await (const batch of stream.batches) {
    isSorted &&= order.find(batch) < 0;
    countBatch(stats, batch);
    const { rows, count, numbers } = batch, lines = bounds.splice(0, 2 * count);
    for (let i = 0; i < count; i++) {
      const reference = rows[i * ROW + REFERENCE], start = rows[i * ROW + START];
      if (reference < 0) continue;
      const span = rows[i * ROW + END] - start;
      const key = reference * SIZE_CLASSES + Math.floor((32 - Math.clz32(span >> 8) + 2) / 3);
      const group = groups.get(key) ?? groups.set(key, [reference, 0, 0, 0]).get(key)!;
      group[2]++;
      group[3] = Math.max(group[3], span);
      extendRuns(placed, numbers[i]);
      view.setUint32(0, start, true);
      view.setUint32(4, start + span, true);
      view.setUint32(8, numbers[i], true);
      view.setUint32(12, lines[2 * i + 1], true);
      view.setFloat64(16, lines[2 * i], true);
      sealRow(view, 0, WIDTH);
      sorter.add(key, start, item);
    }
  }
  for (const piece of sorter.sorted()) {
    await yieldToEvents(options.signal);
    out.write(piece);
  }
  const { references } = stream.header;
  const listed = [...groups].sort(([a], [b]) => a - b).map(([, group]) => group);
  let firstRow = 0;
  for (const group of listed) {
    group[1] = firstRow;
    firstRow += group[2];
  }
  while (stats.length < references.length) stats.push(emptyStats());
  const directory: Directory = { references, stats, groups: listed, placed, isSorted };
  out.write(encodeDirectory(directory));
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
