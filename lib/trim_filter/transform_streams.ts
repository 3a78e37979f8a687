import { checkOptions, type TaskOptions } from "../core/options.ts";
import { scaleOf } from "../streaming/encodings.ts";
import type { FilterCriterion, StepOptions, TrimCriterion } from "./criterion.ts";
import type { Lane } from "./lane.ts";
import type { Action, PlannedStep } from "./methods.ts";
import { type PlanOptions, planRules, planSteps } from "./plan.ts";
import { emptyStepReport, type ReadReport } from "./report.ts";

/** What {@link TrimStream} and {@link FilterStream} take beside their criterion. */
export interface ReadStreamOptions extends StepOptions, Pick<TaskOptions, "onWarning"> {
  /** Every read is followed by its mate. */
  interleaved?: boolean;
}

const NAME = "<input>";

/** Turns the chunks that a stream pushes into chunks that the job pulls. */
class Job implements Transformer<Uint8Array, Uint8Array> {
  /** Set once the kernel has been loaded. */
  lane?: Lane;
  readonly #steps: PlannedStep[];
  readonly #options: PlanOptions & ReadStreamOptions;
  readonly #cancelled = new AbortController();
  #done!: Promise<void>;
  /** The next chunk, or nothing at the end. */
  #offered = Promise.withResolvers<{ chunk: Uint8Array } | undefined>();
  #wantsMore = () => {};

  constructor(action: Action, options: PlanOptions & ReadStreamOptions) {
    checkOptions(options, { ...planRules(action), interleaved: "boolean", onWarning: "function" });
    this.#steps = planSteps(action, options, options.interleaved ?? false);
    this.#options = { ...options };
  }

  get report(): ReadReport {
    if (this.lane) return this.lane.report(["-"]);
    const counts = { readsIn: 0, basesIn: 0, readsOut: 0, basesOut: 0 };
    return { input: NAME, outFiles: ["-"], ...counts, steps: this.#steps.map(emptyStepReport) };
  }

  start(controller: TransformStreamDefaultController<Uint8Array>): void {
    this.#done = this.#run(controller);
    this.#done
      .catch((error) => {
        if (!this.#cancelled.signal.aborted) controller.error(error);
      })
      .finally(() => this.#wantsMore());
  }

  transform(chunk: Uint8Array): Promise<void> {
    return new Promise((resolve) => {
      this.#wantsMore = resolve;
      this.#offered.resolve({ chunk });
    });
  }

  flush(): Promise<void> {
    this.#offered.resolve(undefined);
    return this.#done;
  }

  /** Stops the job, which must not take the chunks so far for the whole input. */
  async cancel(): Promise<void> {
    this.#cancelled.abort();
    await this.#done.catch(() => {});
  }

  async #run(controller: TransformStreamDefaultController<Uint8Array>): Promise<void> {
    const { ReadQueue } = await import("../streaming/read_queue.ts");
    const { queueSource } = await import("../streaming/read_queue_source.ts");
    const { Lane } = await import("./lane.ts");
    const { processReads } = await import("./process_reads.ts");
    const { interleaved = false, encoding, onWarning } = this.#options;
    const task = { onWarning, signal: this.#cancelled.signal };
    const text = await queueSource(this.#chunks(), NAME, task);
    await using queue = new ReadQueue(text, NAME, scaleOf(encoding), task);
    const mates = interleaved ? "both" : undefined;
    this.lane = new Lane(queue, this.#steps, { mates, onWarning });
    const write = (bytes: Uint8Array) => {
      if (bytes.length > 0) controller.enqueue(bytes.slice());
      return Promise.resolve();
    };
    await processReads({ lanes: [this.lane], interleaved, outputs: [{ write }], onWarning });
  }

  async *#chunks(): AsyncGenerator<Uint8Array> {
    for (let next = await this.#offered.promise; next; next = await this.#offered.promise) {
      this.#offered = Promise.withResolvers();
      yield next.chunk;
      this.#wantsMore();
    }
  }
}

/**
 * Takes FASTQ bytes, gzipped or not, and gives trimmed plain FASTQ, as `seqtrim` does. Input that
 * is not valid FASTQ makes the stream fail with a `FormatError`.
 *
 * @throws {ArgumentError} If an option makes no sense.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { TrimStream } from "@flatdex/flatdex";
 *
 * const fastq = new Blob(["@a\nACGTAGATCGG\n+\nIIIIIIIIIII\n"]).stream();
 * const trimmed = fastq.pipeThrough(new TrimStream({ adapters: "illumina" }));
 * assert.equal(await new Response(trimmed).text(), "@a\nACGT\n+\nIIII\n");
 * ```
 */
export class TrimStream extends TransformStream<Uint8Array, Uint8Array> {
  readonly #job: Job;

  /** Makes a stream for one criterion, or for several steps. */
  constructor(options: TrimCriterion & ReadStreamOptions = {}) {
    const job = new Job("trim", options);
    super(job);
    this.#job = job;
  }

  /** Reads that got shorter, so far. */
  get nSeqTrimmed(): number {
    return this.#job.lane?.shortened ?? 0;
  }

  /** Reads that did not. */
  get nSeqUntrimmed(): number {
    return this.report.readsIn - this.nSeqTrimmed;
  }

  /** Reads and bases in and out, and what each step removed, so far. */
  get report(): ReadReport {
    return this.#job.report;
  }
}

/**
 * Takes FASTQ bytes, gzipped or not, and gives the reads that pass, as `seqfilter` does. Input that
 * is not valid FASTQ makes the stream fail with a `FormatError`.
 *
 * @throws {ArgumentError} If an option makes no sense.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { FilterStream } from "@flatdex/flatdex";
 *
 * const fastq = new Blob(["@a\nACGT\n+\nIII#\n@b\nAC\n+\n55\n"]).stream();
 * const kept = fastq.pipeThrough(new FilterStream({ minReadQuality: 15 }));
 * assert.equal(await new Response(kept).text(), "@b\nAC\n+\n55\n");
 * ```
 */
export class FilterStream extends TransformStream<Uint8Array, Uint8Array> {
  readonly #job: Job;

  /** Makes a stream for one criterion, or for several steps. */
  constructor(options: FilterCriterion & ReadStreamOptions = {}) {
    const job = new Job("filter", options);
    super(job);
    this.#job = job;
  }

  /** Reads kept, so far. */
  get nSeqIn(): number {
    return this.report.readsOut;
  }

  /** Reads dropped. */
  get nSeqOut(): number {
    return this.report.readsIn - this.nSeqIn;
  }

  /** Reads and bases in and out, and what each step removed, so far. */
  get report(): ReadReport {
    return this.#job.report;
  }
}
