import { isUrl, realPath, statIfPresent } from "../core/files.ts";
import { isDescriptor, openOutput, type Output } from "../io/output.ts";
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
): Promise<Output> {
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
  if (!isDescriptor(path)) {
    const target = statIfPresent(path)?.isFile && realPath(path);
    if (target && inputs.some((input) => !isUrl(input) && realPath(input) === target)) {
      args.fail(`The output ${path} is also an input`);
    }
    terminal.cleanUpOnSignal();
  }
  return path;
}
