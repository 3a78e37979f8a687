import { type BlockJob, type BlockResult, runBlockJob } from "./bgzf_block.ts";
import type { Codec } from "./codec.ts";

/** Starting workers takes about as long as this many jobs, so small inputs do without. */
const SERIAL_JOBS = 4;
/** More would only wait for the thread that feeds them. */
const DEFAULT_MOST_THREADS = 8;

/** Takes a worker's answer, or `undefined` if there will be none. */
type Waiting = (result: BlockResult | undefined) => void;

/** Runs jobs over the cores, and gives their results in the order of submission. */
export class BlockJobs {
  readonly #codec: Codec;
  readonly #results: Promise<BlockResult>[] = [];
  readonly #lanes: { worker: Worker; waiting: Waiting[] }[] = [];
  readonly #threads: number;
  #submitted = 0;

  constructor(codec: Codec, threads?: number) {
    this.#codec = codec;
    const cores = globalThis.navigator?.hardwareConcurrency ?? 1;
    this.#threads = Math.min(cores, threads ?? DEFAULT_MOST_THREADS);
  }

  get pending(): number {
    return this.#results.length;
  }

  /** Whether a result should be taken before more is submitted, to keep memory bounded. */
  get isFull(): boolean {
    return this.#results.length > 2 * this.#lanes.length;
  }

  /** The job's bytes must stay as they are until its result has been taken. */
  submit(job: BlockJob): void {
    if (this.#submitted++ === SERIAL_JOBS && this.#threads > 1) this.#startWorkers();
    const here = () => runBlockJob(this.#codec, job);
    if (this.#lanes.length === 0) return void this.#results.push(Promise.resolve(here()));
    const lane = this.#lanes.reduce((a, b) => b.waiting.length < a.waiting.length ? b : a);
    const answer = new Promise<BlockResult | undefined>((resolve) => lane.waiting.push(resolve));
    lane.worker.postMessage(job);
    this.#results.push(answer.then((result) => result ?? here()));
  }

  take(): Promise<BlockResult> {
    return this.#results.shift()!;
  }

  [Symbol.dispose](): void {
    for (const { worker } of this.#lanes.splice(0)) worker.terminate();
  }

  #startWorkers(): void {
    try {
      while (this.#lanes.length < this.#threads) {
        const worker = new Worker(new URL("./bgzf_worker.ts", import.meta.url), { type: "module" });
        const waiting: Waiting[] = [];
        worker.onmessage = ({ data }) => waiting.shift()?.(data);
        worker.onerror = (event) => {
          event.preventDefault();
          this.#goSerial();
        };
        this.#lanes.push({ worker, waiting });
      }
    } catch {
      this.#goSerial();
    }
  }

  /** The runtime may have no workers, or no permission to load one. The result is the same. */
  #goSerial(): void {
    const unanswered = this.#lanes.flatMap(({ waiting }) => waiting.splice(0));
    this[Symbol.dispose]();
    for (const resolve of unanswered) resolve(undefined);
  }
}
