import { quote } from "../../core/errors.ts";
import { sortAlignments } from "../../alignments/sort.ts";
import type { Arguments, Command } from "../command.ts";
import { checkedOutputPath } from "../output_option.ts";
import { inputNamed } from "../standard_input.ts";

export const command: Command = {
  usage: ["sort [OPTIONS] FILE"],
  about: `Sorts SAM or BAM by reference, position and strand, as samtools sort does; - is stdin.
What does not fit the memory waits on disk, uncompressed.`,
  options: {
    output: { short: "o", value: "FILE", help: "Write here, not to standard output" },
    "output-fmt": {
      short: "O",
      value: "bam|sam",
      help: "Default: sam if the output is named .sam, else bam",
    },
    memory: {
      short: "m",
      value: "SIZE",
      help: "Bytes of records to hold, with K, M or G (default: 192M)",
    },
    "temp-dir": {
      short: "T",
      value: "DIR",
      help: "Where records wait (default: the output's folder)",
    },
    "no-PG": { help: "Accepted as in samtools; no @PG line is ever added" },
  },
  examples: ["flatdex sort reads.sam -o sorted.bam"],
  async run(args, terminal) {
    const [path] = args.operands("FILE", 1), format = args.text("output-fmt")?.toLowerCase();
    if (format !== undefined && format !== "sam" && format !== "bam") {
      return args.fail(`--output-fmt must be bam or sam, not ${quote(format)}`);
    }
    await sortAlignments(inputNamed(path), checkedOutputPath(args, terminal, [path]), {
      ...terminal.task,
      format,
      memory: memoryIn(args),
      tempDir: args.text("temp-dir"),
      overwrite: true,
    });
    return 0;
  },
};

function memoryIn(args: Arguments): number | undefined {
  const text = args.text("memory");
  if (text === undefined) return undefined;
  const [, number, unit] = /^(\d{1,12}(?:\.\d+)?)([KMG]?)$/.exec(text.toUpperCase()) ?? [];
  const bytes = Math.min(2 ** 40, Math.floor(+number * 1024 ** ["", "K", "M", "G"].indexOf(unit)));
  return bytes >= 1 ? bytes : args.fail(`--memory must be a size such as 500M, not ${quote(text)}`);
}
