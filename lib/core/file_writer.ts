import type { Crc32 } from "./checksum.ts";
import { attempt, checkStored, ioError, writeAll } from "./files.ts";
import { type OpenFile, runtime } from "./runtime/mod.ts";

/** A new file, written by filling `bytes` from `reserve()` on and then moving `used`. */
export class FileWriter {
  readonly path: string;
  readonly bytes: Uint8Array = new Uint8Array(1 << 18);
  readonly view: DataView = new DataView(this.bytes.buffer);
  used = 0;
  checksum = 0;
  readonly #file: OpenFile;
  readonly #crc32?: Crc32;
  #flushed = 0;

  constructor(path: string, crc32?: Crc32) {
    this.path = path;
    this.#crc32 = crc32;
    this.#file = attempt("write", path, () => runtime.open(path, "create"));
  }

  get size(): number {
    return this.#flushed + this.used;
  }

  /** Makes room for `length` bytes, which must fit the buffer, and says where they go. */
  reserve(length: number): number {
    if (this.used + length > this.bytes.length) this.flush();
    return this.used;
  }

  /** Like `write`, but through the buffer, which the bytes must fit. */
  add(bytes: Uint8Array): void {
    this.bytes.set(bytes, this.reserve(bytes.length));
    this.used += bytes.length;
  }

  write(bytes: Uint8Array): void {
    this.flush();
    this.#send(bytes);
  }

  flush(): void {
    if (this.used > 0) this.#send(this.bytes.subarray(0, this.used));
    this.used = 0;
  }

  /**
   * Settles once the disk has everything, so that a later rename cannot outlive the data. The wait
   * is on another thread, and the file must stay open until it is over.
   */
  async sync(): Promise<void> {
    this.flush();
    try {
      // The caller may write on during the wait, so the sizes are taken before it.
      const info = this.#file.statSync(), size = this.#flushed;
      await this.#file.syncData();
      checkStored(info, size);
    } catch (cause) {
      throw ioError("write", this.path, cause);
    }
  }

  [Symbol.dispose](): void {
    this.#file.close();
  }

  #send(bytes: Uint8Array): void {
    if (this.#crc32) this.checksum = this.#crc32(bytes, this.checksum);
    attempt("write", this.path, () => writeAll(this.#file, bytes));
    this.#flushed += bytes.length;
  }
}
