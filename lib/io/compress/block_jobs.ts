import { IoError } from "../../core/errors.ts";
import { runtime, type Thread } from "../../core/runtime/mod.ts";
import {
  type Answer,
  type BlockJob,
  buffersOf,
  MAX_BLOCK_SIZE,
  runBlockJob,
} from "./bgzf_block.ts";
import { BadData, type Codec } from "./codec.ts";

/** A job takes and gives up to this many bytes, and one block more. */
export const JOB_SIZE = 1 << 19;
const BUFFER_SIZE = JOB_SIZE + MAX_BLOCK_SIZE;
/** Small inputs are done before a worker would have started. */
const SERIAL_JOBS = 8;
/** More would only wait for the thread that feeds them. */
const DEFAULT_MOST_THREADS = 8;
/** Jobs that a worker may have at once: one to do, and one to go on with. */
const DEPTH = 2;
/** Workers keep a process alive, so they stop when a reader is left unfinished for this many ms. */
const IDLE_TIME = 500;

/**
 * Buffers go to a worker and back, and are used again: new ones cost as much as inflating, and V8
 * copies to and from shared ones a byte at a time.
 */
type Slot = Pick<BlockJob, "input" | "output">;

interface Lane {
  worker: Thread;
  /** How many more jobs it can take, which it keeps up to date itself. */
  room: Int32Array;
  /** Each takes an answer, or `undefined` if there will be none. */
  waiting: ((answer: Answer | undefined) => void)[];
}

/** Runs jobs on workers and, when they are busy, on this thread. Results keep their order. */
export class BlockJobs {
  readonly #codec: Codec;
  readonly #threads: number;
  readonly #pending: (Answer | Promise<Answer | undefined>)[] = [];
  readonly #lanes: Lane[] = [];
  readonly #free: Slot[] = [];
  #next?: Slot;
  #taken?: Slot;
  #submitted = 0;
  #idleTimer?: ReturnType<typeof setInterval>;

  constructor(codec: Codec, threads: number = DEFAULT_MOST_THREADS) {
    this.#codec = codec;
    const canShare = typeof SharedArrayBuffer === "function";
    this.#threads = canShare ? Math.min(runtime.cores(), threads) : 1;
  }

  get pending(): number {
    return this.#pending.length;
  }

  /** Whether a result should be taken before more is submitted, to keep memory bounded. */
  get isFull(): boolean {
    return this.#pending.length >
      (this.#lanes.length === 0 ? 0 : 2 * DEPTH * (this.#lanes.length + 1));
  }

  /** Where to put the next job's bytes. */
  get input(): Uint8Array {
    const buffer = () => new Uint8Array(BUFFER_SIZE);
    return (this.#next ??= this.#free.pop() ?? { input: buffer(), output: buffer() }).input;
  }

  /** Inflates the first `length` bytes of `input` or, given a level, deflates them. */
  submit(length: number, level?: number): void {
    if (this.#submitted++ === SERIAL_JOBS) this.#startWorkers();
    const slot = this.#next!, job: BlockJob = { ...slot, length, level };
    this.#next = undefined;
    const lane = this.#lanes.find(({ room }) => Atomics.load(room, 0) > 0);
    if (!lane) return void this.#pending.push({ ...slot, result: runBlockJob(this.#codec, job) });
    Atomics.sub(lane.room, 0, 1);
    lane.worker.postMessage(job, buffersOf(job));
    this.#pending.push(new Promise((resolve) => lane.waiting.push(resolve)));
  }

  /** The oldest job's output, which lasts until the next is taken. Throws `BadData`. */
  async take(): Promise<Uint8Array> {
    if (this.#taken) this.#free.push(this.#taken);
    const answer = await this.#pending.shift();
    if (!answer) throw new IoError("A worker thread failed. Try again with --threads 1 (threads)");
    const { input, output, result } = answer;
    this.#taken = { input, output };
    if (typeof result === "string") throw new BadData(result);
    return output.subarray(0, result);
  }

  [Symbol.dispose](): void {
    this.#stopWorkers();
    this.#free.length = 0;
    this.#taken = undefined;
  }

  #stopWorkers(): void {
    clearInterval(this.#idleTimer);
    for (const { worker } of this.#lanes.splice(0)) worker.terminate();
  }

  #startWorkers(): void {
    if (this.#threads === 1) return;
    let seen = 0;
    this.#idleTimer = setInterval(() => {
      if (seen === this.#submitted && this.#lanes.every(({ waiting }) => waiting.length === 0)) {
        this.#stopWorkers();
        this.#submitted = 0;
      }
      seen = this.#submitted;
    }, IDLE_TIME);
    try {
      while (this.#lanes.length < this.#threads - 1) {
        const module = new URL("./bgzf_worker.ts", import.meta.url);
        const worker = runtime.startWorker(module, () => this.#goSerial());
        const lane: Lane = { worker, room: new Int32Array(new SharedArrayBuffer(4)), waiting: [] };
        worker.onmessage = ({ data }) => lane.waiting.shift()?.(data);
        worker.postMessage({ room: lane.room, depth: DEPTH });
        this.#lanes.push(lane);
      }
    } catch {
      this.#goSerial();
    }
  }

  /** The runtime may have no workers, or no permission to load one. The result is the same. */
  #goSerial(): void {
    const unanswered = this.#lanes.flatMap(({ waiting }) => waiting.splice(0));
    this.#stopWorkers();
    for (const resolve of unanswered) resolve(undefined);
  }
}
