import { compareBytes, copyBytes, TAB } from "./bytes.ts";
import { FileWriter } from "./file_writer.ts";
import { LocalFile } from "./files.ts";
import { PREFETCH } from "./radix_sort.ts";

/** In memory and on disk, a record's text comes after its length (2 bytes) and tag (4 bytes). */
export const PREFIX = 6;
const LONGEST = PREFIX + 10_000;

export function writePrefix(view: DataView, start: number, end: number, tag: number): void {
  view.setUint16(start - PREFIX, end - start, true);
  view.setUint32(start - 4, tag, true);
}

/** The current one of a series of `key TAB rest` records. It lasts until `next`. */
export abstract class RecordCursor {
  bytes: Uint8Array;
  view: DataView;
  start = 0;
  keyEnd = 0;
  end = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get tag(): number {
    return this.view.getUint32(this.start - 4, true);
  }

  abstract next(): boolean;

  protected moveTo(start: number): true {
    let keyEnd = start;
    while (this.bytes[keyEnd] !== TAB) keyEnd++;
    this.start = start;
    this.keyEnd = keyEnd;
    this.end = start + this.view.getUint16(start - PREFIX, true);
    return true;
  }
}

export class MemoryCursor extends RecordCursor {
  readonly #order: Uint32Array;
  readonly #touched = new Uint8Array(PREFETCH);
  #position = 0;

  constructor(bytes: Uint8Array, order: Uint32Array) {
    super(bytes);
    this.#order = order;
  }

  next(): boolean {
    if (this.#position === this.#order.length) return false;
    if (this.#position % PREFETCH === 0) this.#prefetch();
    return this.moveTo(this.#order[this.#position++]);
  }

  #prefetch(): void {
    const bytes = this.bytes, order = this.#order, first = this.#position, last = bytes.length - 1;
    for (let i = 0; i < PREFETCH && first + i < order.length; i++) {
      const start = order[first + i];
      this.#touched[i] = bytes[start - PREFIX] | bytes[Math.min(start + 32, last)];
    }
  }
}

/** Sorted runs, end to end in one temporary file. */
export class SpilledRuns {
  readonly #writer: FileWriter;
  readonly #bounds = [0];
  #file?: LocalFile;

  constructor(path: string) {
    this.#writer = new FileWriter(path);
  }

  append(records: RecordCursor): void {
    const out = this.#writer;
    while (records.next()) {
      const from = records.start - PREFIX, at = out.reserve(records.end - from);
      out.used = copyBytes(records.bytes, from, records.end, out.bytes, at);
    }
    out.flush();
    this.#bounds.push(out.size);
  }

  /** Merges all runs, sharing `memory` out among them as read buffers. */
  merge(memory: Uint8Array): RecordCursor {
    const file = this.#file ??= new LocalFile(this.#writer.path);
    const share = Math.min(1 << 20, Math.floor(memory.length / (this.#bounds.length - 1)));
    return new MergeCursor(
      this.#bounds.slice(1).map((end, run) => {
        const buffer = share >= 2 * LONGEST
          ? memory.subarray(run * share, (run + 1) * share)
          : new Uint8Array(2 * LONGEST);
        return new RunCursor(file, this.#bounds[run], end, buffer, run);
      }),
    );
  }

  close(): void {
    this.#writer[Symbol.dispose]();
    this.#file?.close();
  }
}

class RunCursor extends RecordCursor {
  readonly rank: number;
  readonly #file: LocalFile;
  readonly #limit: number;
  #position: number;
  #filled = 0;

  constructor(file: LocalFile, start: number, end: number, buffer: Uint8Array, rank: number) {
    super(buffer);
    this.rank = rank;
    this.#file = file;
    this.#position = start;
    this.#limit = end;
  }

  next(): boolean {
    let at = this.end;
    if (this.#filled - at < LONGEST && this.#position < this.#limit) {
      this.bytes.copyWithin(0, at, this.#filled);
      const kept = this.#filled - at;
      this.#filled = Math.min(this.bytes.length, kept + this.#limit - this.#position);
      this.#file.readSync(this.bytes.subarray(kept, this.#filled), this.#position);
      this.#position += this.#filled - kept;
      at = 0;
    }
    return at < this.#filled && this.moveTo(at + PREFIX);
  }
}

class MergeCursor extends RecordCursor {
  readonly #heap: RunCursor[];
  #started = false;

  constructor(runs: RunCursor[]) {
    super(runs[0].bytes);
    this.#heap = runs.filter((run) => run.next()).sort(compareRuns);
  }

  next(): boolean {
    const heap = this.#heap;
    if (this.#started && heap.length > 0) {
      const moved = heap[0].next() ? heap[0] : heap.pop()!;
      if (heap.length > 0) this.#sink(moved);
    }
    this.#started = true;
    if (heap.length === 0) return false;
    this.bytes = heap[0].bytes;
    this.view = heap[0].view;
    return this.moveTo(heap[0].start);
  }

  #sink(run: RunCursor): void {
    const heap = this.#heap;
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && compareRuns(heap[child + 1], heap[child]) < 0) child++;
      if (compareRuns(run, heap[child]) < 0) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = run;
  }
}

function compareRuns(a: RunCursor, b: RunCursor): number {
  return compareBytes(a.bytes, a.start, a.keyEnd, b.bytes, b.start, b.keyEnd) || a.rank - b.rank;
}
