import { encodeText } from "../../core/bytes.ts";
import { readAlignments } from "../../alignments/read_alignments.ts";
import type { AlignmentRecords } from "../../alignments/records.ts";
import { ALIGNMENT_OPTIONS, filterIn, openAlignments, regionFor } from "../alignment_options.ts";
import { type Arguments, type Command, NOT_FOUND_STATUS } from "../command.ts";
import { checkedOutputPath, openOutputOption, OUTPUT_OPTION } from "../output_option.ts";
import { inputNamed } from "../standard_input.ts";
import type { Terminal } from "../terminal.ts";

export const command: Command = {
  usage: ["view [OPTIONS] FILE [REGION...]"],
  about: `Prints the alignments of a SAM or BAM file as samtools view does; - is stdin.
A REGION is NAME or NAME:START-END, * (reads on no reference) or . (all). Regions are printed in turn,
through an index that is built on first use. BAM must be sorted for that, and SAM need not be.
Regions that are not found are named, the rest are printed, and the exit status is 3.`,
  options: {
    count: { short: "c", help: "Print only the number of alignments" },
    "with-header": { short: "h", help: "Print the header too" },
    "header-only": { short: "H", help: "Print only the header" },
    bam: { short: "b", help: "Write BAM, which is also what an output named .bam gets" },
    output: OUTPUT_OPTION,
    ...ALIGNMENT_OPTIONS,
    "no-PG": { help: "Accepted as in samtools; no @PG line is ever added" },
  },
  examples: [
    "flatdex view reads.bam chr1:10,000-20,000",
    "flatdex view -c -F SECONDARY,DUP -q 30 reads.bam",
    "flatdex view -o reads.bam reads.sam",
  ],
  async run(args, terminal) {
    const [path, ...texts] = args.operands("FILE");
    const options = { ...terminal.task, ...filterIn(args) };
    if (texts.length === 0) {
      await print(readAlignments(inputNamed(path), options), args, terminal);
      return 0;
    }
    await using file = await openAlignments(path, args, terminal);
    const regions = texts.flatMap((text) =>
      text === "." || text === "*" ? text : regionFor(text, file, terminal) ?? []
    );
    await print(file.read(regions, options), args, terminal);
    return regions.length < texts.length ? NOT_FOUND_STATUS : 0;
  },
};

async function print(
  records: AlignmentRecords,
  args: Arguments,
  terminal: Terminal,
): Promise<void> {
  const inputs = args.positionals.slice(0, 1);
  if (args.flag("count")) {
    await using output = await openOutputOption(args, terminal, inputs);
    const total = await records.count();
    terminal.clearBar();
    await output.write(encodeText(`${total}\n`));
    return await output.finish();
  }
  await records.write(checkedOutputPath(args, terminal, inputs), {
    format: args.flag("bam") ? "bam" : undefined,
    header: args.flag("header-only") ? "only" : args.flag("with-header"),
    overwrite: true,
  });
}
