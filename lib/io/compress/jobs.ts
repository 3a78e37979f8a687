// The work that may be done on any thread. A worker is made from the text of the functions here,
// so it loads no module: it starts soon, needs no permission, and is there in a bundle or a cache.
// Those functions may therefore use nothing from outside themselves.
import type { Thread } from "../../core/runtime/mod.ts";
import { type Inflated, type InflateKernel, inflateWith } from "../../kernels/inflate.ts";
import { deflateBlocks } from "./bgzf_block.ts";
import type { Codec } from "./codec.ts";

/**
 * Bytes `start` to `end` of the input are to be inflated into `room` bytes or, with a `level`,
 * deflated. The buffers go to a worker and back, and are used again: new ones cost as much as
 * inflating, and V8 copies to and from shared ones a byte at a time.
 */
export interface Job {
  input: Uint8Array;
  start: number;
  end: number;
  output: Uint8Array;
  room: number;
  state?: Uint8Array;
  level?: number;
  marking?: Marking;
}

/** Asks for a mark after `first` bytes of data, and then after `every` more. */
export interface Marking {
  first: number;
  every: number;
  /** The CRC-32 of all input before the job. */
  checksum: number;
}

/** How far a job had come, and the kernel's state there. */
export interface Mark {
  taken: number;
  given: number;
  checksum: number;
  state: Uint8Array;
}

/** The result's `data` are the beginning of the job's `output`. */
export interface DoneJob extends Job {
  result: Inflated;
  marks: Mark[];
}

/** What a thread does jobs with. Only one that deflates needs a codec. */
export interface Tools {
  inflate(input: Uint8Array, room: number, state?: Uint8Array, checksum?: number): Inflated;
  deflate(input: Uint8Array, level: number, output: Uint8Array): number;
}

export function runJob(job: Job, tools: Tools): DoneJob {
  const { output, level, state, marking } = job, input = job.input.subarray(job.start, job.end);
  const needsInput = 0, needsRoom = 1, marks: Mark[] = [];
  if (level !== undefined) {
    const data = output.subarray(0, tools.deflate(input, level, output));
    const result = { outcome: needsInput, taken: input.length, data, isBetweenMembers: true };
    return { ...job, result, marks };
  }
  let taken = 0, given = 0, nextMark = marking?.first ?? Infinity, checksum = marking?.checksum;
  while (true) {
    const room = Math.min(job.room, nextMark) - given;
    // Every call copies its input, so between marks it gets little more than it can use.
    const end = marking ? Math.min(input.length, taken + room + 4096) : input.length;
    const result = tools.inflate(input.subarray(taken, end), room, state, checksum);
    output.set(result.data, given);
    taken += result.taken;
    given += result.data.length;
    checksum = result.checksum;
    if (given >= nextMark) {
      marks.push({ taken, given, checksum: checksum!, state: state!.slice() });
      nextMark = given + marking!.every;
    }
    const wasCutShort = result.outcome === needsInput && end < input.length;
    const outcome = wasCutShort ? needsRoom : result.outcome;
    if (outcome === needsRoom && given < job.room) continue;
    const data = output.subarray(0, given);
    return { ...job, result: { ...result, outcome, taken, data }, marks };
  }
}

export function buffersOf(job: Job): ArrayBuffer[] {
  const buffers = [job.input.buffer, job.output.buffer];
  if (job.state) buffers.push(job.state.buffer);
  return buffers as ArrayBuffer[];
}

/** A worker's first message. */
export interface WorkerSetup {
  module: WebAssembly.Module;
  /** The name of the codec's module, if the worker is to deflate. */
  codec?: string;
  /** The worker keeps in `slots` how many more jobs it can take, from `depth` down. */
  slots: Int32Array;
  depth: number;
}

type Port = Omit<Thread, "terminate">;

const SHARED = { inflateWith, deflateBlocks, runJob, buffersOf };

/**
 * Answers each job with a `DoneJob`, and any failure with `null`: Deno would print an uncaught one.
 * It names no inner function, since some bundlers wrap those in a helper of their own.
 */
function serveJobs(port: Port, load: (name: string) => Promise<Codec>, shared: typeof SHARED) {
  let setup: WorkerSetup, tools: Tools | undefined;
  port.onmessage = async ({ data }: { data: WorkerSetup & Job }) => {
    try {
      if (tools) {
        port.postMessage(shared.runJob(data, tools), shared.buffersOf(data));
        Atomics.add(setup.slots, 0, 1);
        return;
      }
      setup = data;
      const kernel = new WebAssembly.Instance(setup.module).exports as unknown as InflateKernel;
      const codec = setup.codec ? await load(setup.codec) : undefined;
      tools = {
        inflate: shared.inflateWith.bind(undefined, kernel),
        deflate: shared.deflateBlocks.bind(undefined, codec!),
      };
      // If a bundler has broken these functions, that shows now, while the worker has no real job.
      const input = new Uint8Array(1), output = new Uint8Array(64), level = codec && 1;
      shared.runJob({ input, start: 0, end: 1, output, room: 1, level }, tools);
      Atomics.store(setup.slots, 0, setup.depth);
    } catch {
      port.postMessage(null);
    }
  };
}

/** For `runtime.startScript`. */
export function workerScript(): string {
  const shared = Object.entries(SHARED).map(([name, code]) => `${name}: ${code}`);
  return `(port, load) => (${serveJobs})(port, load, { ${shared.join(", ")} })`;
}
