import type { Output } from "../output.ts";
import { BLOCK_DATA_SIZE, END_BLOCK } from "./bgzf_block.ts";
import { BlockJobs } from "./block_jobs.ts";
import type { Codec } from "./codec.ts";

const JOB_SIZE = 8 * BLOCK_DATA_SIZE;
/** Within 1% of level 6 on reads, in three quarters of its time. */
export const DEFAULT_LEVEL = 4;

/** Compresses as BGZF, which every gzip reader reads. The bytes do not depend on `threads`. */
export class BgzfOutput implements Output {
  readonly #target: Output;
  readonly #jobs: BlockJobs;
  readonly #level: number;
  #buffer = new Uint8Array(JOB_SIZE);
  #used = 0;

  constructor(target: Output, codec: Codec, options: { level?: number; threads?: number } = {}) {
    this.#target = target;
    this.#jobs = new BlockJobs(codec, options.threads);
    this.#level = options.level ?? DEFAULT_LEVEL;
  }

  async write(bytes: Uint8Array): Promise<void> {
    for (let at = 0; at < bytes.length;) {
      const part = bytes.subarray(at, at + JOB_SIZE - this.#used);
      this.#buffer.set(part, this.#used);
      this.#used += part.length;
      at += part.length;
      if (this.#used === JOB_SIZE) this.#submit();
      while (this.#jobs.isFull) await this.#writeNext();
    }
  }

  async finish(): Promise<void> {
    if (this.#used > 0) this.#submit();
    while (this.#jobs.pending > 0) await this.#writeNext();
    await this.#target.write(END_BLOCK);
    await this.#target.finish();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#jobs[Symbol.dispose]();
    await this.#target[Symbol.asyncDispose]();
  }

  #submit(): void {
    this.#jobs.submit({ bytes: this.#buffer.subarray(0, this.#used), level: this.#level });
    this.#buffer = new Uint8Array(JOB_SIZE);
    this.#used = 0;
  }

  async #writeNext(): Promise<void> {
    const result = await this.#jobs.take();
    if ("complaint" in result) throw new Error(`Deflating failed: ${result.complaint}`);
    await this.#target.write(result.bytes);
  }
}
