import type { ReadSummary } from "../bio_read/tally.ts";
import type { StepMethod } from "./criterion.ts";
import type { PlannedStep } from "./methods.ts";

/** What one step removed from one input. */
export interface StepReport {
  /** The step's method. */
  method: StepMethod;
  /** What it did. */
  action: "trim" | "filter";
  /** Its numbers, defaults included. */
  threshold: number[];
  /** Its window, if it has one. */
  windowSize?: number;
  /** The sequences that it looked for. */
  adapters?: string[];
  /** The mate that it was limited to. */
  mate?: 1 | 2;
  /** Reads that it shortened or dropped. */
  reads: number;
  /** Bases that went with that. */
  bases: number;
}

/** What became of one input's reads. What came in, less what was removed, is what went out. */
export interface ReadReport {
  /** What messages call the input. */
  input: string;
  /** The paths that its reads went to, with `-` for a stream. */
  outFiles: string[];
  /** The number of reads in the input. */
  readsIn: number;
  /** Their total length. */
  basesIn: number;
  /** The number of reads written, singletons aside. */
  readsOut: number;
  /** Their total length. */
  basesOut: number;
  /** The steps that applied to this input, in order. A read counts in the first filter that it fails. */
  steps: StepReport[];
  /** For pairs: reads that passed every step, and were dropped because their mates did not. */
  singletons?: { reads: number; bases: number };
  /** With the option `summarize`: statistics of the reads that came in. */
  before?: ReadSummary;
  /** With the option `summarize`: statistics of the reads that went out. */
  after?: ReadSummary;
}

export function emptyStepReport(step: PlannedStep): StepReport {
  const { method, action, threshold, windowSize, adapters, mate } = step;
  return {
    method,
    action,
    threshold: [...threshold],
    ...(windowSize && { windowSize }),
    ...(adapters && { adapters: [...adapters.sequences] }),
    ...(mate && { mate }),
    reads: 0,
    bases: 0,
  };
}
