import { basename } from "node:path";
import { summarizeReads } from "../../bio_read/summarize.ts";
import type { ReadSummary } from "../../bio_read/tally.ts";
import { isStandardOutput } from "../../core/output_paths.ts";
import type { Encoding } from "../../streaming/encodings.ts";
import type { Command } from "../command.ts";
import { ENCODING_OPTION, readInputs } from "../read_job.ts";
import { alignedLines, tabSeparatedLines } from "../read_table.ts";
import { inputNamed, shownAs } from "../standard_input.ts";
import { printRows, printText } from "../terminal.ts";

/** Each column's title, and its text if the reads have such a value. */
const COLUMNS: [string, (summary: ReadSummary) => string | number | undefined][] = [
  ["reads", ({ reads }) => reads],
  ["bases", ({ bases }) => bases],
  ["min_length", ({ length }) => length.min],
  ["mean_length", ({ length }) => length.mean.toFixed(1)],
  ["max_length", ({ length }) => length.max],
  ["N50", ({ length }) => length.n50],
  ["GC%", ({ gcPercent, isProtein }) => isProtein ? undefined : gcPercent.toFixed(2)],
  ["mean_quality", ({ quality }) => quality?.mean.toFixed(2)],
  ["Q20%", ({ quality }) => quality?.q20Percent.toFixed(2)],
  ["Q30%", ({ quality }) => quality?.q30Percent.toFixed(2)],
];

export const command: Command = {
  usage: ["summary [OPTIONS] FILE..."],
  about: `Prints statistics of the reads in FASTQ, SAM, BAM or FASTA files, in one pass; - is stdin.
Several files get a table with a row for each. Aligned reads count as they are stored, along the
forward strand, without their secondary and supplementary alignments.`,
  options: {
    plot: {
      value: "FILE.svg",
      help: "Draw quality and bases by position, lengths and GC content. Several files, such as " +
        "reads before and after trimming, are drawn over each other",
    },
    encoding: ENCODING_OPTION,
    format: { value: "NAME", help: "The files' format, if their content does not show it" },
    tsv: { help: "Print the table with tabs, even for one file" },
    json: { help: "Print a JSON object with the data of the plots; for several files, a list" },
  },
  examples: [
    "flatdex summary reads.fastq.gz --plot reads.svg",
    "flatdex summary r1.fastq r2.fastq --tsv",
  ],
  async run(args, terminal) {
    const paths = readInputs(args), names = paths.map(shownAs), plotPath = args.text("plot");
    const plotIsPrinted = plotPath !== undefined && isStandardOutput(plotPath);
    if (args.flag("json")) args.refuse(["tsv"], "with --json");
    if (plotIsPrinted) args.refuse(["tsv"], "when the plot goes to standard output");
    await using plot = plotPath === undefined
      ? undefined
      : await (await import("../output_option.ts")).openOutputOption(args, terminal, paths, "plot");
    const options = {
      ...terminal.task,
      encoding: args.text("encoding") as Encoding | undefined,
      format: args.text("format"),
    };
    const summaries = await Array.fromAsync(
      paths,
      (path) => summarizeReads(inputNamed(path), options),
    );
    if (plot) {
      await plot.write(await plotOf(summaries, paths));
      await plot.finish();
    }
    terminal.endTask();
    if (plotIsPrinted) return 0;

    if (args.flag("json")) {
      const named = summaries.map((summary, i) => ({ file: names[i], ...summary }));
      return await printText(`${JSON.stringify(paths.length === 1 ? summaries[0] : named)}\n`);
    }
    if (paths.length === 1 && !args.flag("tsv")) return await printOne(summaries[0]);
    const rows = [
      ["file", ...COLUMNS.map(([title]) => title)],
      ...summaries.map((one, i) => [names[i], ...COLUMNS.map(([, of]) => `${of(one) ?? "NA"}`)]),
    ];
    const lines = args.flag("tsv") ? tabSeparatedLines(rows) : alignedLines(rows);
    return await printText(`${lines.join("\n")}\n`);
  },
};

async function plotOf(summaries: ReadSummary[], paths: string[]): Promise<string> {
  const { plotReadSummary } = await import("../../bio_read/summary_plot.ts");
  const names = paths.map(shownAs), short = names.map((name) => basename(name));
  if (paths.length === 1) {
    return plotReadSummary(summaries[0], { title: paths[0] === "-" ? "" : short[0] });
  }
  return plotReadSummary(summaries, { labels: new Set(short).size < short.length ? names : short });
}

function printOne({ reads, bases, length, gcPercent, isProtein, quality }: ReadSummary) {
  return printRows([
    ["Reads", reads],
    ["Bases", bases],
    ["Length", `${length.min} to ${length.max}, mean ${length.mean.toFixed(1)}, N50 ${length.n50}`],
    isProtein ? ["Alphabet", "protein"] : ["GC", `${gcPercent.toFixed(2)}%`],
    ["Quality", quality && `mean ${quality.mean.toFixed(2)}`],
    ["Q20", quality && `${quality.q20Percent.toFixed(2)}%`],
    ["Q30", quality && `${quality.q30Percent.toFixed(2)}%`],
  ]);
}
