import { encodeText } from "../../core/bytes.ts";
import { isMapped } from "../../alignments/alignment_file.ts";
import { checkPictureSize, type DrawnRead, packReads } from "../../coverage/draw_reads.ts";
import { closingFile } from "../../alignments/open_file.ts";
import { SPAN, START } from "../../kernels/bam.ts";
import { ALIGNMENT_OPTIONS, filterFor, openIndexed, stretchFor } from "../alignment_options.ts";
import { type Command, NOT_FOUND_STATUS } from "../command.ts";
import { openOutputOption, OUTPUT_OPTION } from "../output_option.ts";

/** Far more than anyone reads, and still little memory. */
const MOST_READS = 500_000;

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
  },
  examples: ["flatdex align reads.bam chr1:10,000-10,080"],
  async run(args, terminal) {
    const [path, region] = args.operands("FILE", 2), filter = filterFor(args);
    if (region === undefined) args.fail("REGION is missing");
    const file = await openIndexed(args, terminal);
    await using _file = closingFile(file);
    const stretch = stretchFor(region, file, terminal);
    if (!stretch) return NOT_FOUND_STATUS;
    const { reference, start } = stretch, reads: DrawnRead[] = [];
    const end = stretch.end < Infinity ? stretch.end : file.header.references[reference].length;
    checkPictureSize(1, end - start);
    for await (const batch of filter(file.query(reference, start, end, terminal.task))) {
      batch.keep((row) => {
        const from = batch.rows[row + START], to = from + batch.rows[row + SPAN];
        return isMapped(batch.rows, row) && to > from &&
          (!args.flag("full") || (from >= start && to <= end));
      });
      for (const line of await file.linesIn(batch)) {
        const fields = line.split("\t", 10);
        reads.push({
          start: +fields[3],
          signature: fields[5],
          sequence: fields[9] === "*" ? "" : fields[9],
        });
      }
      if (reads.length > MOST_READS) {
        args.fail(`The region has over ${MOST_READS} reads; ask for a shorter one`);
      }
    }
    const { alignment } = packReads(reads, start + 1, end, args.flag("trim"));
    if (reads.length === 0) terminal.note(`No mapped read is in ${region}`);
    await using output = await openOutputOption(args, terminal, [path]);
    for (const row of alignment) await output.write(encodeText(`${row}\n`));
    await output.finish();
    return 0;
  },
};
