import { attempt, ioError, writeAll } from "../core/files.ts";
import type { OpenFile } from "../core/runtime/mod.ts";

/** Large enough that the cost of handing a write to another thread is small beside it. */
const BUFFER_SIZE = 2 << 20;
/** A small output is over before buffers would pay for themselves. */
const DIRECT_SIZE = 4 << 20;

/** Writes a file on another thread, from one buffer while the caller fills the other. */
export class BackgroundWriter {
  readonly #path: string;
  #file?: OpenFile;
  #directLeft: number;
  #buffers: Uint8Array[] = [];
  #used = 0;
  #writing: Promise<void> = Promise.resolve();

  constructor(file: OpenFile, path: string, inBackground: boolean) {
    this.#file = file;
    this.#path = path;
    this.#directLeft = inBackground ? DIRECT_SIZE : Infinity;
  }

  async write(bytes: Uint8Array): Promise<void> {
    if (this.#directLeft > 0) {
      this.#directLeft -= bytes.length;
      return attempt("write", this.#path, () => writeAll(this.#file!, bytes));
    }
    for (let at = 0; at < bytes.length;) {
      const part = bytes.subarray(at, at + BUFFER_SIZE - this.#used);
      (this.#buffers[0] ??= new Uint8Array(BUFFER_SIZE)).set(part, this.#used);
      this.#used += part.length;
      at += part.length;
      if (this.#used === BUFFER_SIZE) await this.#send();
    }
  }

  /** Writes what is left. Closing the file is up to its owner. */
  async end(): Promise<void> {
    if (this.#used > 0) await this.#send();
    await this.#writing;
    await this.stop();
  }

  /** Settles once no write is under way. */
  async stop(): Promise<void> {
    await this.#writing.catch(() => {});
    this.#file = undefined;
    this.#buffers = [];
  }

  async #send(): Promise<void> {
    await this.#writing;
    const [full, spare] = this.#buffers;
    this.#writing = this.#writeAll(full.subarray(0, this.#used));
    this.#writing.catch(() => {}); // The next wait for it reports the failure.
    this.#buffers = [spare, full];
    this.#used = 0;
  }

  async #writeAll(bytes: Uint8Array): Promise<void> {
    try {
      for (let at = 0; at < bytes.length;) at += await this.#file!.write(bytes.subarray(at));
    } catch (cause) {
      throw ioError("write", this.#path, cause);
    }
  }
}
