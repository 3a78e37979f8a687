import { NotAStoreError, quote } from "../../core/errors.ts";
import { isUrl } from "../../core/locations.ts";
import { isDescriptor } from "../../core/output_paths.ts";
import { FaFile } from "../../faidx/fa_file.ts";
import type { WriteFastaOptions } from "../../faidx/write_fasta.ts";
import { readList } from "../../io/lists.ts";
import { readBed, type Region } from "../../region.ts";
import { type Arguments, type Command, NOT_FOUND_STATUS } from "../command.ts";
import { openOutputOption, OUTPUT_OPTION } from "../output_option.ts";
import { inputNamed } from "../standard_input.ts";
import type { Terminal } from "../terminal.ts";

const STRAND_MARKS = new Map<string, [string, string]>([
  ["rc", ["", "/rc"]],
  ["no", ["", ""]],
  ["sign", ["(+)", "(-)"]],
]);
const PRINTING_OPTIONS = ["reverse-complement", "mark-strand", "length", "continue", "write-index"];

export const command: Command = {
  usage: ["faidx [OPTIONS] FILE [REGION...]"],
  about:
    `Without regions, writes FILE.fai, and FILE.gzi for BGZF or FILE.gzx for ordinary gzip. With
regions, prints them as FASTA, first indexing a local file that has no index. FILE is FASTA or FASTQ,
and may be a URL.
A region is NAME, NAME:START-END, NAME:START- or {NAME}:START-END, counted from 1, inclusive.
One that is unknown, empty or past the end is named and left out, and the exit status is 3.`,
  options: {
    "region-file": {
      short: "r",
      value: "FILE",
      help: "Read regions from here, one a line; - is stdin",
    },
    bed: { value: "FILE", help: "Read regions from a BED file, and follow their strands" },
    "reverse-complement": { short: "i", help: "Print the opposite strand" },
    "mark-strand": {
      value: "TYPE",
      help: "In headers: rc (default), no, sign or custom,PLUS,MINUS",
    },
    length: { short: "n", value: "N", help: "Residues in a line, or 0 for one line (default: 60)" },
    fastq: { short: "f", help: "Print FASTQ, from a FASTQ file" },
    continue: { short: "c", help: "Print what there is of bad regions too, and exit with 0" },
    output: OUTPUT_OPTION,
    "write-index": { help: "Also index the output" },
    "fai-idx": { value: "FILE", help: "The index (default: FILE.fai)" },
    "gzi-idx": { value: "FILE", help: "A compressed file's table (default: FILE.gzi or FILE.gzx)" },
    "checkpoint-spacing": {
      value: "BYTES",
      help: "In ordinary gzip, the data between checkpoints (default: 1048576 or more)",
    },
  },
  examples: [
    "flatdex faidx genome.fa",
    "flatdex faidx genome.fa.gz chr1:10,000-10,500 -i",
    "flatdex faidx https://example.org/genome.fa --bed exons.bed -o exons.fa",
  ],
  async run(args, terminal) {
    const [path, ...regions] = args.operands("FILE"), style = styleOptions(args, terminal);
    args.refuseStandardInput([path]);
    const lists = [...args.all("region-file"), ...args.all("bed")], gzindex = args.text("gzi-idx");
    const onlyIndexes = regions.length + lists.length === 0;
    const index = args.text("fai-idx") ?? (onlyIndexes ? args.text("output") : undefined);
    const { http, signal, onWarning } = terminal.task;
    const building = { ...terminal.task, checkpointSpacing: args.integer("checkpoint-spacing") };
    await using file = new FaFile(path, { index, gzindex, http, onWarning });
    if (onlyIndexes) {
      const idle = PRINTING_OPTIONS.find((name) => args.flag(name));
      if (idle) terminal.note(`warning: --${idle} does nothing without regions`);
      await file.indexFa(building);
      return 0;
    }
    const outputPath = args.text("output") ?? "-";
    if (isDescriptor(outputPath)) args.refuse(["write-index"], "without an output file");
    await file.open({ signal }).catch(async (error) => {
      if (!(error instanceof NotAStoreError) || [path, file.index, gzindex ?? ""].some(isUrl)) {
        throw error;
      }
      await (await file.indexFa(building)).open();
      terminal.endTask();
    });

    const inputs = [file.path, file.index, ...gzindex ? [gzindex] : [], ...lists];
    await using output = await openOutputOption(args, terminal, inputs);
    let missed = false;
    const print = (regions: Iterable<string | Region>) =>
      file.writeFasta(regions, (bytes) => output.write(bytes), {
        ...style,
        onBadRegion({ message }) {
          missed = true;
          terminal.error(message);
        },
      });
    // samtools takes the file's regions first.
    for (const list of args.all("region-file")) {
      const unknownAmong = (lines: string[]) => file.unknownAmong(lines);
      const batches = readList(inputNamed(list), { unknownAmong, http, signal });
      for await (const batch of batches) await print(batch);
    }
    for (const bed of args.all("bed")) {
      for await (const batch of readBed(inputNamed(bed), { http, signal })) await print(batch);
    }
    await print(regions);
    await output.finish();
    if (args.flag("write-index")) await new FaFile(outputPath).indexFa(terminal.task);
    return missed && !args.flag("continue") ? NOT_FOUND_STATUS : 0;
  },
};

function styleOptions(args: Arguments, terminal: Terminal): WriteFastaOptions {
  const type = args.text("mark-strand") ?? "rc", custom = /^custom,([^,]*)(?:,(.*))?/.exec(type);
  const strandMarks = custom ? [custom[1], custom[2] ?? ""] as const : STRAND_MARKS.get(type);
  if (!strandMarks) {
    args.fail(`--mark-strand must be rc, no, sign or custom,PLUS,MINUS, not ${quote(type)}`);
  }
  return {
    lineWidth: args.integer("length", 0),
    fastq: args.flag("fastq"),
    strandMarks,
    reverseComplement: args.flag("reverse-complement"),
    keepBadRegions: args.flag("continue"),
    signal: terminal.task.signal,
  };
}
