import type { Tally } from "../bio_read/tally.ts";
import { quote } from "../core/errors.ts";
import type { TaskOptions } from "../core/options.ts";
import { FATE, FULL_LENGTH, KEPT, LENGTH, ROW, SINGLETON } from "../kernels/reads.ts";
import type { ReadQueue } from "../streaming/read_queue.ts";
import { nameOfRead } from "./mates.ts";
import { METHODS, type PlannedStep } from "./methods.ts";
import { emptyStepReport, type ReadReport, type StepReport } from "./report.ts";

/** A default that removes this share of an input's bases or reads does not suit the input. */
const NEARLY_ALL = 0.9;

export interface LaneOptions extends Pick<TaskOptions, "onWarning"> {
  /** Which mates the input holds, if it holds any. */
  mates?: 1 | 2 | "both";
  /** Makes what gathers the statistics before the steps, and after them. */
  newTally?: (queue: ReadQueue) => Tally;
}

interface RunningStep {
  apply(): void;
  /** Set if the step is for every other read. */
  mate?: 1 | 2;
  isDefault: boolean;
  report: StepReport;
}

/** One input on its way through the steps, with the counts of what they do to it. */
export class Lane {
  readonly queue: ReadQueue;
  /** Reads that got shorter, whether or not they were then dropped. */
  shortened = 0;
  readsIn = 0;
  readsOut = 0;
  #basesIn = 0;
  #basesOut = 0;
  readonly #singletons = { reads: 0, bases: 0 };
  readonly #steps: RunningStep[];
  readonly #options: LaneOptions;
  readonly #before?: Tally;
  readonly #after?: Tally;
  #looksForTags: boolean;

  constructor(queue: ReadQueue, steps: PlannedStep[], options: LaneOptions) {
    const { mates, newTally, onWarning } = options;
    this.queue = queue;
    this.#options = options;
    this.#steps = steps
      .filter(({ mate }) => mate === undefined || mates === "both" || mates === mate)
      .map((step) => ({
        apply: METHODS[step.method].prepare(step, queue),
        mate: mates === "both" ? step.mate : undefined,
        isDefault: step.isDefault,
        report: emptyStepReport(step),
      }));
    this.#before = newTally?.(queue);
    this.#after = newTally?.(queue);
    this.#looksForTags = onWarning !== undefined && steps.some(({ action }) => action === "trim");
  }

  /** Runs the steps on the queue's first reads. */
  runSteps(count: number): void {
    this.#before?.add(count);
    for (const { apply, mate, report } of this.#steps) {
      const kernel = this.queue.choose(count, mate);
      apply();
      report.reads += kernel.readsChanged();
      report.bases += kernel.basesRemoved();
    }
    if (this.#looksForTags) this.#warnOfStaleTags(count);
  }

  /** Counts those reads, once their mates have had their say. */
  countOutcome(count: number): void {
    const { rows, first } = this.queue;
    let shortened = 0, kept = 0, basesIn = 0, basesOut = 0;
    for (let row = first * ROW; row < (first + count) * ROW; row += ROW) {
      const length = rows[row + LENGTH], fullLength = rows[row + FULL_LENGTH];
      basesIn += fullLength;
      shortened += Number(length < fullLength);
      if (rows[row + FATE] === KEPT) {
        kept++;
        basesOut += length;
      } else if (rows[row + FATE] === SINGLETON) {
        this.#singletons.reads++;
        this.#singletons.bases += length;
      }
    }
    this.shortened += shortened;
    this.readsIn += count;
    this.readsOut += kept;
    this.#basesIn += basesIn;
    this.#basesOut += basesOut;
    this.#after?.add(count);
  }

  /** For when the input has ended. */
  warnOfHarshDefaults(): void {
    const { path } = this.queue;
    for (const { isDefault, report: { method, threshold, action, reads, bases } } of this.#steps) {
      const ofReads = action === "filter" ? reads / this.readsIn : 0;
      const ofBases = bases / this.#basesIn || 0;
      const share = Math.max(ofReads, ofBases);
      if (!isDefault || !(share >= NEARLY_ALL)) continue;
      const message = `The default, ${method} ${threshold}, removed ${Math.floor(100 * share)}% ` +
        `of the ${ofReads >= ofBases ? "reads" : "bases"} of ${path}. For long reads use ` +
        "--min-read-quality (minReadQuality), for short ones -q (qualityCutoff), " +
        "or set --method and --threshold";
      this.#options.onWarning?.({ code: "default-removes-most", message, path });
    }
  }

  /** The counts so far. */
  report(outFiles: string[]): ReadReport {
    const { path, scale } = this.queue;
    return {
      input: path,
      outFiles,
      readsIn: this.readsIn,
      basesIn: this.#basesIn,
      readsOut: this.readsOut,
      basesOut: this.#basesOut,
      steps: this.#steps.map(({ report }) => ({ ...report })),
      ...(this.#options.mates && { singletons: { ...this.#singletons } }),
      ...(this.#before && { before: this.#before.summary(scale) }),
      ...(this.#after && { after: this.#after.summary(scale) }),
    };
  }

  #warnOfStaleTags(count: number): void {
    const { queue } = this, address = queue.choose(count).findStaleTags();
    if (address < 0) return;
    this.#looksForTags = false;
    const { path } = queue, record = nameOfRead(queue, address / (4 * ROW) - queue.first);
    const message = `Trimmed reads of ${path}, the first being ${quote(record)}, have MM tags ` +
      "(base modifications) in their headers. Those count bases of the whole read, so they no " +
      "longer mark the right ones. Remove the MM and ML tags, or filter without trimming";
    this.#options.onWarning?.({ code: "modification-tags", message, path, record });
  }
}
