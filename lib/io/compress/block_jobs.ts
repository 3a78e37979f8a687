import { MAX_BLOCK_SIZE } from "./bgzf_block.ts";
import type { Codec } from "./codec.ts";
import { checkBlocks } from "./inflate_blocks.ts";
import { DEPTH, JobPool } from "./job_pool.ts";
import type { DoneJob, Job } from "./jobs.ts";
import { Spares } from "./spares.ts";

/** A job takes and gives up to this many bytes, and one block more. */
export const JOB_SIZE = 1 << 19;
const BUFFER_SIZE = JOB_SIZE + MAX_BLOCK_SIZE + 1024;

type Buffers = Pick<Job, "input" | "output">;

const spareBuffers = new Spares<Buffers>(16);

/** Inflates or deflates runs of BGZF blocks over the cores. Results keep their order. */
export class BlockJobs {
  readonly #pool: JobPool;
  readonly #pending: Promise<DoneJob>[] = [];
  readonly #free: Buffers[] = [];
  #next?: Buffers;
  #taken?: Buffers;

  /** Without a codec it only inflates. */
  constructor(threads?: number, codec?: Codec) {
    this.#pool = new JobPool(threads, codec);
  }

  get pending(): number {
    return this.#pending.length;
  }

  /** Whether a result should be taken before more is submitted, to keep memory bounded. */
  get isFull(): boolean {
    const { workers } = this.#pool;
    return this.#pending.length > (workers === 0 ? 0 : 2 * DEPTH * (workers + 1));
  }

  /** Where to put the next job's bytes. */
  get input(): Uint8Array {
    const buffer = () => new Uint8Array(BUFFER_SIZE);
    this.#next ??= this.#free.pop() ?? spareBuffers.take() ?? { input: buffer(), output: buffer() };
    return this.#next.input;
  }

  /** Inflates the blocks that are the first `length` bytes of `input`, and hold `size` bytes. */
  inflate(length: number, size: number): void {
    this.#submit({ ...this.#next!, start: 0, end: length, room: size + 1 });
  }

  /** Makes blocks of the first `length` bytes of `input`. */
  deflate(length: number, level: number): void {
    this.#submit({ ...this.#next!, start: 0, end: length, room: BUFFER_SIZE, level });
  }

  /** The oldest job's output, which lasts until the next is taken. Throws `BadData`. */
  async take(): Promise<Uint8Array> {
    if (this.#taken) this.#free.push(this.#taken);
    const { input, output, room, level, result } = await this.#pending.shift()!;
    this.#taken = { input, output };
    if (level === undefined) checkBlocks(result, room - 1);
    return result.data;
  }

  [Symbol.dispose](): void {
    this.#pool[Symbol.dispose]();
    for (const buffers of this.#free.splice(0)) spareBuffers.keep(buffers);
    this.#taken = undefined;
  }

  #submit(job: Job): void {
    this.#next = undefined;
    this.#pending.push(this.#pool.run(job));
  }
}
