import { readAlignments } from "../../alignments/read_alignments.ts";
import type { AlignmentRecords } from "../../alignments/records.ts";
import { locationOf } from "../../core/locations.ts";
import { checkOutputs } from "../../core/output_paths.ts";
import type { Region } from "../../region.ts";
import {
  ALIGNMENT_OPTIONS,
  alignmentOperands,
  CUSTOM_INDEX_OPTION,
  filterIn,
  flagsIn,
  openAlignments,
  regionFor,
} from "../alignment_options.ts";
import { outputIn, WRITING_OPTIONS } from "../alignment_output.ts";
import { type Arguments, type Command, NOT_FOUND_STATUS } from "../command.ts";
import { openOutputOption, OUTPUT_OPTION } from "../output_option.ts";
import { inputNamed, isStandardInput } from "../standard_input.ts";
import type { Terminal } from "../terminal.ts";

/** What else samtools calls some options. */
const OTHER_SPELLINGS = new Map([
  ["rf", "include-flags"],
  ["incl-flags", "include-flags"],
  ["excl-flags", "exclude-flags"],
  ["targets-file", "target-file"],
  ["regions-file", "region-file"],
]);

export const command: Command = {
  usage: ["view [OPTIONS] FILE [REGION...]", "view [OPTIONS] -X FILE INDEX [REGION...]"],
  about: `Prints the alignments of a SAM or BAM file as samtools view does; - or no FILE is stdin.
A REGION is NAME or NAME:START-END, * (reads on no reference) or . (all). Regions are printed in turn,
through an index that is built on first use. BAM must be sorted for that, and SAM need not be.
Regions that are not found are named, the rest are printed, and the exit status is 3.`,
  options: {
    count: { short: "c", help: "Print only the number of alignments" },
    "with-header": { short: "h", help: "Print the header too" },
    "header-only": { short: "H", help: "Print only the header" },
    bam: { short: "b", help: "Write BAM, which is also what an output named .bam gets" },
    fast: { short: "1", help: "Write BAM, compressed as little as may be" },
    output: OUTPUT_OPTION,
    ...WRITING_OPTIONS,
    "target-file": {
      short: "L",
      value: "BED",
      help: "Only reads that overlap these regions, or positions as in VCF",
    },
    "use-index": {
      short: "M",
      help: "Print each read once, in order, however regions overlap; -L then uses the index",
    },
    "region-file": { value: "BED", help: "The same as -M -L BED" },
    reference: {
      short: "T",
      value: "FASTA",
      help: "Declares the references of SAM without @SQ lines",
    },
    "fai-reference": {
      short: "t",
      value: "FAI",
      help: "The same, from a table of names and lengths",
    },
    "customized-index": CUSTOM_INDEX_OPTION,
    ...ALIGNMENT_OPTIONS,
    "include-flags": { value: "FLAGS", help: "Only reads with any of these" },
    "exclude-all-flags": { short: "G", value: "FLAGS", help: "Not the reads with all of these" },
    "no-header": { help: "The default", hidden: true },
    ...Object.fromEntries(
      Array.from(
        OTHER_SPELLINGS,
        ([other, name]) => [other, { value: "VALUE", help: `--${name}`, hidden: true }],
      ),
    ),
    "sam-input": { short: "S", help: "Ignored, as in samtools", hidden: true },
  },
  examples: [
    "flatdex view reads.bam chr1:10,000-20,000",
    "flatdex view -c -F SECONDARY,DUP -q 30 reads.bam",
    "flatdex view -M -L exons.bed --write-index -o exons.bam reads.bam",
  ],
  async run(args, terminal) {
    for (const option of args.given) option[0] = OTHER_SPELLINGS.get(option[0]) ?? option[0];
    const [path, ...texts] = alignmentOperands(args);
    const bed = args.text("region-file") ?? args.text("target-file");
    const merge = args.flag("use-index") || args.flag("region-file");
    if (args.flag("region-file")) args.refuse(["target-file"], "with --region-file");
    if (bed !== undefined && isStandardInput(bed) && path === "-") {
      args.fail("Standard input cannot give both the alignments and the regions");
    }
    const print = printerFor(args, terminal, bed === undefined ? [path] : [path, bed]);
    const overlapping = bed === undefined ? undefined : await readTargets(bed, terminal);
    const options = {
      ...terminal.task,
      ...filterIn(args),
      requireAnyFlags: flagsIn(args, "include-flags"),
      excludeAllFlags: flagsIn(args, "exclude-all-flags"),
      overlapping,
    };
    const references = args.text("fai-reference") ?? args.text("reference");
    if (texts.length === 0 && !(merge && overlapping)) {
      await print(readAlignments(inputNamed(path), { ...options, references }));
      return 0;
    }
    await using file = await openAlignments(path, args, terminal);
    if (references !== undefined && !file.header.sequenceDictionary) {
      args.refuse(["reference", "fai-reference"], "to regions");
    }
    const regions = texts.flatMap((text) =>
      text === "." || text === "*" ? text : regionFor(text, file, terminal) ?? []
    );
    await print(file.read(texts.length === 0 ? "." : regions, { ...options, merge }));
    return regions.length < texts.length ? NOT_FOUND_STATUS : 0;
  },
};

async function readTargets(path: string, terminal: Terminal): Promise<Region[]> {
  const { readBed } = await import("../../region.ts");
  const { signal, http } = terminal.task;
  return (await Array.fromAsync(readBed(inputNamed(path), { signal, http, positions: true })))
    .flat();
}

/** Checks the options of the output, and gives the function that writes it. */
function printerFor(
  args: Arguments,
  terminal: Terminal,
  inputs: string[],
): (records: AlignmentRecords) => Promise<unknown> {
  const [path, options] = outputIn(args, args.flag("fast") ? 1 : undefined);
  if (args.flag("count")) {
    args.refuse(["write-index"], "with --count");
    return async (records) => {
      await using output = await openOutputOption(args, terminal, inputs);
      const total = await records.count();
      terminal.clearBar();
      await output.write(`${total}\n`);
      await output.finish();
    };
  }
  checkOutputs([locationOf(path)], { inputs });
  const asksForBam = ["bam", "fast", "uncompressed"].find((name) => args.flag(name));
  if (asksForBam && options.format === "sam") args.refuse([asksForBam], "to SAM");
  return (records) =>
    records.write(path, {
      ...options,
      format: asksForBam ? "bam" : options.format,
      header: headerIn(args),
    });
}

/** `--no-header` cancels the `-h` and `-H` that come before it. */
function headerIn({ given }: Arguments): boolean | "only" {
  const names = given.map(([name]) => name), left = names.slice(names.lastIndexOf("no-header") + 1);
  return left.includes("header-only") ? "only" : left.includes("with-header");
}
