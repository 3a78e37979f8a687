import { FileWriter } from "../../lib/core/file_writer.ts";
import { LocalFile } from "../../lib/core/files.ts";
import { MergeCursor } from "./merge_cursor.ts";
import { PREFETCH } from "./radix_sort.ts";
import { PREFIX, RecordCursor, writePrefix } from "./record_cursor.ts";

const LONGEST = PREFIX + 10_000;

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
  /** Where each run begins, and the last ends. */
  readonly bounds: number[] = [0];
  #file?: LocalFile;

  constructor(path: string) {
    this.#writer = new FileWriter(path);
  }

  append(records: RecordCursor): void {
    const out = this.#writer;
    while (records.next()) {
      const from = records.start - PREFIX, at = out.reserve(records.end - from);
      out.used = records.copyTo(out.view, at, from);
      if (records.firstTag > 0) writePrefix(out.view, at + PREFIX, out.used, records.tag);
    }
    out.flush();
    this.bounds.push(out.size);
  }

  merge(memory: Uint8Array): RecordCursor {
    this.#file ??= new LocalFile(this.#writer.path);
    return mergeRuns(this.#file, this.bounds, memory);
  }

  close(): void {
    this.#writer[Symbol.dispose]();
    this.#file?.close();
  }
}

/** Merges the runs of a file, sharing `memory` out among them as read buffers. */
export function mergeRuns(
  file: LocalFile,
  bounds: number[],
  memory: Uint8Array,
  firstTag = 0,
): RecordCursor {
  const share = Math.min(1 << 20, Math.floor(memory.length / (bounds.length - 1)));
  return new MergeCursor(
    bounds.slice(1).map((end, run) => {
      const buffer = share >= 2 * LONGEST
        ? memory.subarray(run * share, (run + 1) * share)
        : new Uint8Array(2 * LONGEST);
      const cursor = new RunCursor(file, bounds[run], end, buffer);
      cursor.firstTag = firstTag;
      return cursor;
    }),
  );
}

class RunCursor extends RecordCursor {
  readonly #file: LocalFile;
  readonly #limit: number;
  #position: number;
  #filled = 0;

  constructor(file: LocalFile, start: number, end: number, buffer: Uint8Array) {
    super(buffer);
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
