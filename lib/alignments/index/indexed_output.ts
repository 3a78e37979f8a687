import type { TaskOptions } from "../../core/options.ts";
import type { Output } from "../../io/output.ts";
import { isCsiName, sealIndex } from "./seal_index.ts";
import { scanBlocks, type ScannedBam } from "./scan_bam.ts";

/**
 * Indexes a BAM file's blocks on their way to it, so that neither file is put in its place unless
 * both are complete.
 */
export class IndexedOutput implements Output {
  readonly #target: Output;
  readonly #indexPath: string;
  readonly #task: TaskOptions;
  readonly #copy: WritableStreamDefaultWriter<Uint8Array>;
  readonly #scan: Promise<ScannedBam>;

  constructor(target: Output, path: string, indexPath: string, { signal }: TaskOptions) {
    const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
    this.#target = target;
    this.#indexPath = indexPath;
    // The other cores are busy compressing.
    this.#task = { signal, threads: 1 };
    this.#copy = writable.getWriter();
    this.#scan = scanBlocks(readable, path, isCsiName(indexPath), this.#task);
    // The next write, or `finish`, reports it.
    this.#scan.catch(() => {});
  }

  async write(bytes: Uint8Array): Promise<void> {
    await this.#target.write(bytes);
    // A scan that fails cancels the stream.
    await this.#copy.write(new Uint8Array(bytes)).catch(() => this.#scan);
  }

  async finish(): Promise<void> {
    await this.#copy.close().catch(() => {});
    const scanned = await this.#scan;
    await this.#target.seal?.();
    await using index = await sealIndex(this.#indexPath, scanned, this.#task);
    await this.#target.finish();
    await index.finish();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.allSettled([this.#copy.abort(), this.#scan]);
    await this.#target[Symbol.asyncDispose]();
  }
}
