import { dirname } from "node:path";
import { sortAlignments } from "../../alignments/sort.ts";
import { quote } from "../../core/errors.ts";
import { statIfPresent } from "../../core/files.ts";
import { outputIn, WRITING_OPTIONS } from "../alignment_output.ts";
import type { Arguments, Command } from "../command.ts";
import { inputNamed, operandsOrPipe } from "../standard_input.ts";

export const command: Command = {
  usage: ["sort [OPTIONS] [FILE]"],
  about: `Sorts SAM or BAM by reference, position and strand, as samtools sort does; - or no FILE is
stdin. The output is BAM, unless it is named .sam. What does not fit the memory waits on disk, uncompressed.`,
  options: {
    output: { short: "o", value: "FILE", help: "Write here, not to standard output" },
    ...WRITING_OPTIONS,
    level: { short: "l", value: "N", help: "Compress at this level, from 0 to 9 (default: 3)" },
    "by-name": { short: "n", help: "Sort by read name, with numbers in their natural order" },
    memory: {
      short: "m",
      value: "SIZE",
      help: "Bytes of records to hold, with K, M or G (default: 192M)",
    },
    "temp-dir": {
      short: "T",
      value: "PREFIX",
      help: "The folder where records wait, or a name in it (default: the output's folder)",
    },
  },
  examples: ["flatdex sort reads.sam -o sorted.bam"],
  async run(args, terminal) {
    const [path] = operandsOrPipe(args, "FILE", 1);
    const [output, options] = outputIn(args, args.integer("level", 0));
    // As in samtools, SAM is not compressed to begin with.
    if (args.flag("uncompressed") && options.format === "sam") options.level = undefined;
    await sortAlignments(inputNamed(path), output, {
      ...terminal.task,
      ...options,
      by: args.flag("by-name") ? "name" : "position",
      memory: memoryIn(args),
      tempDir: folderOf(args.text("temp-dir")),
    });
    return 0;
  },
};

/** samtools takes a name that is no folder for the beginning of its files' names. Ours have none. */
function folderOf(prefix?: string): string | undefined {
  if (prefix === undefined || statIfPresent(prefix)?.isDirectory) return prefix;
  return /[\\/]$/.test(prefix) ? prefix : dirname(prefix);
}

function memoryIn(args: Arguments): number | undefined {
  const text = args.text("memory");
  if (text === undefined) return undefined;
  const [, number, unit] = /^(\d{1,12}(?:\.\d+)?)([KMG]?)$/.exec(text.toUpperCase()) ?? [];
  const bytes = Math.min(2 ** 40, Math.floor(+number * 1024 ** ["", "K", "M", "G"].indexOf(unit)));
  return bytes >= 1 ? bytes : args.fail(`--memory must be a size such as 500M, not ${quote(text)}`);
}
