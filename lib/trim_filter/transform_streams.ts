import { checkOptions, type TaskOptions } from "../core/options.ts";
import {
  type Action,
  type Criterion,
  criterionRules,
  type FilterCriterion,
  judgeFor,
  type TrimCriterion,
} from "./criterion.ts";
import { type Lane, processReads } from "./process_reads.ts";
import { ReadQueue } from "../streaming/read_queue.ts";

/** What {@link TrimStream} and {@link FilterStream} take beside their criterion. */
export interface ReadStreamOptions extends Pick<TaskOptions, "onWarning"> {
  /** Every read is followed by its mate. */
  interleaved?: boolean;
}

/** Turns the chunks that a stream pushes into chunks that the job pulls. */
class Job implements Transformer<Uint8Array, Uint8Array> {
  lane!: Lane;
  readonly #run: (write: Lane["write"]) => Promise<void>;
  #done!: Promise<void>;
  #offered = Promise.withResolvers<Uint8Array | undefined>();
  #wantsMore = () => {};

  constructor(action: Action, options: Criterion<string> & ReadStreamOptions) {
    checkOptions(options, {
      ...criterionRules(action),
      interleaved: "boolean",
      onWarning: "function",
    });
    const judge = judgeFor(action, options), { interleaved = false, onWarning } = options;
    this.#run = async (write) => {
      await using queue = new ReadQueue(this.#chunks(), "<input>", judge.scale, { onWarning });
      this.lane = { queue, write, chosen: 0 };
      await processReads([this.lane], judge, interleaved, onWarning);
    };
  }

  start(controller: TransformStreamDefaultController<Uint8Array>): void {
    // deno-lint-ignore require-await
    this.#done = this.#run(async (bytes) =>
      void (bytes.length > 0 && controller.enqueue(bytes.slice()))
    );
    this.#done.catch((error) => controller.error(error)).finally(() => this.#wantsMore());
  }

  transform(chunk: Uint8Array): Promise<void> {
    return new Promise((resolve) => {
      this.#wantsMore = resolve;
      this.#offered.resolve(chunk);
    });
  }

  flush(): Promise<void> {
    this.#offered.resolve(undefined);
    return this.#done;
  }

  async cancel(): Promise<void> {
    await this.flush().catch(() => {}); // The job fails when it finds the stream closed.
  }

  async *#chunks(): AsyncGenerator<Uint8Array> {
    for (let chunk; (chunk = await this.#offered.promise) !== undefined; this.#wantsMore()) {
      this.#offered = Promise.withResolvers();
      yield chunk;
    }
  }
}

/** Takes FASTQ bytes, gzipped or not, and gives trimmed plain FASTQ, as `seqtrim` does. */
export class TrimStream extends TransformStream<Uint8Array, Uint8Array> {
  readonly #job: Job;

  /** Makes a stream for one criterion. */
  constructor(options: TrimCriterion & ReadStreamOptions = {}) {
    const job = new Job("trim", options);
    super(job);
    this.#job = job;
  }

  /** Reads that got shorter, so far. */
  get nSeqTrimmed(): number {
    return this.#job.lane.chosen;
  }

  /** Reads that did not. */
  get nSeqUntrimmed(): number {
    return this.#job.lane.queue.taken - this.nSeqTrimmed;
  }
}

/** Takes FASTQ bytes, gzipped or not, and gives the reads that pass, as `seqfilter` does. */
export class FilterStream extends TransformStream<Uint8Array, Uint8Array> {
  readonly #job: Job;

  /** Makes a stream for one criterion. */
  constructor(options: FilterCriterion & ReadStreamOptions = {}) {
    const job = new Job("filter", options);
    super(job);
    this.#job = job;
  }

  /** Reads kept, so far. */
  get nSeqIn(): number {
    return this.#job.lane.chosen;
  }

  /** Reads dropped. */
  get nSeqOut(): number {
    return this.#job.lane.queue.taken - this.nSeqIn;
  }
}
