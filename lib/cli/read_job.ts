// What "trim" and "filter" have in common.
import { quote } from "../core/errors.ts";
import { isDescriptor } from "../core/output_paths.ts";
import type { Criterion } from "../trim_filter/criterion.ts";
import type { Encoding } from "../streaming/encodings.ts";
import type { ReadJobOptions } from "../trim_filter/trim_and_filter.ts";
import type { Arguments, Option } from "./command.ts";
import { inputNamed, shownAs } from "./standard_input.ts";
import { printText, type Terminal } from "./terminal.ts";

export const QUALITY_METHODS_HELP =
  `  MaxNumberLowQualityBases N,Q   At most N bases may score below Q (the default: 0,10)
  MaxPercentLowQualityBases P,Q  At most P percent may score below Q (0,10)
  MeanQuality M                  The mean score must be at least M (0)`;

export const ENCODING_OPTION: Option = {
  value: "NAME",
  help: "Illumina18 (default) or Sanger; Solexa; Illumina13 or Illumina15",
};

export const READ_JOB_OPTIONS: Record<string, Option> = {
  method: { value: "NAME", help: "One of the methods above, in any case" },
  threshold: { value: "LIST", help: "Its number, or two with a comma" },
  "window-size": { value: "N", help: "Judge every run of N bases" },
  encoding: ENCODING_OPTION,
  output: {
    short: "o",
    value: "FILE",
    help: "Write here, once for each input; - is stdout, .gz compresses",
  },
  "output-dir": { value: "DIR", help: "Where outputs go otherwise (default: the current folder)" },
  "output-suffix": { value: "TEXT", help: "Added to each input's base name for them" },
  overwrite: { help: "Replace existing files" },
  paired: { help: "Files come in twos, with mates in the same order" },
  interleaved: { help: "Every read is followed by its mate" },
  json: { help: "Print the counts as JSON: to stdout, or stderr if the reads go there" },
};

export interface ReadJob {
  inputs: string[];
  // deno-lint-ignore no-explicit-any -- the library checks the method's name
  options: Criterion<any> & ReadJobOptions;
}

export function readJob(args: Arguments, terminal: Terminal): ReadJob {
  const paths = args.operands("FILE"), usesStdin = paths.includes("-");
  if (usesStdin && paths.indexOf("-") !== paths.lastIndexOf("-")) {
    args.fail("Standard input can be read only once");
  }
  const output = args.flag("output")
    ? args.all("output")
    : usesStdin && paths.length === 1
    ? ["-"]
    : undefined;
  if (args.flag("output") && !args.flag("write-singleton")) args.refuse(["output-dir"], "with -o");
  const threshold = args.text("threshold")?.split(",").map((text) => {
    const value = /^inf(inity)?$/i.test(text) ? Infinity : text.trim() === "" ? NaN : Number(text);
    return Number.isNaN(value) ? args.fail(`--threshold takes numbers, not ${quote(text)}`) : value;
  });
  return {
    inputs: paths.map(inputNamed),
    options: {
      ...terminal.task,
      method: args.text("method"),
      threshold,
      windowSize: /^inf/i.test(args.text("window-size") ?? "")
        ? Infinity
        : args.integer("window-size"),
      encoding: args.text("encoding") as Encoding | undefined,
      output,
      outputDir: args.text("output-dir"),
      outputSuffix: args.text("output-suffix"),
      overwrite: args.flag("overwrite"),
      pairedFiles: args.flag("paired"),
      interleaved: args.flag("interleaved"),
    },
  };
}

/** Prints the result, with `counts` saying what became of an input's reads. */
export async function report(
  result: { outFiles: string[] },
  counts: (input: number) => string,
  args: Arguments,
  terminal: Terminal,
): Promise<number> {
  const { outFiles } = result, paths = args.positionals;
  terminal.endTask();
  if (!args.flag("json")) {
    paths.forEach((path, i) => {
      const singletons = outFiles[paths.length + i]
        ? `, singletons to ${outFiles[paths.length + i]}`
        : "";
      terminal.note(
        `${shownAs(path)}: ${counts(i)}${
          isDescriptor(outFiles[i]) ? "" : `; written to ${outFiles[i]}`
        }${singletons}`,
      );
    });
  } else if (outFiles.some(isDescriptor)) terminal.write(`${JSON.stringify(result)}\n`);
  else await printText(`${JSON.stringify(result)}\n`);
  return 0;
}
