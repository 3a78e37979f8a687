import { NotAStoreError, quote } from "../../core/errors.ts";
import { isUrl } from "../../core/locations.ts";
import { FaFile } from "../../faidx/fa_file.ts";
import type { WriteFastaOptions } from "../../faidx/write_fasta.ts";
import { readList } from "../../io/lists.ts";
import { readBed, type Region } from "../../region.ts";
import { type Arguments, type Command, NOT_FOUND_STATUS } from "../command.ts";
import { openOutputOption, OUTPUT_OPTION } from "../output_option.ts";
import { inputNamed } from "../standard_input.ts";
import type { Terminal } from "../terminal.ts";

export const command: Command = {
  usage: ["faidx [OPTIONS] FILE [REGION...]"],
  about:
    `Without regions, writes FILE.fai, and FILE.gzi for a BGZF file. With regions, prints them as
FASTA, first indexing a local file that has no index. FILE may be a URL.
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
    length: { short: "n", value: "N", help: "Residues in a line (default: 60)" },
    continue: { short: "c", help: "Print what there is of bad regions too, and exit with 0" },
    output: OUTPUT_OPTION,
    "fai-idx": { value: "FILE", help: "The index (default: FILE.fai)" },
    "gzi-idx": { value: "FILE", help: "The index of BGZF blocks (default: FILE.gzi)" },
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
    await using file = new FaFile(path, { index, gzindex, onWarning: terminal.task.onWarning });
    if (onlyIndexes) {
      await file.indexFa(terminal.task);
      return 0;
    }
    await file.open().catch(async (error) => {
      if (!(error instanceof NotAStoreError) || isUrl(path)) throw error;
      await (await file.indexFa(terminal.task)).open();
      terminal.endTask();
    });

    const inputs = [path, file.index, gzindex ?? `${path}.gzi`, ...lists];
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
    const { signal } = terminal.task;
    // samtools takes the file's regions first.
    for (const list of args.all("region-file")) {
      const batches = readList(inputNamed(list), {
        unknownAmong: (lines) => file.unknownAmong(lines),
        signal,
      });
      for await (const batch of batches) await print(batch);
    }
    for (const bed of args.all("bed")) {
      for await (const batch of readBed(inputNamed(bed), { signal })) await print(batch);
    }
    await print(regions);
    await output.finish();
    return missed && !args.flag("continue") ? NOT_FOUND_STATUS : 0;
  },
};

function styleOptions(args: Arguments, terminal: Terminal): WriteFastaOptions {
  const type = args.text("mark-strand") ?? "rc",
    [, plus, minus = ""] = /^custom,([^,]*)(?:,(.*))?/.exec(type) ?? [];
  const named = new Map([["rc", ["", "/rc"]], ["no", ["", ""]], ["sign", ["(+)", "(-)"]]]);
  const strandMarks = plus === undefined ? named.get(type) : [plus, minus];
  if (!strandMarks) {
    args.fail(`--mark-strand must be rc, no, sign or custom,PLUS,MINUS, not ${quote(type)}`);
  }
  const lineWidth = args.integer("length", 0);
  if (lineWidth === 0) terminal.note("warning: a line length of 0 is taken as 60, as in samtools");
  return {
    lineWidth: lineWidth || undefined,
    strandMarks: strandMarks as [string, string],
    reverseComplement: args.flag("reverse-complement"),
    keepBadRegions: args.flag("continue"),
    signal: terminal.task.signal,
  };
}
