import { basename } from "node:path";
import { encodeText } from "../../core/bytes.ts";
import { nameOf } from "../../core/locations.ts";
import { isDescriptor } from "../../core/output_paths.ts";
import { plotReadSummary } from "../../bio_read/summary_plot.ts";
import type { Encoding } from "../../streaming/encodings.ts";
import { summarizeReads } from "../../bio_read/summarize.ts";
import type { Command } from "../command.ts";
import { openOutputOption } from "../output_option.ts";
import { ENCODING_OPTION } from "../read_job.ts";
import { inputNamed } from "../standard_input.ts";
import { printRows, printText } from "../terminal.ts";

export const command: Command = {
  usage: ["summary [OPTIONS] FILE"],
  about:
    `Prints statistics of the reads in a FASTQ, SAM, BAM or FASTA file, in one pass; - is stdin.
Aligned reads count as they are stored, along the forward strand.`,
  options: {
    plot: { value: "FILE.svg", help: "Draw quality and bases by position, lengths and GC content" },
    encoding: ENCODING_OPTION,
    json: { help: "Print one JSON object, with the data of the plots" },
  },
  examples: ["flatdex summary reads.fastq.gz --plot reads.svg"],
  async run(args, terminal) {
    const [path] = args.operands("FILE", 1), plotPath = args.text("plot");
    await using plot = plotPath === undefined
      ? undefined
      : await openOutputOption(args, terminal, [path], "plot");
    const encoding = args.text("encoding") as Encoding | undefined;
    const summary = await summarizeReads(inputNamed(path), {
      ...terminal.task,
      encoding,
    });
    await plot?.write(
      encodeText(plotReadSummary(summary, { title: path === "-" ? "" : basename(nameOf(path)) })),
    );
    await plot?.finish();
    terminal.endTask();
    if (plotPath !== undefined && isDescriptor(plotPath)) return 0;
    if (args.flag("json")) return await printText(`${JSON.stringify(summary)}\n`);
    const { reads, bases, length, gcPercent, quality } = summary;
    return await printRows([
      ["Reads", reads],
      ["Bases", bases],
      [
        "Length",
        `${length.min} to ${length.max}, mean ${length.mean.toFixed(1)}, N50 ${length.n50}`,
      ],
      ["GC", `${gcPercent.toFixed(2)}%`],
      ["Quality", quality && `mean ${quality.mean.toFixed(2)}`],
      ["Q20", quality && `${quality.q20Percent.toFixed(2)}%`],
      ["Q30", quality && `${quality.q30Percent.toFixed(2)}%`],
    ]);
  },
};
