import { extractFeatures } from "../../convert/extract_features.ts";
import { writeSequences } from "../../convert/write_sequences.ts";
import type { Warning } from "../../core/errors.ts";
import { readSequences } from "../../streaming/read_sequences.ts";
import { type Command, NOT_FOUND_STATUS } from "../command.ts";
import { checkedOutputPath, OUTPUT_OPTION } from "../output_option.ts";
import { inputNamed, operandsOrPipe } from "../standard_input.ts";

export const command: Command = {
  usage: ["extract [OPTIONS] FILE... --feature KEY"],
  about: `Writes the features of a key as FASTA, each named by its protein_id, locus_tag or gene, or
else by its place. FILE is GenBank, EMBL, INSDSeq, UniProt or JSON Lines; it may be compressed, a URL,
or - for standard input, which is the default in a pipe. Translation follows transl_table,
codon_start, transl_except, start codons and partial ends, and has no final stop. A feature that
cannot be cut out is named, the rest are written, and the exit status is 3.`,
  options: {
    feature: { value: "KEY", help: "Such as CDS, gene or rRNA; several with commas" },
    translate: { help: "Write proteins in the place of bases" },
    table: { value: "N", help: "NCBI's genetic code for features that name none (default: 1)" },
    "line-width": {
      short: "w",
      value: "N",
      help: "Residues in a line, or 0 for all (default: 80)",
    },
    format: { value: "NAME", help: "What FILE is (default: by content)" },
    output: OUTPUT_OPTION,
  },
  examples: [
    "flatdex extract genome.gbff.gz --feature CDS --translate -o proteins.faa",
    "flatdex get refseq NC_005816 | flatdex extract - --feature rRNA,tRNA",
  ],
  async run(args, terminal) {
    const files = operandsOrPipe(args, "FILE"), { task } = terminal;
    const feature = args.all("feature").flatMap((list) => list.split(","));
    if (feature.length === 0) args.fail("--feature KEY is missing");
    const reading = { ...task, format: args.text("format"), references: false, comments: false };
    const inputs = files.map((file) => readSequences(inputNamed(file), reading));
    async function* records() {
      for (const input of inputs) yield* input;
    }

    let status = 0;
    const onWarning = ({ code, message }: Warning) => {
      if (code !== "skipped-feature") return task.onWarning!({ code, message });
      terminal.error(message);
      status = NOT_FOUND_STATUS;
    };
    const pieces = extractFeatures(records(), {
      feature,
      translate: args.flag("translate"),
      table: args.integer("table"),
      signal: task.signal,
      onWarning,
    });
    const lineWidth = args.integer("line-width", 0);
    const output = checkedOutputPath(args, terminal, files.filter((file) => file !== "-"));
    const { signal, threads } = task;
    await writeSequences(output, pieces, {
      format: "fasta",
      lineWidth,
      signal,
      threads,
      onWarning,
    });
    return status;
  },
};
