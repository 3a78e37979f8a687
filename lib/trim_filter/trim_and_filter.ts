import { LOCAL_PATH } from "../core/locations.ts";
import { checkOptions, checkValue, HTTP_RULE, type Rule, TASK_RULES } from "../core/options.ts";
import type { TaskOptions } from "../core/options.ts";
import type { RemoteOptions } from "../io/locations.ts";
import type { FilterCriterion, StepOptions, TrimCriterion } from "./criterion.ts";
import type { Destination } from "./destinations.ts";
import { planRules, usesSteps } from "./plan.ts";
import type { ReadSource } from "./read_sources.ts";
import type { ReadReport } from "./report.ts";

/** Where {@link seqtrim} and {@link seqfilter} write, and how their inputs pair up. */
export interface ReadJobOptions extends TaskOptions, RemoteOptions {
  /** A folder that exists. Default: the current one. */
  outputDir?: string | URL;
  /** Goes between an input's base name and its extension. Default: `_trimmed` or `_filtered`. */
  outputSuffix?: string;
  /**
   * One destination for each input, instead of derived names. An input without a name needs one.
   * One for each two paired files interleaves them, and two for an interleaved input split it.
   */
  output?: Destination | readonly Destination[];
  /** Whether an existing file may be replaced. Default: false. */
  overwrite?: boolean;
  /** False keeps all work on one core. The output is the same. Default: true. */
  useParallel?: boolean;
  /** Inputs 0 and 1, 2 and 3, … hold mates in the same order, and must be equally long. */
  pairedFiles?: boolean;
  /** In each input, every read is followed by its mate. */
  interleaved?: boolean;
  /** For pairs: a passing read whose mate fails goes to `<input's base>_singleton<extension>`. */
  writeSingleton?: boolean;
  /** Whether the result has `reports`. Default: with any of {@link StepOptions}, or `summarize`. */
  report?: boolean;
  /** Gives each report the statistics of the reads `before` and `after`. Default: false. */
  summarize?: boolean;
}

/** Options of {@link seqtrim}. */
export interface SeqTrimOptions extends TrimCriterion, StepOptions, ReadJobOptions {}

/** Options of {@link seqfilter}. */
export interface SeqFilterOptions extends FilterCriterion, StepOptions, ReadJobOptions {}

/** What {@link seqtrim} did. The counts are for each input. */
export interface SeqTrimResult {
  /** The paths written, with `-` for a stream, and then those of the singletons. */
  outFiles: string[];
  /** Reads that got shorter, even if a filter then dropped them. */
  nSeqTrimmed: number[];
  /** Reads that did not. */
  nSeqUntrimmed: number[];
  /** Reads and bases in and out, and what each step removed. See the option `report`. */
  reports?: ReadReport[];
}

/** What {@link seqfilter} did. The counts are for each input. */
export interface SeqFilterResult {
  /** The paths written, with `-` for a stream, and then those of the singletons. */
  outFiles: string[];
  /** Reads kept. */
  nSeqIn: number[];
  /** Reads dropped, singletons included. */
  nSeqOut: number[];
  /** Reads and bases in and out, and what each step removed. See the option `report`. */
  reports?: ReadReport[];
}

const JOB_RULES: Record<keyof ReadJobOptions, Rule> = {
  outputDir: LOCAL_PATH,
  outputSuffix: [
    "text without a slash",
    (value) => typeof value === "string" && !/[/\\\0]/.test(value),
  ],
  output: ["a local path or a WritableStream, or a list of them", (value) => {
    const [, isLocalPath] = LOCAL_PATH as Exclude<Rule, string>;
    return [value].flat().every((one) => isLocalPath(one) || one instanceof WritableStream);
  }],
  overwrite: "boolean",
  useParallel: "boolean",
  pairedFiles: "boolean",
  interleaved: "boolean",
  writeSingleton: "boolean",
  report: "boolean",
  summarize: "boolean",
  http: HTTP_RULE,
  ...TASK_RULES,
};

function wantsReports(options: StepOptions & ReadJobOptions): boolean {
  const { report, summarize } = options;
  if (summarize) checkValue("With summarize, report", report, ["true", () => report !== false]);
  return report ?? (summarize || usesSteps(options));
}

/**
 * Shortens FASTQ reads, by one method or by several steps in one pass. Unless a step filters, all
 * reads are written, even when nothing is left of them. Mates always stay in step.
 *
 * @throws {ArgumentError} If an option makes no sense, or an output is also an input.
 * @throws {FormatError} If an input is not valid FASTQ, or a read has no mate.
 * @throws {IoError} If a file cannot be read or written, or exists without `overwrite`.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { seqtrim } from "@flatdex/flatdex";
 *
 * const { reports } = await seqtrim("testdata/reads.fastq", {
 *   qualityCutoff: 20,
 *   adapters: "illumina",
 *   minLength: 7,
 *   output: new WritableStream(),
 * });
 * assert.deepEqual(reports![0].steps.map(({ reads }) => reads), [1, 0, 2]);
 * ```
 */
export async function seqtrim(
  inputs: ReadSource | readonly ReadSource[],
  options: SeqTrimOptions = {},
): Promise<SeqTrimResult> {
  checkOptions(options, { ...planRules("trim"), ...JOB_RULES });
  const withReports = wantsReports(options);
  const { runJob } = await import("./job.ts");
  const { outFiles, reports, shortened } = await runJob("trim", inputs, options);
  return {
    outFiles,
    nSeqTrimmed: shortened,
    nSeqUntrimmed: reports.map(({ readsIn }, i) => readsIn - shortened[i]),
    ...(withReports && { reports }),
  };
}

/**
 * Keeps the FASTQ reads that pass; of pairs, those whose mates pass too. It takes the same steps as
 * {@link seqtrim}, but a quality method filters unless its step says otherwise.
 *
 * @throws {ArgumentError} If an option makes no sense, or an output is also an input.
 * @throws {FormatError} If an input is not valid FASTQ, or a read has no mate.
 * @throws {IoError} If a file cannot be read or written, or exists without `overwrite`.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { seqfilter } from "@flatdex/flatdex";
 *
 * const { nSeqIn, nSeqOut } = await seqfilter("testdata/reads.fastq", {
 *   steps: [{ method: "MinLength", threshold: 8 }, { method: "MeanQuality", threshold: 35 }],
 *   output: new WritableStream(),
 * });
 * assert.deepEqual([nSeqIn, nSeqOut], [[1], [2]]);
 * ```
 */
export async function seqfilter(
  inputs: ReadSource | readonly ReadSource[],
  options: SeqFilterOptions = {},
): Promise<SeqFilterResult> {
  checkOptions(options, { ...planRules("filter"), ...JOB_RULES });
  const withReports = wantsReports(options);
  const { runJob } = await import("./job.ts");
  const { outFiles, reports } = await runJob("filter", inputs, options);
  return {
    outFiles,
    nSeqIn: reports.map(({ readsOut }) => readsOut),
    nSeqOut: reports.map(({ readsIn, readsOut }) => readsIn - readsOut),
    ...(withReports && { reports }),
  };
}
