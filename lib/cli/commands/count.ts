import { countGenes, type CountGenesOptions } from "../../bio_map/genes/count_genes.ts";
import { quote } from "../../core/errors.ts";
import { nameOf } from "../../core/locations.ts";
import {
  ALIGNMENT_OPTIONS,
  filterIn,
  indexOptionsIn,
  openAlignments,
} from "../alignment_options.ts";
import { type Arguments, type Command, NOT_FOUND_STATUS } from "../command.ts";
import { openOutputOption, OUTPUT_OPTION } from "../output_option.ts";
import { inputNamed, isStandardInput, operandsOrPipe } from "../standard_input.ts";

export const command: Command = {
  usage: ["count [OPTIONS] FILE... --annotation GTF|GFF3|BED"],
  about:
    `Counts the reads of each gene in SAM or BAM files, sorted or not; - is stdin. Prints a title
row, then a row for each gene in the annotation's order: its id, and a count for each FILE.

A read counts once for every gene with an exon that one of its bases is aligned to. On single-end,
uniquely mapped reads that equals featureCounts -O. Each mate of a pair counts as a read of its own;
-F READ2 counts first reads only. A multi-mapped read counts at each of its alignments; -F
SECONDARY,SUPPLEMENTARY keeps one, and -q leaves out those that the aligner is unsure of.

References of the annotation that a FILE lacks are named, their genes count 0, and the exit status is 3.`,
  options: {
    annotation: {
      short: "a",
      value: "FILE",
      help: "The genes, as GTF, GFF3 or BED, gzipped or not",
    },
    "annotation-format": { value: "NAME", help: "gtf, gff3 or bed (default: told by content)" },
    "feature-type": {
      short: "t",
      value: "TYPE",
      help: "The rows of GTF or GFF3 that count (default: exon)",
    },
    attribute: {
      short: "g",
      value: "NAME",
      help: "What names a gene (default: gene_id in GTF; in GFF3, the ID of the topmost Parent)",
    },
    stranded: { short: "s", value: "HOW", help: "no (default), forward or reverse; or 0, 1 or 2" },
    lengths: { help: "Add a column with the length of each gene's exons, before the counts" },
    "use-index": { help: "Read only near the genes, through an index; faster for a few genes" },
    output: OUTPUT_OPTION,
    ...ALIGNMENT_OPTIONS,
  },
  examples: [
    "flatdex count a.bam b.bam --annotation genes.gtf.gz -o counts.tsv",
    "flatdex count reads.bam -a genes.gff3 -s reverse -F SECONDARY,SUPPLEMENTARY -q 10",
  ],
  async run(args, terminal) {
    const paths = operandsOrPipe(args, "FILE"),
      filter = filterIn(args),
      stranded = strandedIn(args);
    const annotation = args.text("annotation") ?? args.fail("--annotation is missing");
    if (args.all("annotation").length > 1) args.fail("Only one --annotation can be given");
    if ([...paths, annotation].filter(isStandardInput).length > 1) {
      args.fail("Standard input can be read only once");
    }
    if (paths.length > 1) args.refuse(["index"], "to several files");
    await using held = new AsyncDisposableStack();
    const usesIndex = args.flag("use-index") || Object.values(indexOptionsIn(args)).some(Boolean);
    const sources = [];
    for (const path of paths) {
      sources.push(
        usesIndex ? held.use(await openAlignments(path, args, terminal)) : inputNamed(path),
      );
    }
    const inputs = [...paths, annotation, ...args.all("index")];
    await using output = await openOutputOption(args, terminal, inputs);
    let status = 0;
    const genes = await countGenes(sources, inputNamed(annotation), {
      ...terminal.task,
      ...filter,
      stranded,
      format: args.text("annotation-format") as CountGenesOptions["format"],
      featureType: args.text("feature-type"),
      attribute: args.text("attribute"),
      onMissing({ message }) {
        terminal.error(message);
        status = NOT_FOUND_STATUS;
      },
    });
    const withLengths = args.flag("lengths");
    const rows = [
      ["gene", ...withLengths ? ["length"] : [], ...paths.map((path) => cell(nameOf(path)))],
      ...genes.map((
        { id, length, counts },
      ) => [cell(id), ...withLengths ? [length] : [], ...counts]),
    ];
    terminal.clearBar();
    await output.write(rows.map((row) => `${row.join("\t")}\n`).join(""));
    await output.finish();
    return status;
  },
};

function strandedIn(args: Arguments): CountGenesOptions["stranded"] {
  const text = args.text("stranded")?.toLowerCase() ?? "no";
  if (text === "no" || text === "0") return undefined;
  if (text === "forward" || text === "1") return "forward";
  if (text === "reverse" || text === "2") return "reverse";
  return args.fail(`--stranded must be no, forward or reverse, not ${quote(text)}`);
}

/** An id or a file's name may hold a tab or a line end, which are then written as GFF3 writes them. */
function cell(text: string): string {
  return text.replace(/[\t\r\n]/g, encodeURIComponent);
}
