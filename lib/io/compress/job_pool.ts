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
import { Spares } from "./spares.ts";

/** More would only wait for the thread that feeds them. */
const DEFAULT_MOST_THREADS = 8;
/** Jobs that a worker may have at once: one to do, and the others to go on with. */
export const DEPTH = 3;
/** Starting a worker takes as long as inflating this much input, so a small one gets none. */
const SERIAL_INPUT = 2 << 20;
/** Workers keep a process alive, so they stop when a reader is left unfinished for this many ms. */
const IDLE_TIME = 500;

/** A worker, and the jobs that it has. */
class Lane {
  hasFailed = false;
  readonly #worker: Thread;
  /** How many more jobs it can take, which it keeps up to date itself. */
  readonly #room = new Int32Array(new SharedArrayBuffer(4));
  readonly #waiting: { resolve(job: DoneJob): void; reject(error: Error): void }[] = [];

  /** Throws if the runtime has no workers. */
  constructor(codec?: string) {
    const setup: WorkerSetup = { module: inflateModule(), codec, slots: this.#room, depth: DEPTH };
    this.#worker = runtime.startScript(workerScript(), () => this.#fail());
    this.#worker.onmessage = ({ data }) =>
      data ? this.#waiting.shift()?.resolve(data) : this.#fail();
    try {
      this.#worker.postMessage(setup);
    } catch (error) {
      this.stop();
      throw error;
    }
  }

  get hasRoom(): boolean {
    return !this.hasFailed && Atomics.load(this.#room, 0) > 0;
  }

  get isIdle(): boolean {
    return this.#waiting.length === 0;
  }

  run(job: Job): Promise<DoneJob> {
    Atomics.sub(this.#room, 0, 1);
    this.#worker.postMessage(job, buffersOf(job));
    const done = new Promise<DoneJob>((resolve, reject) => this.#waiting.push({ resolve, reject }));
    done.catch(() => {}); // Whoever waits for it, which may be later, hears of a failure.
    return done;
  }

  stop(): void {
    this.#worker.terminate();
  }

  /** Before its first job that does no harm, since the work then stays on other threads. */
  #fail(): void {
    this.hasFailed = true;
    this.stop();
    const error = new IoError("A worker thread failed. Try again with --threads 1 (threads)");
    for (const { reject } of this.#waiting.splice(0)) reject(error);
  }
}

const spareInflaters = new Spares<Lane>(DEFAULT_MOST_THREADS, (lane) => lane.stop());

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
    return this.#lanes.some((lane) => lane.hasRoom);
  }

  run(job: Job): Promise<DoneJob> {
    if (!this.#hasStarted && this.#input >= SERIAL_INPUT) this.#addLanes(true);
    else if (!this.#hasStarted && this.#input > 0) this.#addLanes(false);
    this.#input += job.end - job.start;
    const lane = this.#lanes.find((lane) => lane.hasRoom);
    return lane ? lane.run(job) : Promise.resolve(runJob(job, this.#tools));
  }

  [Symbol.dispose](): void {
    clearInterval(this.#idleTimer);
    this.#idleTimer = undefined;
    for (const lane of this.#lanes.splice(0)) {
      if (this.#codecName || lane.hasFailed) lane.stop();
      else spareInflaters.keep(lane);
    }
  }

  /** Takes over spare workers and, if it may, starts the rest. */
  #addLanes(mayStart: boolean): void {
    this.#hasStarted = mayStart;
    try {
      while (this.#lanes.length < this.#threads - 1) {
        const spare = this.#codecName ? undefined : spareInflaters.take();
        if (!spare && !mayStart) break;
        this.#lanes.push(spare ?? new Lane(this.#codecName));
      }
    } catch {
      // Without workers the result is the same.
    }
    if (this.#lanes.length > 0) this.#idleTimer ??= this.#stopWhenIdle();
  }

  #stopWhenIdle(): ReturnType<typeof setInterval> {
    let seen = 0;
    return setInterval(() => {
      if (seen === this.#input && this.#lanes.every((lane) => lane.isIdle)) {
        this[Symbol.dispose]();
        this.#input = 0;
        this.#hasStarted = false;
      }
      seen = this.#input;
    }, IDLE_TIME);
  }
}
