import { isUrl, statIfPresent } from "../../core/files.ts";
import { checkOutputs, isDescriptor } from "../../core/output_paths.ts";
import { runtime } from "../../core/runtime/mod.ts";
import { bgzip } from "../../io/compress/bgzip.ts";
import { gunzip } from "../../io/gunzip.ts";
import type { Arguments, Command } from "../command.ts";
import { inputNamed } from "../standard_input.ts";

const SUFFIX = /\.b?gz$/i;

export const command: Command = {
  usage: ["bgzip [OPTIONS] FILE"],
  about:
    `Compresses FILE as BGZF, which any gzip reader reads and "index", "get" and "faidx" can seek in.
The output is FILE.gz, or for ordinary gzip NAME.gz, which is recompressed, NAME.bgz.
FILE is kept. With - for FILE, standard input goes to standard output.`,
  options: {
    output: { short: "o", value: "FILE", help: "Write here; it may be FILE itself" },
    stdout: { short: "c", help: "Write to standard output" },
    overwrite: { short: "f", help: "Replace a file that has the default output name" },
    level: { short: "l", value: "0-9", help: "From fastest to smallest (default: 3)" },
    index: { short: "i", help: "Also write the output's .gzi" },
    decompress: { short: "d", help: "Decompress instead, to FILE without its .gz" },
  },
  examples: ["flatdex bgzip genome.fa", "flatdex bgzip downloaded.fa.gz -o genome.fa.gz"],
  async run(args, terminal) {
    const [path] = args.operands("FILE", 1), output = outputPath(path, args);
    const input = inputNamed(path);
    if (output !== "-") terminal.cleanUpOnSignal();
    if (args.flag("decompress")) {
      args.refuse(["level", "index"], "with --decompress");
      await gunzip(input, output, terminal.task);
    } else {
      if (output === "-" && runtime.stdout.isTerminal()) {
        args.fail("Compressed data cannot go to a terminal");
      }
      // One that is there would no longer fit.
      const gzindex =
        args.flag("index") || (!isDescriptor(output) && statIfPresent(`${output}.gzi`))
          ? `${output}.gzi`
          : undefined;
      await bgzip(input, output, { ...terminal.task, level: args.integer("level", 0), gzindex });
    }
    return 0;
  },
};

function outputPath(path: string, args: Arguments): string {
  if (args.flag("stdout")) args.refuse(["output"], "with --stdout");
  const given = args.text("output") ?? (args.flag("stdout") || path === "-" ? "-" : undefined);
  if (given !== undefined) return given;
  if (isUrl(path) || (args.flag("decompress") && !SUFFIX.test(path))) {
    args.fail("Name the output with -o");
  }
  const stem = path.replace(SUFFIX, "");
  const name = args.flag("decompress") ? stem : /\.gz$/i.test(path) ? `${stem}.bgz` : `${stem}.gz`;
  checkOutputs([name], { overwrite: args.flag("overwrite") });
  return name;
}
