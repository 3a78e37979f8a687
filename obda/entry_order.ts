// OBDA has no place for the order of a file's entries, so two files of ours hold it.
// `order.dat` has a row for each entry: offset, length and the key's offset in `order.keys`, as
// 48-bit little-endian numbers. `order.keys` has the keys, a line each.
import { decodeText, LF } from "../lib/core/bytes.ts";
import { damagedIndex } from "../lib/core/errors.ts";
import { type ByteSource, readBytes } from "../lib/core/files.ts";
import { readSpans } from "../lib/core/read_spans.ts";
import { MAX_KEY_LENGTH } from "./file_names.ts";
import type { StoreRecord } from "./key_table.ts";
import { RecordTable } from "./record_table.ts";

export const ROW = 18;

function readUint48(bytes: Uint8Array, at: number): number {
  const low = bytes[at] | bytes[at + 1] << 8 | bytes[at + 2] << 16;
  return low + (bytes[at + 3] | bytes[at + 4] << 8 | bytes[at + 5] << 16) * 2 ** 24;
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
