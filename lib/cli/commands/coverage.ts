import type { AlignmentFilter } from "../../alignments/filter.ts";
import type { AlignmentFile } from "../../alignments/handle.ts";
import { quote } from "../../core/errors.ts";
import { isDescriptor } from "../../core/output_paths.ts";
import type { BinType } from "../../coverage/bins.ts";
import type { DepthOptions } from "../../coverage/read_depths.ts";
import { plotCoverage, writeCoverage } from "../../coverage/write_coverage.ts";
import type { Region } from "../../region.ts";
import {
  ALIGNMENT_OPTIONS,
  alignmentOperands,
  CUSTOM_INDEX_OPTION,
  filterIn,
  indexOptionsIn,
  openAlignments,
  regionFor,
} from "../alignment_options.ts";
import { type Arguments, type Command, NOT_FOUND_STATUS } from "../command.ts";
import { checkedOutputPath, openOutputOption, OUTPUT_OPTION } from "../output_option.ts";
import { inputNamed } from "../standard_input.ts";
import type { Terminal } from "../terminal.ts";

export const command: Command = {
  usage: ["coverage [OPTIONS] FILE [REGION...]"],
  about: `Prints reference, position and depth, zeros included, as samtools depth -a -J -g 0x700.
Every mapped read counts, whatever its quality: duplicates, secondary alignments and both of two
overlapping mates. Deletions are covered; introns (N) are not. Without a REGION, each reference that
has a mapped read is printed. BAM and standard input (-) must be sorted; a SAM file need not be,
unless its header says that it is.

-q is the least mapping quality, as in view. samtools depth calls that -Q; its -q is a least base
quality, which is never applied here. By default it also leaves out zeros, deletions, and reads that
are duplicates, secondary or failed: -F SECONDARY,QCFAIL,DUP leaves out those reads here.`,
  options: {
    "no-spliced": { help: "Count introns (N) as covered" },
    "bin-width": { value: "N", help: "One line for each bin of N positions, with the bin's start" },
    "bin-type": { value: "TYPE", help: "A bin's value: max (default), min or mean" },
    plot: { value: "FILE.svg", help: "Also draw the depth, a panel for each region or reference" },
    all: { short: "a", help: "Zeros are always printed; twice, also references without reads" },
    region: { short: "r", value: "REGION", help: "One more REGION" },
    bed: {
      short: "b",
      value: "FILE",
      help: "Only the positions in this BED file, in order and each once",
    },
    "max-depth": {
      short: "d",
      value: "N",
      help: "Accepted as in samtools depth; there is no limit",
    },
    "with-deletions": { short: "J", help: "Accepted as in samtools depth; deletions always count" },
    "mapping-quality": { short: "Q", value: "N", help: "The same as -q" },
    output: OUTPUT_OPTION,
    ...ALIGNMENT_OPTIONS,
    "customized-index": CUSTOM_INDEX_OPTION,
  },
  examples: [
    "flatdex coverage reads.bam chr1:10,000-20,000 --plot depth.svg",
    "flatdex coverage reads.bam --bin-width 1000 --bin-type mean -F DUP",
  ],
  async run(args, terminal) {
    const [path, ...operands] = alignmentOperands(args),
      texts = [...operands, ...args.all("region")];
    const filter = depthFilterIn(args), bins = binsIn(args);
    const bed = args.text("bed"), hasRegions = texts.length > 0 || bed !== undefined;
    if (texts.length > 0) args.refuse(["bed"], "with a REGION");
    args.integer("max-depth", 0);
    await using file = hasRegions ? await openAlignments(path, args, terminal) : undefined;
    const asked = file && bed !== undefined
      ? await regionsInBed(bed, file, terminal)
      : texts.map((text) => regionFor(text, file!, terminal));
    const regions = asked.filter((region) => region !== undefined);
    const inputs = [path, ...args.all("index"), ...args.all("bed")];
    const source = file ?? inputNamed(path), plotPath = args.text("plot");
    const options: DepthOptions = {
      ...terminal.task,
      ...filter,
      ...(file
        ? { regions, merge: bed !== undefined }
        : { ...indexOptionsIn(args), allReferences: args.all("all").length > 1 }),
      spliced: !args.flag("no-spliced"),
    };
    // A plot on standard output takes the place of the lines.
    if (plotPath !== undefined && isDescriptor(plotPath) && !args.flag("output")) {
      await using output = await openOutputOption(args, terminal, inputs, "plot");
      await output.write(await plotCoverage(source, options));
      await output.finish();
    } else {
      const plot = plotPath && checkedOutputPath(args, terminal, inputs, "plot");
      const output = checkedOutputPath(args, terminal, inputs);
      await writeCoverage(source, output, { ...options, ...bins, plot, overwrite: true });
    }
    return regions.length < asked.length ? NOT_FOUND_STATUS : 0;
  },
};

/** As with `regionFor`, one on an unknown reference is reported and gives `undefined`. */
async function regionsInBed(
  bed: string,
  file: AlignmentFile,
  terminal: Terminal,
): Promise<(Region | undefined)[]> {
  const { readBed } = await import("../../region.ts");
  const { signal, http } = terminal.task;
  const rows = await Array.fromAsync(readBed(inputNamed(bed), { signal, http, positions: true }));
  const byName = Map.groupBy(rows.flat(), ({ name }) => name);
  return [...byName].flatMap(([name, regions]) => regionFor(name, file, terminal) && regions);
}

function depthFilterIn(args: Arguments): AlignmentFilter {
  if (!args.flag("mapping-quality")) return filterIn(args);
  if (args.flag("min-MQ")) {
    args.fail("-q is the same as -Q here, and base qualities are not filtered");
  }
  return { ...filterIn(args), minMappingQuality: args.integer("mapping-quality", 0) };
}

function binsIn(args: Arguments): { binWidth?: number; binType?: BinType } {
  const binWidth = args.integer("bin-width"), type = args.text("bin-type")?.toLowerCase();
  if (!binWidth) args.refuse(["bin-type"], "without --bin-width");
  if (type === undefined || type === "max" || type === "min" || type === "mean") {
    return { binWidth, binType: type };
  }
  return args.fail(`--bin-type must be max, min or mean, not ${quote(type)}`);
}
