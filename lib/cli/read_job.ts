// What "trim" and "filter" have in common.
import { basename } from "node:path";
import { checkOutputs, isDescriptor } from "../core/output_paths.ts";
import type { Encoding } from "../streaming/encodings.ts";
import type { Criterion, StepOptions } from "../trim_filter/criterion.ts";
import type { ReadReport } from "../trim_filter/report.ts";
import type { ReadJobOptions } from "../trim_filter/trim_and_filter.ts";
import type { Arguments, Option } from "./command.ts";
import { reportLines } from "./read_report.ts";
import { STEP_OPTIONS, stepOptions } from "./read_steps.ts";
import { inputNamed, operandsOrPipe } from "./standard_input.ts";
import { printText, type Terminal } from "./terminal.ts";

export const ENCODING_OPTION: Option = {
  value: "NAME",
  help: "Illumina18 (default) or Sanger; Solexa; Illumina13 or Illumina15",
};

export const READ_JOB_OPTIONS: Record<string, Option> = {
  ...STEP_OPTIONS,
  encoding: ENCODING_OPTION,
  "quality-base": { value: "N", help: "33 or 64, as --encoding", hidden: true },
  output: {
    short: "o",
    value: "FILE",
    help: "Write here, once for each input; - is stdout, .gz compresses. " +
      "One for two paired files interleaves them, and two for an interleaved file split it",
  },
  "paired-output": { short: "p", value: "FILE", help: "Write the second mates here, beside -o" },
  "output-dir": { value: "DIR", help: "Where outputs go otherwise (default: the current folder)" },
  "output-suffix": { value: "TEXT", help: "Added to each input's base name for them" },
  overwrite: { help: "Replace existing files" },
  paired: { help: "Files come in twos, with mates in the same order; -A and -p imply it" },
  interleaved: { help: "Every read is followed by its mate" },
  "write-singleton": { help: "Write a passing read whose mate fails to r_singleton.fastq" },
  plot: { value: "FILE.svg", help: "Draw the reads' statistics before and after" },
  json: { help: "Print the counts as JSON: to stdout, or stderr if the reads go there" },
  report: { help: "With --json, add bases and steps to the counts of a single --method too" },
};

type Options = StepOptions & Criterion<never> & ReadJobOptions;
type Result = { outFiles: string[]; reports?: ReadReport[] };

export interface ReadCommand<R extends Result> {
  action: "trim" | "filter";
  run(inputs: string[], options: Options): Promise<R>;
  /** In a few words, what became of an input's reads. */
  counts(result: R, input: number): string;
}

export async function runReadJob<R extends Result>(
  command: ReadCommand<R>,
  args: Arguments,
  terminal: Terminal,
): Promise<number> {
  const paths = readInputs(args), files = fileOptions(args, paths), steps = stepOptions(args);
  await using plot = await openPlot(args, terminal, paths, files.output);
  const result = await command.run(paths.map(inputNamed), {
    ...terminal.task,
    ...steps,
    ...files,
    encoding: encodingOf(args),
    report: true,
    summarize: plot !== undefined,
  });
  const { reports = [], ...counts } = result, { outFiles } = result;
  if (plot) {
    await plot.write(await beforeAndAfter(reports));
    await plot.finish();
  }
  terminal.endTask();

  if (!args.flag("json")) {
    const singletons = files.writeSingleton ? outFiles.slice(-paths.length) : [];
    for (const [i, report] of reports.entries()) {
      const lines = reportLines(report, command.counts(result, i), singletons[i]);
      for (const line of lines) terminal.note(line);
    }
    return 0;
  }
  const isBrief = !args.flag("report") && hasOneOwnMethod(command.action, args, reports);
  const json = `${JSON.stringify(isBrief ? counts : result)}\n`;
  if (![...outFiles, ...args.all("plot")].some(isDescriptor)) return await printText(json);
  terminal.write(json);
  return 0;
}

/** The files named, or else piped input. */
export function readInputs(args: Arguments): string[] {
  const paths = operandsOrPipe(args, "FILE");
  if (paths.indexOf("-") !== paths.lastIndexOf("-")) {
    args.fail("Standard input can be read only once");
  }
  return paths;
}

/** By its name, or by cutadapt's number. */
function encodingOf(args: Arguments): Encoding | undefined {
  const base = args.integer("quality-base");
  if (base === undefined) return args.text("encoding") as Encoding | undefined;
  args.refuse(["encoding"], "with --quality-base");
  if (base !== 33 && base !== 64) args.fail(`--quality-base must be 33 or 64, not ${base}`);
  return base === 33 ? "Illumina18" : "Illumina13";
}

/** Scripts compare the JSON of such a call whole, so it gains no field unasked. */
function hasOneOwnMethod(action: string, args: Arguments, [report]: ReadReport[]): boolean {
  const ofMethod = ["method", "threshold", "window-size"];
  const hasOthers = args.flag("plot") ||
    Object.keys(STEP_OPTIONS).some((name) => args.flag(name) && !ofMethod.includes(name));
  return !hasOthers && report.steps.length === 1 && report.steps[0].action === action;
}

function fileOptions(args: Arguments, paths: string[]): ReadJobOptions & { output?: string[] } {
  const firsts = args.all("output"), seconds = args.all("paired-output");
  if (seconds.length > 0 && seconds.length !== firsts.length) args.fail("Each -p needs its -o");
  if (firsts.length > 0 && !args.flag("write-singleton")) args.refuse(["output-dir"], "with -o");
  const named = seconds.length > 0 ? firsts.flatMap((path, i) => [path, seconds[i]]) : firsts;
  const isFilter = paths.length === 1 && paths[0] === "-";

  // As in cutadapt, --interleaved is said of the output when there are two inputs for one -o.
  const joinsFiles = args.flag("interleaved") && paths.length === 2 * firsts.length;
  const interleaved = args.flag("interleaved") && !joinsFiles;
  const impliesPairs = args.flag("mate-adapter") || seconds.length > 0;
  if (seconds.length > 0 && paths.length !== (interleaved ? 1 : 2) * seconds.length) {
    args.fail("Each -o and -p need two mate files, or one that is --interleaved");
  }
  return {
    output: named.length > 0 ? named : isFilter ? ["-"] : undefined,
    outputDir: args.text("output-dir"),
    outputSuffix: args.text("output-suffix"),
    overwrite: args.flag("overwrite"),
    pairedFiles: args.flag("paired") || joinsFiles || (impliesPairs && !interleaved),
    interleaved,
    writeSingleton: args.flag("write-singleton"),
  };
}

async function openPlot(
  args: Arguments,
  terminal: Terminal,
  inputs: string[],
  outputs: string[] = [],
) {
  const path = args.text("plot");
  if (path === undefined) return undefined;
  checkOutputs([...outputs, path], { inputs, overwrite: args.flag("overwrite") });
  const { openOutputOption } = await import("./output_option.ts");
  return await openOutputOption(args, terminal, inputs, "plot");
}

async function beforeAndAfter(reports: ReadReport[]): Promise<string> {
  const { plotReadSummary } = await import("../bio_read/summary_plot.ts");
  const summaries = reports.flatMap(({ before, after }) => [before!, after!]);
  const labels = reports.flatMap(({ input }) =>
    ["before", "after"].map((when) => `${basename(input)}, ${when}`)
  );
  return plotReadSummary(summaries, { title: "Reads before and after", labels });
}
