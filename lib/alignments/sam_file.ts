import { CR, LF } from "../core/bytes.ts";
import { FormatError, staleIndex } from "../core/errors.ts";
import { type ByteSource, readChunks } from "../core/files.ts";
import { type TaskOptions, yieldToEvents } from "../core/options.ts";
import { MAX_READ, readSpans } from "../core/read_spans.ts";
import { slices } from "../core/slices.ts";
import { range, type StoreReader } from "../entries/store_reader.ts";
import { Batch, MAX_ROWS } from "../formats/bam/batch.ts";
import { SamEncoder } from "../formats/bam/encode.ts";
import type { AlignmentHeader, ReferenceLength } from "../formats/bam/header.ts";
import { type FileIndexOptions, openFileIndex } from "../indexed/file_index.ts";
import { Selection } from "../indexed/selection.ts";
import { closing } from "../io/locations.ts";
import { END, REFERENCE, ROW, START } from "../kernels/bam.ts";
import { isCount } from "./index/checked_rows.ts";
import { ParsedFiles, versionOf } from "./index/parsed_files.ts";
import {
  type Directory,
  type Position,
  PositionTable,
  readPositionsDirectory,
} from "./index/position_table.ts";
import { makePositions } from "./index/positions_job.ts";
import {
  extendRuns,
  type IndexedAlignments,
  type QueryOptions,
  type ReferenceStats,
  type Run,
} from "./indexed_alignments.ts";
import { openStream, sniff, streamOf } from "./stream.ts";

/** A batch takes lines until they are this long. */
const BATCH_SIZE = 1 << 20;

/** About the bytes that the directory and the header hold for each reference. */
const REFERENCE_SIZE = 400;

const parsedFiles = new ParsedFiles<{ directory: Directory; header: AlignmentHeader }>();

/** A record's line, and its place on the reference if that is known. */
type Line = Pick<Position, "number" | "offset" | "length"> & Partial<Position>;

/** Opens the `FILE.idx` of a SAM file, building it unless it has a table of positions. */
export function openSamIndex(path: string, options: FileIndexOptions): Promise<StoreReader> {
  const { onWarning, threads } = options;
  return openFileIndex(
    path,
    { ...options, format: "sam" },
    (writer, signal) =>
      writer.addPositions((table, scratch) =>
        makePositions({ path, table, scratch }, { signal, onWarning, threads })
      ),
  );
}

/** A SAM file in any order, read through the position table of its `FILE.idx`. */
export class SamFile implements IndexedAlignments {
  readonly path: string;
  readonly indexPath: string;
  readonly header: AlignmentHeader;
  readonly #reader: StoreReader;
  readonly #table: PositionTable;

  private constructor(reader: StoreReader, table: PositionTable, header: AlignmentHeader) {
    this.path = reader.data.path(0);
    this.indexPath = reader.snapshot.location;
    this.header = header;
    this.#reader = reader;
    this.#table = table;
  }

  static async open(path: string, options: FileIndexOptions): Promise<SamFile> {
    const reader = await openSamIndex(path, options);
    using snapshot = reader.snapshot;
    await reader.data.check("whole", options.signal);
    const positions = snapshot.positions!, data = await reader.data.open(0);
    using _data = closing(data);
    const key = JSON.stringify([path, snapshot.location]);
    const versions = [versionOf(positions), String(data.size)];
    let parsed = parsedFiles.get(key, () => versions);
    if (!parsed) {
      const directory = await readPositionsDirectory(positions, snapshot.count);
      parsed = { directory, header: await readHeader(data, directory.references) };
      parsedFiles.set(key, parsed, REFERENCE_SIZE * parsed.header.count, versions);
    }
    const { directory, header } = parsed, table = new PositionTable(positions, directory);
    snapshot.retain();
    return new SamFile(reader, table, header);
  }

  async *query(
    reference: number,
    start: number,
    end: number,
    options: QueryOptions,
  ): AsyncGenerator<Batch> {
    const found = this.#table.overlapping(reference, start, end);
    const isInOrder = options.byPosition || this.#table.directory.isSorted;
    const lines = isInOrder ? found : this.#linesOf(await numbersIn(found));
    for await (const [batch, wanted] of this.#read(lines, options)) {
      const { rows } = batch;
      const isRight = wanted.every((line, i) =>
        rows[i * ROW + REFERENCE] === reference && rows[i * ROW + START] < end &&
        rows[i * ROW + END] > start &&
        rows[i * ROW + START] === (line.start ?? rows[i * ROW + START])
      );
      if (!isRight) throw staleIndex(this.path, "a record is not where the index has it");
      yield batch;
    }
  }

  async *all(options: TaskOptions): AsyncGenerator<Batch> {
    await this.#reader.data.check("whole", options.signal);
    const data = await this.#reader.data.open(0);
    using _data = closing(data);
    const sniffed = await sniff(readChunks(data), options);
    await using stream = await streamOf({ ...sniffed, path: this.path }, options);
    yield* stream.batches;
  }

  async *unplaced(options: TaskOptions): AsyncGenerator<Batch> {
    const runs: Run[] = [...this.#table.directory.placed, [this.#reader.snapshot.count, 0]];
    const gaps = runs.values().flatMap(([first], i) =>
      range(i === 0 ? 0 : runs[i - 1][0] + runs[i - 1][1], first)
    );
    for await (const [batch] of this.#read(this.#linesOf(gaps), options)) yield batch;
  }

  counts(): Promise<number[]> {
    return Promise.resolve(this.#table.directory.stats.map(({ count }) => count));
  }

  stats(): Promise<ReferenceStats[]> {
    return Promise.resolve(this.#table.directory.stats);
  }

  async runsOn(references?: readonly number[]): Promise<Run[]> {
    if (!references) return this.#table.directory.placed;
    const table = this.#table, runs: Run[] = [];
    async function* positions() {
      for (const id of new Set(references)) yield* table.overlapping(id, 0, Infinity);
    }
    for (const number of await numbersIn(positions())) extendRuns(runs, number);
    return runs;
  }

  async lines(numbers: readonly number[]): Promise<string[]> {
    const lines: string[] = [];
    for (const slice of slices(numbers)) {
      const records = await new Selection(this.#reader).records(slice);
      for await (const texts of this.#reader.texts(records)) {
        for (const text of texts) lines.push(text.replace(/\r*\n?$/, ""));
      }
    }
    return lines;
  }

  linesIn({ numbers, count }: Batch): Promise<string[]> {
    return this.lines(Array.from(numbers.subarray(0, count)));
  }

  find(names: readonly string[]): Promise<number[][]> {
    return new Selection(this.#reader).indicesOf(names);
  }

  close(): Promise<void> {
    return Promise.resolve(this.#reader.snapshot.release());
  }

  async *#linesOf(numbers: Iterable<number>): AsyncGenerator<Line[]> {
    for (const slice of slices(numbers)) {
      const records = await this.#reader.snapshot.order!.records(slice);
      yield records.map(({ offset, length }, i) => ({ number: slice[i], offset, length }));
    }
  }

  /** Batches with a row for each line, in the order given. */
  async *#read(
    pages: AsyncIterable<Line[]>,
    { signal }: TaskOptions,
  ): AsyncGenerator<[Batch, Line[]]> {
    const stale = (cause: string) => staleIndex(this.path, `it leads to a bad record: ${cause}`);
    await this.#reader.data.check("whole", signal);
    const data = await this.#reader.data.open(0);
    using _data = closing(data);
    using batch = Batch.acquire(stale, this.header);
    using encoder = SamEncoder.acquire(batch);
    const buffer = batch.scratch ??= new Uint8Array(MAX_READ);
    for await (const page of pages) {
      for (const lines of inBatches(page)) {
        await yieldToEvents(signal);
        const starts = Float64Array.from(lines, ({ offset }) => offset), visited: number[] = [];
        const ends = starts.map((start, i) => start + lines[i].length);
        if (!starts.every((start, i) => isCount(start) && ends[i] <= data.size)) {
          throw stale("it lies outside the file");
        }
        await readSpans(data, starts, ends, (i, bytes, at) => {
          let end = at + lines[i].length;
          while (bytes[end - 1] === LF || bytes[end - 1] === CR) end--;
          try {
            encoder.add(bytes, at, end);
          } catch (error) {
            throw error instanceof FormatError ? stale(error.message) : error;
          }
          visited.push(i);
        }, buffer);
        batch.next();
        batch.reorder(visited);
        lines.forEach(({ number }, i) => batch.numbers[i] = number);
        yield [batch, lines];
      }
    }
  }
}

/** The file's header, with the references that only its records have. */
async function readHeader(
  data: ByteSource,
  references: readonly ReferenceLength[],
): Promise<AlignmentHeader> {
  await using stream = await openStream(readChunks(data), { threads: 1 });
  const { header } = stream;
  if (references.length < header.count) throw staleIndex(data.path, "it lacks a reference");
  references.forEach(({ name, length }, id) => {
    if (id < header.count) header.setLength(id, length);
    else header.table.add(name, length);
  });
  return header;
}

function* inBatches(lines: Line[]): Generator<Line[]> {
  for (let first = 0, end = 0; first < lines.length; first = end) {
    for (let size = 0; end < lines.length && end - first < MAX_ROWS && size < BATCH_SIZE;) {
      size += lines[end++].length;
    }
    yield lines.slice(first, end);
  }
}

/** Ascending. */
async function numbersIn(pages: AsyncIterable<Position[]>): Promise<Uint32Array> {
  const parts: Uint32Array[] = [];
  for await (const page of pages) parts.push(Uint32Array.from(page, ({ number }) => number));
  const all = new Uint32Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    all.set(part, at);
    at += part.length;
  }
  return all.sort();
}
