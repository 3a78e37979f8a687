import { IoError } from "../../core/errors.ts";
import { runtime, type Thread } from "../../core/runtime/mod.ts";
import { inflate, inflateModule } from "../../kernels/inflate.ts";
import { deflateBlocks } from "./bgzf_block.ts";
import type { Codec } from "./codec.ts";
import {
  buffersOf,
  type DoneJob,
  type Job,
  runJob,
  type Tools,
  workerScript,
  type WorkerSetup,
} from "./jobs.ts";

/** More would only wait for the thread that feeds them. */
const DEFAULT_MOST_THREADS = 8;
/** Jobs that a worker may have at once: one to do, and the others to go on with. */
export const DEPTH = 3;
/** Starting a worker takes as long as inflating this much input, so a small one gets none. */
const SERIAL_INPUT = 2 << 20;
/** Workers keep a process alive, so they stop when a reader is left unfinished for this many ms. */
const IDLE_TIME = 500;

interface Lane {
  worker: Thread;
  /** How many more jobs it can take, which it keeps up to date itself. */
  room: Int32Array;
  waiting: { resolve(job: DoneJob): void; reject(error: Error): void }[];
}

/** Runs jobs on workers and, when those are busy or there are none, on this thread. */
export class JobPool {
  readonly #threads: number;
  readonly #codecName?: string;
  readonly #tools: Tools;
  readonly #lanes: Lane[] = [];
  /** Bytes of input since workers last stopped. */
  #input = 0;
  #hasStarted = false;
  #idleTimer?: ReturnType<typeof setInterval>;

  /** Without a codec it only inflates. */
  constructor(threads: number = DEFAULT_MOST_THREADS, codec?: Codec) {
    const canShare = typeof SharedArrayBuffer === "function" && (!codec || codec.builtIn);
    this.#threads = canShare ? Math.min(runtime.cores(), threads) : 1;
    this.#codecName = codec?.builtIn;
    this.#tools = {
      inflate,
      deflate: (input, level, output) => deflateBlocks(codec!, input, level, output),
    };
  }

  get workers(): number {
    return this.#lanes.length;
  }

  /** Whether the next job would go to a worker. */
  get hasRoom(): boolean {
    return this.#lanes.some(hasRoom);
  }

  run(job: Job): Promise<DoneJob> {
    if (this.#input >= SERIAL_INPUT && !this.#hasStarted) this.#startWorkers();
    this.#input += job.end - job.start;
    const lane = this.#lanes.find(hasRoom);
    if (!lane) return Promise.resolve(runJob(job, this.#tools));
    Atomics.sub(lane.room, 0, 1);
    lane.worker.postMessage(job, buffersOf(job));
    const done = new Promise<DoneJob>((resolve, reject) => lane.waiting.push({ resolve, reject }));
    done.catch(() => {}); // Whoever waits for it, which may be later, hears of a failure.
    return done;
  }

  [Symbol.dispose](): void {
    clearInterval(this.#idleTimer);
    for (const { worker } of this.#lanes.splice(0)) worker.terminate();
  }

  #startWorkers(): void {
    this.#hasStarted = true;
    if (this.#threads === 1) return;
    this.#stopWhenIdle();
    try {
      const script = workerScript(), module = inflateModule();
      while (this.#lanes.length < this.#threads - 1) {
        const worker = runtime.startScript(script, () => this.#goSerial());
        const room = new Int32Array(new SharedArrayBuffer(4));
        const lane: Lane = { worker, room, waiting: [] };
        this.#lanes.push(lane);
        worker.onmessage = ({ data }) => lane.waiting.shift()?.resolve(data);
        const setup: WorkerSetup = { module, codec: this.#codecName, room, depth: DEPTH };
        worker.postMessage(setup);
      }
    } catch {
      this.#goSerial();
    }
  }

  #stopWhenIdle(): void {
    let seen = 0;
    this.#idleTimer = setInterval(() => {
      if (seen === this.#input && this.#lanes.every(({ waiting }) => waiting.length === 0)) {
        this[Symbol.dispose]();
        this.#input = 0;
        this.#hasStarted = false;
      }
      seen = this.#input;
    }, IDLE_TIME);
  }

  /** The runtime may have no workers. The result is the same, unless one fails in mid-job. */
  #goSerial(): void {
    const unanswered = this.#lanes.flatMap(({ waiting }) => waiting.splice(0));
    this[Symbol.dispose]();
    const error = new IoError("A worker thread failed. Try again with --threads 1 (threads)");
    for (const { reject } of unanswered) reject(error);
  }
}

function hasRoom({ room }: Lane): boolean {
  return Atomics.load(room, 0) > 0;
}
