// OBDA has no place for the order of a file's entries, so two files of ours hold it.
// `order.dat` has a row for each entry: offset, length and the key's offset in `order.keys`, as
// 48-bit little-endian numbers. `order.keys` has the keys, a line each.
import { join } from "node:path";
import { copyBytes, decodeText, LF } from "../lib/core/bytes.ts";
import type { Crc32 } from "../lib/core/checksum.ts";
import { damagedIndex } from "../lib/core/errors.ts";
import { FileWriter } from "../lib/core/file_writer.ts";
import { type ByteSource, LocalFile, readBytes } from "../lib/core/files.ts";
import type { StoreRecord } from "./key_table.ts";
import { MAX_KEY_LENGTH, ORDER_FILE, ORDER_KEYS_FILE } from "./file_names.ts";
import { readSpans } from "../lib/core/read_spans.ts";
import { RecordTable } from "./record_table.ts";

const ROW = 18;

function writeUint48(view: DataView, at: number, value: number): void {
  view.setUint32(at, value >>> 0, true);
  view.setUint16(at + 4, value / 2 ** 32, true);
}

function readUint48(bytes: Uint8Array, at: number): number {
  const low = bytes[at] | bytes[at + 1] << 8 | bytes[at + 2] << 16;
  return low + (bytes[at + 3] | bytes[at + 4] << 8 | bytes[at + 5] << 16) * 2 ** 24;
}

export class OrderWriter {
  readonly rows: FileWriter;
  readonly keys: FileWriter;

  constructor(folder: string, crc32: Crc32) {
    this.rows = new FileWriter(join(folder, ORDER_FILE), crc32);
    this.keys = new FileWriter(join(folder, ORDER_KEYS_FILE), crc32);
  }

  add(key: Uint8Array, start: number, end: number, offset: number, length: number): void {
    const { rows, keys } = this;
    const at = rows.reserve(ROW);
    writeUint48(rows.view, at, offset);
    writeUint48(rows.view, at + 6, length);
    writeUint48(rows.view, at + 12, keys.size);
    rows.used += ROW;
    keys.used = copyBytes(key, start, end, keys.bytes, keys.reserve(end - start + 1));
    keys.bytes[keys.used++] = LF;
  }

  /** Reads back what was added, which must have been flushed. */
  async replay(visit: (offset: number, length: number) => void): Promise<void> {
    using file = new LocalFile(this.rows.path);
    for await (const block of new RecordTable(file, ROW, 0).blocks()) {
      for (let at = 0; at < block.length; at += ROW) {
        visit(readUint48(block, at), readUint48(block, at + 6));
      }
    }
  }

  [Symbol.dispose](): void {
    this.rows[Symbol.dispose]();
    this.keys[Symbol.dispose]();
  }
}

/** The entries of a store's one data file, by their number in it. */
export class EntryOrder {
  #rows: RecordTable;
  readonly #keys: ByteSource;

  constructor(rows: ByteSource, keys: ByteSource) {
    this.#rows = new RecordTable(rows, ROW, 0);
    this.#keys = keys;
  }

  get count(): number {
    return this.#rows.count;
  }

  async load(): Promise<void> {
    this.#rows = await this.#rows.inMemory();
  }

  /** The entries with these numbers. Each `id` is the entry's key. */
  async records(numbers: readonly number[]): Promise<StoreRecord[]> {
    const records = new Array<StoreRecord>(numbers.length);
    const starts = new Float64Array(numbers.length);
    await this.#rows.pick(numbers, (i, bytes, at) => {
      const offset = readUint48(bytes, at), length = readUint48(bytes, at + 6);
      records[i] = { id: "", fileId: 0, offset, length };
      starts[i] = readUint48(bytes, at + 12);
      if (starts[i] >= this.#keys.size) throw this.#damaged();
    });
    const ends = starts.map((start) => Math.min(start + MAX_KEY_LENGTH + 1, this.#keys.size));
    await readSpans(this.#keys, starts, ends, (i, bytes, at) => {
      const end = bytes.indexOf(LF, at);
      if (end < 0) throw this.#damaged();
      records[i].id = decodeText(bytes, at, end);
    });
    return records;
  }

  /** The numbers of the entries that begin at these offsets. */
  async numbersAt(offsets: readonly number[]): Promise<number[]> {
    const numbers = new Array<number>(offsets.length).fill(-1);
    await this.#rows.search({
      queries: offsets.length,
      compare: (query, bytes, at) => offsets[query] - readUint48(bytes, at),
      onMatch: (query, _bytes, _at, row) => numbers[query] = row,
    });
    if (numbers.includes(-1)) throw this.#damaged();
    return numbers;
  }

  /** Every key in file order, in batches. */
  async *keys(): AsyncGenerator<string[]> {
    for (let position = 0; position < this.#keys.size;) {
      const block = await readBytes(this.#keys, position, 1 << 18);
      const end = block.lastIndexOf(LF);
      if (end < 0 || block.includes(0)) throw this.#damaged();
      yield decodeText(block, 0, end).split("\n");
      position += end + 1;
    }
  }

  #damaged(): Error {
    return damagedIndex(this.#rows.source.path, "the entry order does not match the keys");
  }
}
