// Ordinary gzip can only be inflated in order, so one worker does it a job ahead of the reader.
// Each job carries the kernel's whole state, and so may run on either thread.
import { MOST_LEFT_OVER, NEEDS_INPUT, OVERSHOOT, STATE_SIZE } from "../../kernels/inflate.ts";
import type { ChunkReader } from "./chunk_reader.ts";
import { BadData, placeBadData, TRUNCATED } from "./codec.ts";
import { checkOutcome } from "./inflate_blocks.ts";
import { JobPool } from "./job_pool.ts";
import type { DoneJob, Job, Marking } from "./jobs.ts";

/** Jobs begin small, for callers that only want a look, and grow until handing them over is cheap. */
const FIRST_INPUT = 1 << 14, LARGEST_INPUT = 3 << 19;
const FIRST_ROOM = 1 << 16, LARGEST_ROOM = 4 << 20;
/** Each mark has a copy of the state. */
const MOST_MARKS = 16;
/** Readers get no more at once than fits their processor's cache. */
const CHUNK_SIZE = 1 << 19;

/** Follows a stream's jobs, to save places from which it can be inflated later. */
export interface StreamWatcher {
  /** What the next job is to mark. */
  readonly marking: Marking;
  /** Hears of each job, whose buffers last only for the call. */
  advance(job: DoneJob): void;
}

export interface StreamOptions {
  threads?: number;
  /** For messages: where in the file the input begins. */
  offset?: number;
  watcher?: StreamWatcher;
}

/** The data of gzip members, each checked. Each chunk is overwritten by the next. */
export async function* inflateStream(
  chunks: ChunkReader,
  path: string,
  options: StreamOptions,
): AsyncGenerator<Uint8Array> {
  using pool = new JobPool(Math.min(2, options.threads ?? 2));
  const stream = new GzipStream(chunks, options);
  try {
    let running: Promise<DoneJob> | undefined;
    while (true) {
      if (!running) {
        const job = await stream.nextJob();
        if (!job) break;
        running = pool.run(job);
      }
      if (pool.workers > 0) await stream.readAhead();
      const data = stream.finishJob(await running);
      const next = pool.hasRoom ? await stream.nextJob() : undefined;
      running = next && pool.run(next);
      for (let at = 0; at < data.length; at += CHUNK_SIZE) yield data.subarray(at, at + CHUNK_SIZE);
    }
    if (!stream.isBetweenMembers) throw new BadData(TRUNCATED);
  } catch (error) {
    throw placeBadData(error, path, stream.offset);
  }
}

/** Input, in a buffer that has room before it for what the job before has left over. */
type Piece = Pick<Job, "input" | "start" | "end">;

/** Makes each job from what the one before it left. */
class GzipStream {
  /** How far the input has been inflated. */
  offset: number;
  isBetweenMembers = true;
  readonly #chunks: ChunkReader;
  readonly #watcher?: StreamWatcher;
  #state: Uint8Array = new Uint8Array(STATE_SIZE);
  #piece: Piece = { input: new Uint8Array(0), start: 0, end: 0 };
  #needsInput = true;
  #ahead?: Piece;
  #spareInput: Uint8Array = new Uint8Array(0);
  /** The reader has the newer while a job fills the older. */
  readonly #outputs: Uint8Array[] = [new Uint8Array(0), new Uint8Array(0)];
  #inputSize = FIRST_INPUT;
  #room = FIRST_ROOM;

  constructor(chunks: ChunkReader, { offset = 0, watcher }: StreamOptions) {
    this.offset = offset;
    this.#chunks = chunks;
    this.#watcher = watcher;
  }

  async readAhead(): Promise<Piece> {
    if (this.#ahead) return this.#ahead;
    const input = atLeast(this.#spareInput, MOST_LEFT_OVER + this.#inputSize);
    const end = await this.#chunks.copy(input, MOST_LEFT_OVER, MOST_LEFT_OVER + this.#inputSize);
    this.#inputSize = Math.min(LARGEST_INPUT, 2 * this.#inputSize);
    this.#ahead = { input, start: MOST_LEFT_OVER, end };
    return this.#ahead;
  }

  /** Gives `undefined` at the end of the input. */
  async nextJob(): Promise<Job | undefined> {
    if (this.#needsInput) {
      const next = await this.readAhead(), { input, start, end } = this.#piece;
      if (next.end === next.start) return undefined;
      next.start -= end - start;
      next.input.set(input.subarray(start, end), next.start);
      this.#piece = next;
      this.#spareInput = input;
      this.#ahead = undefined;
    }
    const marking = this.#watcher?.marking;
    const room = Math.min(this.#room, MOST_MARKS * (marking?.every ?? Infinity));
    const output = atLeast(this.#outputs.shift()!, this.#room + OVERSHOOT);
    return { ...this.#piece, output, room, state: this.#state, marking };
  }

  /** Takes the buffers back, and gives the job's data. */
  finishJob(job: DoneJob): Uint8Array {
    const { input, start, end, output, state, result } = job;
    const { outcome, taken, data } = result;
    this.offset += taken;
    checkOutcome(outcome);
    this.#piece = { input, start: start + taken, end };
    this.#state = state!;
    this.#outputs.push(output);
    this.#needsInput = outcome === NEEDS_INPUT;
    this.isBetweenMembers = result.isBetweenMembers && start + taken === end;
    this.#room = Math.min(LARGEST_ROOM, 2 * this.#room);
    this.#watcher?.advance(job);
    return data;
  }
}

function atLeast(buffer: Uint8Array, size: number): Uint8Array {
  return buffer.length >= size ? buffer : new Uint8Array(size);
}
