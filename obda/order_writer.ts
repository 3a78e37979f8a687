// Writes the two files that entry_order.ts describes and reads.
import { join } from "node:path";
import type { Crc32 } from "../lib/core/checksum.ts";
import { FileWriter } from "../lib/core/file_writer.ts";
import { LocalFile, readChunks } from "../lib/core/files.ts";
import { ROW } from "./entry_order.ts";
import { ORDER_FILE, ORDER_KEYS_FILE } from "./file_names.ts";

const BLOCK_SIZE = ROW << 14;

/** Each block overwrites the last, since garbage of this size is collected too late. */
function* blocksOf(path: string): Generator<Uint8Array> {
  using file = new LocalFile(path);
  const buffer = new Uint8Array(BLOCK_SIZE);
  for (let at = 0; at < file.size; at += BLOCK_SIZE) {
    const block = buffer.subarray(0, file.size - at);
    file.readSync(block, at);
    yield block;
  }
}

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
    using keys = new LocalFile(join(folder, ORDER_KEYS_FILE));
    const keysBefore = this.keys.size;
    for (const block of blocksOf(join(folder, ORDER_FILE))) {
      moveKeys(block, keysBefore);
      this.rows.write(block);
    }
    for await (const chunk of readChunks(keys)) this.keys.write(chunk);
  }

  /** Reads back the rows that have been flushed, in blocks that overwrite each other. */
  blocks(): Iterable<Uint8Array> {
    return blocksOf(this.rows.path);
  }

  [Symbol.dispose](): void {
    this.rows[Symbol.dispose]();
    this.keys[Symbol.dispose]();
  }
}
