import { convert } from "../../convert/convert.ts";
import type { Command } from "../command.ts";
import { CONVERT_OPTIONS, convertOptionsOf } from "../convert_options.ts";
import { checkedOutputPath, OUTPUT_OPTION } from "../output_option.ts";
import { inputNamed, isStandardInput, operandsOrPipe } from "../standard_input.ts";

export const command: Command = {
  usage: ["convert [OPTIONS] FILE... --to FORMAT"],
  about:
    `Parses files of any sequence format, SAM or BAM, and writes them in another, one record at a
time and one file after the other. A FILE may be compressed, a URL, or - or none for standard input. What the new format has no place for is
left out. Alignments become the reads that were sequenced, as with "samtools fastq", except in JSON,
which has every alignment with all its fields. --to may be left to the extension of -o.`,
  options: {
    ...CONVERT_OPTIONS,
    format: { value: "NAME", help: "What the files are (default: each by its content)" },
    output: OUTPUT_OPTION,
  },
  examples: [
    "flatdex convert uniprot_sprot.dat.gz --to fasta --show namespace,accession,name,description",
    "flatdex convert plasmid.gb -o plasmid.embl",
    "flatdex convert lane1.bam lane2.bam -o reads.fastq.gz",
    "flatdex convert uniprot_sprot.xml --to json --omit references,comments",
  ],
  async run(args, terminal) {
    const files = operandsOrPipe(args, "FILE");
    if (files.filter(isStandardInput).length > 1) args.fail("Standard input can be read only once");
    const options = { ...convertOptionsOf(args, terminal), from: args.text("format") };
    const output = checkedOutputPath(
      args,
      terminal,
      files.filter((file) => !isStandardInput(file)),
    );
    await convert(files.map(inputNamed), output, options);
    return 0;
  },
};
