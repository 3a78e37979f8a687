import { attempt, ioError, writeAll } from "../core/files.ts";
import type { OpenFile } from "../core/runtime/mod.ts";

/** Large enough that the cost of handing a write to another thread is small beside it. */
const BUFFER_SIZE = 2 << 20;
/** A small output is over before buffers would pay for themselves. */
const DIRECT_SIZE = 4 << 20;
/** A file that must be flushed is flushed in steps while it is written, to shorten the last wait. */
const FLUSH_STEP = 16 << 20;

/** Writes a file on another thread, from one buffer while the caller fills the other. */
export class BackgroundWriter {
  /** How many bytes it has been given. */
  size = 0;
  readonly #path: string;
  #file?: OpenFile;
  #directLeft: number;
  #buffers: Uint8Array[] = [];
  #used = 0;
  #writing: Promise<void> = Promise.resolve();
  #nextFlush: number;
  /** The flush that is under way, or that has failed. */
  #flushing?: Promise<void>;

  constructor(file: OpenFile, path: string, options: { inBackground: boolean; flushes: boolean }) {
    const { inBackground, flushes } = options;
    this.#nextFlush = flushes ? FLUSH_STEP : Infinity;
    this.#file = file;
    this.#path = path;
    this.#directLeft = inBackground ? DIRECT_SIZE : Infinity;
  }

  async write(bytes: Uint8Array): Promise<void> {
    this.size += bytes.length;
    if (this.size >= this.#nextFlush) this.#flushing ??= this.#flush();
    if (this.#directLeft > 0) {
      this.#directLeft -= bytes.length;
      return attempt("write", this.#path, () => writeAll(this.#file!, bytes));
    }
    for (let at = 0; at < bytes.length;) {
      const part = bytes.subarray(at, at + BUFFER_SIZE - this.#used);
      this.#buffers[0] ??= new Uint8Array(BUFFER_SIZE);
      this.#buffers[0].set(part, this.#used);
      this.#used += part.length;
      at += part.length;
      if (this.#used === BUFFER_SIZE) await this.#send();
    }
  }

  /** Writes what is left. Closing the file is up to its owner. */
  async end(): Promise<void> {
    if (this.#used > 0) await this.#send();
    await this.#writing;
    await this.#flushing;
    await this.stop();
  }

  /** Settles once no write is under way. */
  async stop(): Promise<void> {
    await Promise.allSettled([this.#writing, this.#flushing]);
    this.#file = undefined;
    this.#buffers = [];
  }

  #flush(): Promise<void> {
    this.#nextFlush = this.size + FLUSH_STEP;
    const flushing = this.#file!.syncData().then(
      () => this.#flushing = undefined,
      (cause) => Promise.reject(ioError("write", this.#path, cause)),
    );
    flushing.catch(() => {}); // The system reports a failure only once, so `end` must.
    return flushing;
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
