import { basename } from "node:path";
import { encodeText } from "../../core/bytes.ts";
import { FormatError, IoError, quote } from "../../core/errors.ts";
import { statIfPresent } from "../../core/files.ts";
import { yieldToEvents } from "../../core/options.ts";
import { depthWindows, type Stretch } from "../../coverage/depth_windows.ts";
import { DepthText } from "../../coverage/depth_text.ts";
import { Bins, type BinType, firstBinStart } from "../../coverage/depths.ts";
import { closingFile } from "../../alignments/open_file.ts";
import { type AlignmentStream, sniff, streamOf } from "../../alignments/stream.ts";
import { nameOf } from "../../io/input.ts";
import { isDescriptor, type Output } from "../../io/output.ts";
import { isBam } from "../../io/sniff.ts";
import { CoveragePlot } from "../../coverage/plot.ts";
import { ALIGNMENT_OPTIONS, filterFor, openIndexed, stretchFor } from "../alignment_options.ts";
import { type Arguments, type Command, NOT_FOUND_STATUS } from "../command.ts";
import { openOutputOption, OUTPUT_OPTION } from "../output_option.ts";
import { inputNamed } from "../standard_input.ts";
import type { Terminal } from "../terminal.ts";

export const command: Command = {
  usage: ["coverage [OPTIONS] FILE [REGION...]"],
  about: `Prints reference, position and depth, zeros included, as samtools depth -a -J -g 0x700.
Every mapped read counts, whatever its quality: duplicates, secondary alignments and both of two
overlapping mates. Deletions are covered; introns (N) are not. Without a REGION, each reference that
has a mapped read is printed. BAM and standard input (-) must be sorted; a SAM file need not be,
unless its header says that it is.`,
  options: {
    "no-spliced": { help: "Count introns (N) as covered" },
    "bin-width": { value: "N", help: "One line for each bin of N positions, with the bin's start" },
    "bin-type": { value: "TYPE", help: "A bin's value: max (default), min or mean" },
    plot: { value: "FILE.svg", help: "Also draw the depth, a panel for each region or reference" },
    output: OUTPUT_OPTION,
    ...ALIGNMENT_OPTIONS,
  },
  examples: [
    "flatdex coverage reads.bam chr1:10,000-20,000 --plot depth.svg",
    "flatdex coverage reads.bam --bin-width 1000 --bin-type mean -F DUP",
  ],
  async run(args, terminal) {
    const [path, ...regions] = args.operands("FILE"), report = new Report(args, terminal);
    await using held = new AsyncDisposableStack();
    const openOutputs = async () => {
      const plotPath = args.text("plot");
      const plot = plotPath === undefined
        ? undefined
        : held.use(await openOutputOption(args, terminal, [path], "plot"));
      const isTaken = plotPath !== undefined && isDescriptor(plotPath) && !args.flag("output");
      report.output = isTaken
        ? undefined
        : held.use(await openOutputOption(args, terminal, [path]));
      return plot;
    };
    const stream = regions.length === 0 ? held.use(await openSorted(args, terminal)) : undefined;
    const file = stream ? undefined : await openIndexed(args, terminal);
    held.use(closingFile(file));
    const plot = await openOutputs();
    let status = 0;
    if (stream) await report.add(stream);
    for (const text of regions) {
      const stretch = stretchFor(text, file!, terminal);
      if (!stretch) status = NOT_FOUND_STATUS;
      else {
        const options = { ...terminal.task, byPosition: true };
        const batches = file!.query(stretch.reference, stretch.start, stretch.end, options);
        await report.add({ path: file!.path, header: file!.header, batches }, stretch);
      }
    }
    await plot?.write(encodeText(report.toSvg(path === "-" ? "" : basename(nameOf(path)))));
    await report.output?.finish();
    await plot?.finish();
    return status;
  },
};

/** A SAM file that does not say that it is sorted goes through its index, if it can have one. */
async function openSorted(args: Arguments, terminal: Terminal): Promise<AlignmentStream> {
  const [path] = args.positionals, data = await sniff(inputNamed(path), terminal.task);
  const mayIndex = !isBam(data.head) && path !== "-" && statIfPresent(path)?.isFile;
  await using held = new AsyncDisposableStack();
  const stream = held.use(await streamOf(data, terminal.task));
  const file = mayIndex && stream.header.parse(path).header?.sortOrder !== "coordinate" &&
    await openIndexed(args, terminal).catch((error) => {
      // Reading it as a stream meets any fault of the data again.
      if (!(error instanceof IoError || error instanceof FormatError)) throw error;
    });
  if (!file) return (held.move(), stream);
  const options = { ...terminal.task, byPosition: true }, query = file.query.bind(file);
  async function* batches(counts: number[]) {
    for (const [id, count] of counts.entries()) {
      if (count > 0) yield* query(id, 0, Infinity, options);
    }
  }
  return { path, header: file.header, batches: batches(await file.counts()), ...closingFile(file) };
}

/** Turns reads into lines, binned or not, and into the plot. */
class Report {
  output?: Output;
  readonly #signal?: AbortSignal;
  readonly #filter: ReturnType<typeof filterFor>;
  readonly #spliced: boolean;
  readonly #width?: number;
  readonly #type: BinType;
  readonly #plot?: CoveragePlot;
  readonly #text = new DepthText();

  constructor(args: Arguments, terminal: Terminal) {
    this.#signal = terminal.task.signal;
    this.#filter = filterFor(args);
    this.#spliced = !args.flag("no-spliced");
    this.#width = args.integer("bin-width");
    if (!this.#width) args.refuse(["bin-type"], "without --bin-width");
    const type = this.#type = (args.text("bin-type") ?? "max").toLowerCase() as BinType;
    if (!["max", "min", "mean"].includes(type)) {
      args.fail(`--bin-type must be max, min or mean, not ${quote(type)}`);
    }
    if (args.flag("plot")) this.#plot = new CoveragePlot();
  }

  async add(
    reads: Omit<AlignmentStream, typeof Symbol.asyncDispose>,
    stretch?: Stretch,
  ): Promise<void> {
    const { header } = reads, width = this.#width;
    const windows = depthWindows(
      { ...reads, batches: this.#filter(reads.batches) },
      this.#spliced,
      stretch,
    );
    let bins: Bins | undefined, isFirst = true, lines = "";
    for await (const { reference, start, depths, isLast } of windows) {
      await yieldToEvents(this.#signal);
      const { name, length } = header.references[reference];
      if (isFirst) this.#plot?.begin(name, start + 1);
      if (isFirst && width) {
        const end = stretch && stretch.end < Infinity ? stretch.end : Math.max(start, length);
        const first = firstBinStart(start, end, width, Math.ceil((end - start) / width));
        bins = new Bins(first, width, this.#type, (bin, value) => {
          lines += `${name}\t${first + bin * width + 1}\t${Number(value.toFixed(6))}\n`;
        });
      }
      isFirst = isLast;
      this.#plot?.add(depths);
      if (!bins) {
        for (const text of this.#text.lines(header.encodedName(reference), start, depths)) {
          await this.output?.write(text);
        }
        continue;
      }
      bins.add(start, depths);
      if (isLast) bins.finish();
      await this.output?.write(encodeText(lines));
      lines = "";
    }
  }

  toSvg(title: string): string {
    return this.#plot!.toSvg(title, this.#spliced);
  }
}
