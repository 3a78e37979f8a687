import type { Output } from "../output.ts";
import { BLOCK_DATA_SIZE, END_BLOCK } from "./bgzf_block.ts";
import { BlockJobs, JOB_SIZE } from "./block_jobs.ts";
import type { Codec } from "./codec.ts";

const DATA_IN_JOB = JOB_SIZE - JOB_SIZE % BLOCK_DATA_SIZE;
/** Within about 2% of level 4 on reads and genomes, in three quarters of its time. */
const DEFAULT_LEVEL = 3;

/** Compresses as BGZF, which every gzip reader reads. The bytes do not depend on `threads`. */
export class BgzfOutput implements Output {
  readonly #target: Output;
  readonly #jobs: BlockJobs;
  readonly #level: number;
  #used = 0;
  #sealed?: Promise<void>;

  constructor(target: Output, codec: Codec, options: { level?: number; threads?: number } = {}) {
    this.#target = target;
    this.#jobs = new BlockJobs(options.threads, codec);
    this.#level = options.level ?? DEFAULT_LEVEL;
  }

  async write(bytes: Uint8Array): Promise<void> {
    for (let at = 0; at < bytes.length;) {
      const part = bytes.subarray(at, at + DATA_IN_JOB - this.#used);
      this.#jobs.input.set(part, this.#used);
      this.#used += part.length;
      at += part.length;
      if (this.#used === DATA_IN_JOB) this.#submit();
      while (this.#jobs.isFull) await this.#writeNext();
    }
  }

  seal(): Promise<void> {
    return this.#sealed ??= (async () => {
      if (this.#used > 0) this.#submit();
      while (this.#jobs.pending > 0) await this.#writeNext();
      this.#jobs[Symbol.dispose]();
      await this.#target.write(END_BLOCK);
      await this.#target.seal?.();
    })();
  }

  async finish(): Promise<void> {
    await this.seal();
    await this.#target.finish();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#jobs[Symbol.dispose]();
    await this.#target[Symbol.asyncDispose]();
  }

  #submit(): void {
    this.#jobs.deflate(this.#used, this.#level);
    this.#used = 0;
  }

  async #writeNext(): Promise<void> {
    await this.#target.write(await this.#jobs.take());
  }
}
