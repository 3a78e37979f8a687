import { encodeText } from "../../core/bytes.ts";
import { isUrl, statIfPresent } from "../../core/files.ts";
import { closingFile } from "../../alignments/open_file.ts";
import { openStream } from "../../alignments/stream.ts";
import { AlignmentWriter, formatNamed } from "../../alignments/writer.ts";
import type { Batch } from "../../formats/bam/batch.ts";
import type { AlignmentHeader } from "../../formats/bam/header.ts";
import { ALIGNMENT_OPTIONS, filterFor, openIndexed, stretchFor } from "../alignment_options.ts";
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
    const [path, ...regions] = args.operands("FILE"), filter = filterFor(args);
    if (regions.length === 0) {
      await using stream = await openStream(inputNamed(path), terminal.task);
      const isFile = isUrl(path) || (path !== "-" && statIfPresent(path)?.isFile);
      const header = isFile && stream.header.declared === 0 && writesBam(args)
        ? await scanHeader(path, terminal)
        : stream.header;
      await print(header, filter(stream.batches), args, terminal);
      return 0;
    }
    const file = await openIndexed(args, terminal);
    await using _file = closingFile(file);
    let status = 0;
    async function* batches() {
      for (const text of regions) {
        if (text === "." && !file.header.has(text)) {
          await using stream = await openStream(path, terminal.task);
          yield* stream.batches;
        } else if (text === "*" && !file.header.has(text)) yield* file.unplaced(terminal.task);
        else {
          const stretch = stretchFor(text, file, terminal);
          if (stretch) {
            yield* file.query(stretch.reference, stretch.start, stretch.end, terminal.task);
          } else status = NOT_FOUND_STATUS;
        }
      }
    }
    await print(file.header, filter(batches()), args, terminal);
    return status;
  },
};

function writesBam(args: Arguments): boolean {
  return !args.flag("count") &&
    (args.flag("bam") || formatNamed(args.text("output") ?? "") === "bam");
}

/** BAM lists its references first, and SAM without @SQ lines shows them only in its records. */
async function scanHeader(path: string, terminal: Terminal): Promise<AlignmentHeader> {
  await using stream = await openStream(path, terminal.task);
  for await (const _ of stream.batches);
  return stream.header;
}

async function print(
  header: AlignmentHeader,
  batches: AsyncIterable<Batch>,
  args: Arguments,
  terminal: Terminal,
): Promise<void> {
  const inputs = args.positionals.slice(0, 1);
  if (args.flag("count")) {
    await using output = await openOutputOption(args, terminal, inputs);
    let total = 0;
    for await (const { count } of batches) total += count;
    terminal.clearBar();
    await output.write(encodeText(`${total}\n`));
    return await output.finish();
  }
  const path = checkedOutputPath(args, terminal, inputs), isBam = writesBam(args);
  await using writer = await AlignmentWriter.open(path, isBam ? "bam" : "sam", terminal.task);
  if (isBam || args.flag("with-header") || args.flag("header-only")) {
    await writer.writeHeader(header);
  }
  if (!args.flag("header-only")) { for await (const batch of batches) await writer.write(batch); }
  await writer.finish();
}
