import { drawReads } from "../../coverage/draw_reads.ts";
import {
  ALIGNMENT_OPTIONS,
  alignmentOperands,
  CUSTOM_INDEX_OPTION,
  filterIn,
  openAlignments,
  regionFor,
} from "../alignment_options.ts";
import { type Command, NOT_FOUND_STATUS } from "../command.ts";
import { openOutputOption, OUTPUT_OPTION } from "../output_option.ts";

export const command: Command = {
  usage: ["align [OPTIONS] FILE REGION"],
  about:
    `Draws the mapped reads of a region of a SAM or BAM file, packed into rows, with a column for
each position. A deletion shows as "-" and an intron as "."; insertions and clipped bases do not show.`,
  options: {
    full: { help: "Only reads wholly inside the region" },
    trim: { help: "Drop the blank columns at both ends" },
    output: OUTPUT_OPTION,
    ...ALIGNMENT_OPTIONS,
    "customized-index": CUSTOM_INDEX_OPTION,
  },
  examples: ["flatdex align reads.bam chr1:10,000-10,080"],
  async run(args, terminal) {
    args.operands("FILE", args.flag("customized-index") ? 3 : 2);
    const [path, text] = alignmentOperands(args), filter = filterIn(args);
    if (text === undefined) args.fail("REGION is missing");
    await using file = await openAlignments(path, args, terminal);
    const region = regionFor(text, file, terminal);
    if (!region) return NOT_FOUND_STATUS;
    const rows = await drawReads(file, region, {
      ...terminal.task,
      ...filter,
      full: args.flag("full"),
      trimAlignment: args.flag("trim"),
    });
    if (rows.length === 0) terminal.note(`No mapped read is in ${text}`);
    await using output = await openOutputOption(args, terminal, [path, ...args.all("index")]);
    for (const row of rows) await output.write(`${row}\n`);
    await output.finish();
    return 0;
  },
};
