// Writes the two files that entry_order.ts describes and reads.
import { join } from "node:path";
import { copyBytes, LF } from "../lib/core/bytes.ts";
import type { Crc32 } from "../lib/core/checksum.ts";
import { FileWriter } from "../lib/core/file_writer.ts";
import { LocalFile, readChunks } from "../lib/core/files.ts";
import { readUint48, ROW } from "./entry_order.ts";
import { ORDER_FILE, ORDER_KEYS_FILE } from "./file_names.ts";
import { RecordTable } from "./record_table.ts";

function writeUint48(view: DataView, at: number, value: number): void {
  view.setUint32(at, value >>> 0, true);
  view.setUint16(at + 4, value < 2 ** 32 ? 0 : value / 2 ** 32, true);
}

/** Adds to the key's offset in each row. */
function moveKeys(rows: Uint8Array, by: number): void {
  const view = new DataView(rows.buffer, rows.byteOffset, rows.length);
  for (let at = 12; at < rows.length; at += ROW) {
    const offset = view.getUint32(at, true) + view.getUint16(at + 4, true) * 2 ** 32;
    writeUint48(view, at, offset + by);
  }
}

export class OrderWriter {
  readonly rows: FileWriter;
  readonly keys: FileWriter;

  constructor(folder: string, crc32?: Crc32) {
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
