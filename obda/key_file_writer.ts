import { compareBytes, decodeText, SPACE, writeDecimal } from "../lib/core/bytes.ts";
import type { Crc32 } from "../lib/core/checksum.ts";
import { FileWriter } from "../lib/core/file_writer.ts";
import { HEADER_LENGTH } from "./file_names.ts";
import type { RecordCursor } from "./sort/record_cursor.ts";

/** Writes the header and the padded records of a key file. Unused room holds spaces, so padding is free. */
export class KeyFileWriter extends FileWriter {
  /** The first key seen that the next one begins with. */
  prefixOfAnother?: string;
  readonly #width: number;
  /** Where the last record is in `bytes`, or -1. */
  #last = -1;
  #lastKeyLength = -1;
  /** Its copy once `bytes` has been written out. */
  readonly #saved: Uint8Array;

  constructor(path: string, width: number, crc32: Crc32) {
    super(path, crc32);
    this.#width = Math.max(1, width); // Every peer divides by it.
    this.#saved = new Uint8Array(this.#width);
    this.bytes.fill(SPACE);
    this.used = writeDecimal(this.bytes, 0, this.#width, HEADER_LENGTH);
  }

  override flush(): void {
    if (this.#last >= 0) this.#saved.set(this.bytes.subarray(this.#last, this.#last + this.#width));
    this.#last = -1;
    super.flush();
    this.bytes.fill(SPACE);
  }

  /** Ends the record that was written from `used` on. */
  endRecord(): void {
    this.#last = this.used;
    this.used += this.#width;
  }

  endRecordUnlessRepeated(): void {
    const { bytes, used } = this, width = this.#width;
    const from = Math.max(0, this.#last), last = this.#last < 0 ? this.#saved : bytes;
    if (compareBytes(bytes, used, used + width, last, from, from + width)) this.endRecord();
    else bytes.fill(SPACE, used, used + width);
  }

  /** Copies up to `limit` records. Returns false, with the cursor on it, at a key that repeats. */
  copyUnique(records: RecordCursor, limit: number): boolean {
    for (let n = 0; n < limit && records.next(); n++) {
      const { bytes, start, keyEnd } = records;
      const length = this.#lastKeyLength;
      if (length >= 0 && length <= keyEnd - start) {
        const from = Math.max(0, this.#last), last = this.#last < 0 ? this.#saved : this.bytes;
        let i = length - 1; // Neighbours in sorted order differ towards the end.
        while (i >= 0 && last[from + i] === bytes[start + i]) i--;
        if (i < 0 && length === keyEnd - start) return false;
        if (i < 0) this.prefixOfAnother ??= decodeText(bytes, start, start + length);
      }
      records.copyTo(this.view, this.reserve(this.#width));
      this.endRecord();
      this.#lastKeyLength = keyEnd - start;
    }
    return true;
  }

  lastRecord(): string {
    this.flush();
    return decodeText(this.#saved).trimEnd();
  }
}
