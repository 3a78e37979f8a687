import { checkOutputs, isDescriptor } from "../core/output_paths.ts";
import { openOutput, type OutputFile } from "../io/open_output.ts";
import type { Arguments, Option } from "./command.ts";
import type { Terminal } from "./terminal.ts";

export const OUTPUT_OPTION: Option = {
  short: "o",
  value: "FILE",
  help: "Write here, not to standard output; compressed if it ends in .gz",
};

/** Opens what `-o`, or another option, names, unless that is one of `inputs`. */
export function openOutputOption(
  args: Arguments,
  terminal: Terminal,
  inputs: string[],
  option = "output",
): Promise<OutputFile> {
  return openOutput(checkedOutputPath(args, terminal, inputs, option), terminal.task);
}

/** The same for a caller who opens the path itself. */
export function checkedOutputPath(
  args: Arguments,
  terminal: Terminal,
  inputs: string[],
  option = "output",
): string {
  const path = args.text(option) ?? "-";
  if (option === "plot" && /\.(png|jpe?g|pdf|eps|tiff?)$/i.test(path)) {
    args.fail(`--plot draws SVG, so ${path} would not be what its name says`);
  }
  terminal.outputs.push(path);
  checkOutputs(terminal.outputs, { inputs });
  if (!isDescriptor(path)) terminal.cleanUpOnSignal();
  return path;
}
