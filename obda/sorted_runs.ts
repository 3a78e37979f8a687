import { compareBytes, copyBytes, TAB } from "./bytes.ts";
import { FileWriter } from "./file_writer.ts";
import { LocalFile } from "./files.ts";

/** The current one of a series of `key TAB rest` records. It lasts until `next`. */
export abstract class RecordCursor {
  bytes: Uint8Array;
  start = 0;
  keyEnd = 0;
  end = 0;
  tag = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  abstract next(): boolean;

  protected moveTo(start: number, end: number, tag: number): true {
    let keyEnd = start;
    while (this.bytes[keyEnd] !== TAB) keyEnd++;
    this.start = start;
    this.keyEnd = keyEnd;
    this.end = end;
    this.tag = tag;
    return true;
  }
}

export class MemoryCursor extends RecordCursor {
  readonly #starts: Uint32Array;
  readonly #tags: Uint32Array;
  readonly #order: Uint32Array;
  #position = 0;

  constructor(bytes: Uint8Array, starts: Uint32Array, tags: Uint32Array, order: Uint32Array) {
    super(bytes);
    this.#starts = starts;
    this.#tags = tags;
    this.#order = order;
  }

  next(): boolean {
    if (this.#position === this.#order.length) return false;
    const record = this.#order[this.#position++];
    return this.moveTo(this.#starts[record], this.#starts[record + 1], this.#tags[record]);
  }
}

/** A spilled record is its length (2 bytes), its tag (4 bytes) and its text. */
const PREFIX = 6;
const LONGEST = PREFIX + 10_000;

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
      const at = out.reserve(PREFIX + records.end - records.start);
      out.view.setUint16(at, records.end - records.start);
      out.view.setUint32(at + 2, records.tag);
      out.used = copyBytes(records.bytes, records.start, records.end, out.bytes, at + PREFIX);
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
  readonly #view: DataView;
  readonly #limit: number;
  #position: number;
  #filled = 0;

  constructor(file: LocalFile, start: number, end: number, buffer: Uint8Array, rank: number) {
    super(buffer);
    this.rank = rank;
    this.#file = file;
    this.#view = new DataView(buffer.buffer, buffer.byteOffset, buffer.length);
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
    if (at === this.#filled) return false;
    const start = at + PREFIX;
    return this.moveTo(start, start + this.#view.getUint16(at), this.#view.getUint32(at + 2));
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
    return this.moveTo(heap[0].start, heap[0].end, heap[0].tag);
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
