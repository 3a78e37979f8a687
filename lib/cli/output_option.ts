import { locationOf } from "../core/locations.ts";
import { checkTextName } from "../core/output_names.ts";
import { checkOutputs } from "../core/output_paths.ts";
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
  const path = checkedOutputPath(args, terminal, inputs, option);
  checkTextName(path);
  return openOutput(path, terminal.task);
}

/** The same for a caller who opens the path itself. */
export function checkedOutputPath(
  args: Arguments,
  terminal: Terminal,
  inputs: string[],
  option = "output",
): string {
  const path = locationOf(args.text(option) ?? "-");
  if (option === "plot" && /\.(png|jpe?g|pdf|eps|tiff?)$/i.test(path)) {
    args.fail(`--plot draws SVG, so ${path} would not be what its name says`);
  }
  terminal.outputs.push(path);
  checkOutputs(terminal.outputs, { inputs });
  return path;
}
