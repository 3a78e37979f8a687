// Writes the two files that entry_order.ts describes and reads.
import { join } from "node:path";
import type { Crc32 } from "../lib/core/checksum.ts";
import { FileWriter } from "../lib/core/file_writer.ts";
import { LocalFile, readChunks } from "../lib/core/files.ts";
import { ROW } from "./entry_order.ts";
import { ORDER_FILE, ORDER_KEYS_FILE } from "./file_names.ts";
import { RecordTable } from "./record_table.ts";

/** Adds to the key's offset in each row. */
function moveKeys(rows: Uint8Array, by: number): void {
  const view = new DataView(rows.buffer, rows.byteOffset, rows.length);
  for (let at = 12; at < rows.length; at += ROW) {
    const offset = view.getUint32(at, true) + view.getUint16(at + 4, true) * 2 ** 32 + by;
    view.setUint32(at, offset >>> 0, true);
    view.setUint16(at + 4, offset / 2 ** 32, true);
  }
}

export class OrderWriter {
  readonly rows: FileWriter;
  readonly keys: FileWriter;

  constructor(folder: string, crc32?: Crc32) {
    this.rows = new FileWriter(join(folder, ORDER_FILE), crc32);
    this.keys = new FileWriter(join(folder, ORDER_KEYS_FILE), crc32);
  }

  /** Takes whole rows, and their keys with a line end each. */
  add(rows: Uint8Array, keys: Uint8Array): void {
    this.rows.add(rows);
    this.keys.add(keys);
  }

  flush(): void {
    this.rows.flush();
    this.keys.flush();
  }

  /** Adds the entries that another writer has flushed to `folder`. */
  async append(folder: string): Promise<void> {
    using rows = new LocalFile(join(folder, ORDER_FILE));
    using keys = new LocalFile(join(folder, ORDER_KEYS_FILE));
    const keysBefore = this.keys.size;
    for await (const block of new RecordTable(rows, ROW, 0).blocks()) {
      moveKeys(block, keysBefore);
      this.rows.write(block);
    }
    for await (const chunk of readChunks(keys)) this.keys.write(chunk);
  }

  /** Reads back, in blocks, the rows that have been flushed. */
  async *blocks(): AsyncGenerator<Uint8Array> {
    using file = new LocalFile(this.rows.path);
    yield* new RecordTable(file, ROW, 0).blocks();
  }

  [Symbol.dispose](): void {
    this.rows[Symbol.dispose]();
    this.keys[Symbol.dispose]();
  }
}
