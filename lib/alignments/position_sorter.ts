import { attempt, writeAll } from "../core/files.ts";
import { viewOf } from "../formats/bam/byte_writer.ts";
import { NamelessFile } from "../io/nameless_file.ts";

/** Each item is kept behind its two keys and its length. */
const PREFIX = 12;
/** Beside its bytes, an item takes two places in the orders of the sort. */
const OVERHEAD = PREFIX + 8;
const PIECE_SIZE = 1 << 18;
const LEAST_READ = 1 << 14;

/**
 * Sorts items of any size by two unsigned 32-bit keys, stably. Past its budget it spills sorted
 * runs into a file that has no name, so that nothing is left however the process ends.
 */
export class Sorter {
  readonly #budget: number;
  readonly #folder: string;
  #bytes = new Uint8Array(1 << 16);
  #view = viewOf(this.#bytes);
  #used = 0;
  #count = 0;
  #spill?: SpillFile;

  constructor(budget: number, folder: string) {
    this.#budget = Math.min(budget, 2 ** 31 - 1);
    this.#folder = folder;
  }

  add(major: number, minor: number, item: Uint8Array): void {
    const size = PREFIX + item.length;
    if (this.#count > 0 && this.#used + size + this.#count * OVERHEAD > this.#budget) {
      this.#spillHeld();
    }
    if (this.#used + size > this.#bytes.length) {
      // Pages cost nothing until they are touched, so one jump to the budget beats doubling.
      const larger = new Uint8Array(Math.max(this.#budget, this.#used + size));
      larger.set(this.#bytes.subarray(0, this.#used));
      this.#view = viewOf(this.#bytes = larger);
    }
    this.#view.setUint32(this.#used, major, true);
    this.#view.setUint32(this.#used + 4, minor, true);
    this.#view.setUint32(this.#used + 8, item.length, true);
    this.#bytes.set(item, this.#used + PREFIX);
    this.#used += size;
    this.#count++;
  }

  /** The items in order, joined into pieces of whole ones. Each piece overwrites the last. */
  sorted(): Iterable<Uint8Array> {
    if (!this.#spill) return joined(this.#held(PREFIX));
    this.#spillHeld();
    return joined(this.#spill.merge(this.#bytes));
  }

  [Symbol.dispose](): void {
    this.#spill?.close();
  }

  #spillHeld(): void {
    (this.#spill ??= new SpillFile(this.#folder)).addRun(joined(this.#held(0)));
    this.#used = this.#count = 0;
  }

  /** A radix sort, 16 bits at a time from the lowest. */
  *#held(skip: number): Generator<Uint8Array> {
    const view = this.#view, count = this.#count, starts = new Uint32Array(1 << 16);
    let order = new Uint32Array(count), spare = new Uint32Array(count);
    for (let i = 0, at = 0; i < count; at += PREFIX + view.getUint32(at + 8, true)) order[i++] = at;
    for (const digit of [4, 6, 0, 2]) {
      starts.fill(0);
      for (let i = 0; i < count; i++) starts[view.getUint16(order[i] + digit, true)]++;
      if (starts.includes(count)) continue;
      for (let value = 0, sum = 0; value < starts.length; value++) {
        starts[value] = (sum += starts[value]) - starts[value];
      }
      for (let i = 0; i < count; i++) {
        spare[starts[view.getUint16(order[i] + digit, true)]++] = order[i];
      }
      [order, spare] = [spare, order];
    }
    for (const at of order) {
      yield this.#bytes.subarray(at + skip, at + PREFIX + view.getUint32(at + 8, true));
    }
  }
}

function* joined(items: Iterable<Uint8Array>): Generator<Uint8Array> {
  const piece = new Uint8Array(PIECE_SIZE);
  let used = 0;
  for (const item of items) {
    if (used > 0 && used + item.length > PIECE_SIZE) {
      yield piece.subarray(0, used);
      used = 0;
    }
    if (item.length > PIECE_SIZE) yield item;
    else piece.set(item, (used += item.length) - item.length);
  }
  if (used > 0) yield piece.subarray(0, used);
}

class SpillFile {
  readonly #scratch: NamelessFile;
  readonly #ends: number[] = [];
  #size = 0;

  constructor(folder: string) {
    this.#scratch = new NamelessFile(folder, ".flatdex-sort");
  }

  addRun(pieces: Iterable<Uint8Array>): void {
    for (const piece of pieces) {
      attempt("write", this.#scratch.path, () => writeAll(this.#scratch.file, piece));
      this.#size += piece.length;
    }
    this.#ends.push(this.#size);
  }

  /** The items of all runs in order, read through shares of `memory`. */
  *merge(memory: Uint8Array): Generator<Uint8Array> {
    const share = Math.floor(memory.length / this.#ends.length);
    const heap = this.#ends.map((end, rank) => {
      const buffer = share < LEAST_READ
        ? new Uint8Array(LEAST_READ)
        : memory.subarray(rank * share, rank * share + Math.min(share, 4 * PIECE_SIZE));
      return new RunReader(rank, this.#ends[rank - 1] ?? 0, end, buffer, this.#read);
    }).filter((run) => run.next()).sort(compareRuns);
    while (heap.length > 0) {
      yield heap[0].item;
      const top = heap[0].next() ? heap[0] : heap.pop()!;
      let at = 0;
      for (let child = 1; child < heap.length; at = child, child = 2 * at + 1) {
        if (child + 1 < heap.length && compareRuns(heap[child + 1], heap[child]) < 0) child++;
        if (compareRuns(top, heap[child]) < 0) break;
        heap[at] = heap[child];
      }
      if (heap.length > 0) heap[at] = top;
    }
  }

  close(): void {
    this.#scratch.close();
  }

  readonly #read = (into: Uint8Array, position: number): void =>
    attempt("read", this.#scratch.path, () => {
      const { file } = this.#scratch;
      file.seekSync(position, 0);
      for (let at = 0, count; at < into.length; at += count) {
        if (!(count = file.readSync(into.subarray(at)))) throw new Error("it was cut short");
      }
    });
}

function compareRuns(a: RunReader, b: RunReader): number {
  return a.major - b.major || a.minor - b.minor || a.rank - b.rank;
}

class RunReader {
  readonly rank: number;
  major = 0;
  minor = 0;
  item!: Uint8Array;
  readonly #end: number;
  readonly #read: (into: Uint8Array, position: number) => void;
  #buffer: Uint8Array;
  #view: DataView;
  /** The next item's offset in the file, and the span of the buffer that holds the file from there. */
  #position: number;
  #at = 0;
  #filled = 0;

  constructor(
    rank: number,
    start: number,
    end: number,
    buffer: Uint8Array,
    read: (into: Uint8Array, position: number) => void,
  ) {
    this.rank = rank;
    this.#position = start;
    this.#end = end;
    this.#view = viewOf(this.#buffer = buffer);
    this.#read = read;
  }

  next(): boolean {
    if (this.#position === this.#end) return false;
    this.#hold(PREFIX);
    const size = PREFIX + this.#view.getUint32(this.#at + 8, true);
    this.#hold(size);
    this.major = this.#view.getUint32(this.#at, true);
    this.minor = this.#view.getUint32(this.#at + 4, true);
    this.item = this.#buffer.subarray(this.#at + PREFIX, this.#at += size);
    this.#position += size;
    return true;
  }

  #hold(size: number): void {
    if (this.#at + size <= this.#filled) return;
    if (size > this.#buffer.length) this.#view = viewOf(this.#buffer = new Uint8Array(size));
    this.#at = 0;
    this.#filled = Math.min(this.#buffer.length, this.#end - this.#position);
    this.#read(this.#buffer.subarray(0, this.#filled), this.#position);
  }
}
