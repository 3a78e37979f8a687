// Sorted runs of the `Sorter`, in a file that has no name, so that nothing is left however the
// process ends.
import { attempt, writeAll } from "../core/files.ts";
import { viewOf } from "../formats/bam/byte_writer.ts";
import { NamelessFile } from "../io/nameless_file.ts";

/** In a run, each item is kept behind its two keys and its length. */
export const PREFIX = 12;
export const PIECE_SIZE = 1 << 18;
/** A run is read at least this much at a time, which limits how many are merged at once. */
const LEAST_READ = 1 << 14;

/** Orders two items, given their bytes and where each begins. */
export type Compare = (a: Uint8Array, aAt: number, b: Uint8Array, bAt: number) => number;

/** Joins items into pieces of whole ones. Each piece overwrites the last. */
export function* joined(items: Iterable<Uint8Array>): Generator<Uint8Array> {
  const piece = new Uint8Array(PIECE_SIZE);
  let used = 0;
  for (const item of items) {
    if (used > 0 && used + item.length > PIECE_SIZE) {
      yield piece.subarray(0, used);
      used = 0;
    }
    if (item.length > PIECE_SIZE) yield item;
    else {
      piece.set(item, used);
      used += item.length;
    }
  }
  if (used > 0) yield piece.subarray(0, used);
}

export class SpillFile {
  readonly #folder: string;
  readonly #compare?: Compare;
  #scratch: NamelessFile;
  /** Where each run ends. */
  #ends: number[] = [];

  /** Items with equal keys go by `compare`, and then by the order of their runs. */
  constructor(folder: string, compare?: Compare) {
    this.#folder = folder;
    this.#compare = compare;
    this.#scratch = new NamelessFile(folder, ".flatdex-sort");
  }

  /** Takes pieces of items in order, each item with its prefix. */
  addRun(pieces: Iterable<Uint8Array>): void {
    let end = this.#ends.at(-1) ?? 0;
    for (const piece of pieces) {
      attempt("write", this.#scratch.path, () => writeAll(this.#scratch.file, piece));
      end += piece.length;
    }
    this.#ends.push(end);
  }

  /** The items of all runs in order, without prefixes. They are read through shares of `memory`. */
  *merge(memory: Uint8Array): Generator<Uint8Array> {
    const most = Math.max(2, Math.floor(memory.length / LEAST_READ));
    while (this.#ends.length > most) {
      const scratch = this.#scratch, bounds = [0, ...this.#ends];
      this.#scratch = new NamelessFile(this.#folder, ".flatdex-sort");
      this.#ends = [];
      try {
        for (let first = 0; first < bounds.length - 1; first += most) {
          const run = this.#merged(scratch, bounds.slice(first, first + most + 1), memory, 0);
          this.addRun(joined(run));
        }
      } finally {
        scratch.close();
      }
    }
    yield* this.#merged(this.#scratch, [0, ...this.#ends], memory, PREFIX);
  }

  close(): void {
    this.#scratch.close();
  }

  /** Merges the runs between `bounds` through a heap, and drops `skip` bytes of each item. */
  *#merged(
    scratch: NamelessFile,
    bounds: number[],
    memory: Uint8Array,
    skip: number,
  ): Generator<Uint8Array> {
    const share = Math.floor(memory.length / (bounds.length - 1)), compare = this.#compare;
    const order = (a: RunReader, b: RunReader) =>
      a.major - b.major || a.minor - b.minor ||
      compare?.(a.buffer, a.start + PREFIX, b.buffer, b.start + PREFIX) || a.position - b.position;
    const heap = bounds.slice(1).map((end, i) => {
      const buffer = memory.subarray(i * share, i * share + Math.min(share, 4 * PIECE_SIZE));
      return new RunReader(scratch, bounds[i], end, buffer);
    }).filter((run) => run.next()).sort(order);
    while (heap.length > 0) {
      const [least] = heap;
      yield least.buffer.subarray(least.start + skip, least.stop);
      const top = least.next() ? least : heap.pop()!;
      let at = 0;
      for (let child = 1; child < heap.length; child = 2 * at + 1) {
        if (child + 1 < heap.length && order(heap[child + 1], heap[child]) < 0) child++;
        if (order(top, heap[child]) < 0) break;
        heap[at] = heap[child];
        at = child;
      }
      if (heap.length > 0) heap[at] = top;
    }
  }
}

class RunReader {
  /** The current item: its keys, its span in `buffer`, and its offset in the file. */
  major = 0;
  minor = 0;
  start = 0;
  stop = 0;
  position: number;
  buffer: Uint8Array;
  readonly #scratch: NamelessFile;
  readonly #end: number;
  #view: DataView;
  #filled = 0;

  constructor(scratch: NamelessFile, start: number, end: number, buffer: Uint8Array) {
    this.position = start;
    this.buffer = buffer;
    this.#scratch = scratch;
    this.#end = end;
    this.#view = viewOf(buffer);
  }

  next(): boolean {
    this.position += this.stop - this.start;
    this.start = this.stop;
    if (this.position === this.#end) return false;
    this.#hold(PREFIX);
    const size = PREFIX + this.#view.getUint32(this.start + 8, true);
    this.#hold(size);
    this.major = this.#view.getUint32(this.start, true);
    this.minor = this.#view.getUint32(this.start + 4, true);
    this.stop = this.start + size;
    return true;
  }

  /** Makes sure that the buffer has this much of the current item. */
  #hold(size: number): void {
    if (this.start + size <= this.#filled) return;
    if (size > this.buffer.length) {
      this.buffer = new Uint8Array(size);
      this.#view = viewOf(this.buffer);
    }
    this.start = 0;
    this.#filled = Math.min(this.buffer.length, this.#end - this.position);
    const { file, path } = this.#scratch;
    attempt("read", path, () => {
      file.seekSync(this.position, 0);
      for (let at = 0; at < this.#filled;) {
        const count = file.readSync(this.buffer.subarray(at, this.#filled));
        if (!count) throw new Error("it was cut short");
        at += count;
      }
    });
  }
}
