import { basename } from "node:path";
import { AlignmentFile } from "../alignments/handle.ts";
import { encodeText } from "../core/bytes.ts";
import { ArgumentError } from "../core/errors.ts";
import { LOCAL_PATH, locationOf, nameOf, toLocation } from "../core/locations.ts";
import { oneOf, POSITIVE_INTEGER, yieldToEvents } from "../core/options.ts";
import { checkOutputs, isDescriptor } from "../core/output_paths.ts";
import { openOutput, type Output } from "../io/output.ts";
import type { BinType } from "./bins.ts";
import { BinText, type CoverageText, DepthText } from "./depth_text.ts";
import { CoveragePlot } from "./plot.ts";
import { DEPTH_RULES, type DepthOptions, windowsOf } from "./read_depths.ts";
import { type AlignmentSource, checkSource, inputsOf } from "./sorted_reads.ts";

/** Options of {@link writeCoverage}. */
export interface WriteCoverageOptions extends DepthOptions {
  /** One line for each bin of this many positions, with the bin's start. Default: no bins. */
  binWidth?: number;
  /** What stands for the depths of a bin. Default: `max`. */
  binType?: BinType;
  /** Also saves the SVG of {@link plotCoverage} here, from the same pass. */
  plot?: string | URL;
  /** Whether existing files may be replaced. Default: false. */
  overwrite?: boolean;
}

/** Timers and signals get their turn after this many positions. */
const PAUSE_AFTER = 1 << 20;

/**
 * Writes the depths of {@link readDepths} as lines of reference, position and depth, to a file or
 * for `-` to standard output. The file is compressed if its name ends in `.gz`.
 *
 * @throws {IoError} If an output exists, or cannot be written.
 * @throws {ArgumentError} If it is the input; for a malformed region, or a wrong option.
 * @throws {NotFoundError} If a region names no reference.
 * @throws {FormatError} If the data are damaged or out of order.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { writeCoverage } from "@flatdex/flatdex";
 *
 * await writeCoverage("testdata/aligned.sam", "depth.tsv", { regions: "chr1:1-10", binWidth: 5 });
 * assert.equal(await Deno.readTextFile("depth.tsv"), "chr1\t1\t1\nchr1\t6\t3\n");
 * ```
 */
export async function writeCoverage(
  source: AlignmentSource,
  output: string | URL,
  options: WriteCoverageOptions = {},
): Promise<void> {
  checkSource(source, options, {
    ...DEPTH_RULES,
    binWidth: POSITIVE_INTEGER,
    binType: oneOf("max", "min", "mean"),
    plot: LOCAL_PATH,
    overwrite: "boolean",
  });
  const { binWidth, binType, overwrite = false } = options;
  if (binType && !binWidth) throw new ArgumentError("binType needs a binWidth");
  const path = toLocation("The output", output, LOCAL_PATH), plotPath = locationOf(options.plot);
  checkOutputs(plotPath ? [path, plotPath] : [path], { inputs: inputsOf(source), overwrite });
  const text = binWidth
    ? new BinText(binWidth, (binType?.toLowerCase() ?? "max") as BinType)
    : new DepthText();
  await using plotFile = plotPath ? await openOutput(plotPath, options) : undefined;
  await using file = await openOutput(path, options);
  const plot = plotFile && new CoveragePlot();
  await report(source, options, plot, { text, file });
  await file.write(text.flush());
  await plotFile?.write(encodeText(plot!.toSvg(titleOf(source), options.spliced ?? true)));
  await plotFile?.seal?.();
  await file.finish();
  await plotFile?.finish();
}

/**
 * Draws the depths of {@link readDepths} as SVG, with a panel for each of the first 25 regions or
 * references.
 *
 * @throws {ArgumentError} For a malformed region, or an unknown or wrong option.
 * @throws {NotFoundError} If a region names no reference.
 * @throws {FormatError} If the data are damaged or out of order.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { plotCoverage } from "@flatdex/flatdex";
 *
 * const svg = await plotCoverage("testdata/aligned.sam", { regions: "chr1:1-200" });
 * assert.match(svg, /chr1:1-200: mean depth/);
 * ```
 */
export async function plotCoverage(
  source: AlignmentSource,
  options: DepthOptions = {},
): Promise<string> {
  checkSource(source, options, DEPTH_RULES);
  const plot = new CoveragePlot();
  await report(source, options, plot);
  return plot.toSvg(titleOf(source), options.spliced ?? true);
}

async function report(
  source: AlignmentSource,
  options: DepthOptions,
  plot: CoveragePlot | undefined,
  lines?: { text: CoverageText; file: Output },
): Promise<void> {
  let sincePause = 0;
  for await (const windows of windowsOf(source, options)) {
    for (const window of windows) {
      const { reads, reference, start, depths, isFirst } = window;
      if (isFirst) plot?.begin(reads.header.references[reference].name, start + 1);
      plot?.add(depths);
      for (const piece of lines?.text.add(window) ?? []) await lines!.file.write(piece);
      sincePause += depths.length;
      if (sincePause < PAUSE_AFTER) continue;
      sincePause = 0;
      await yieldToEvents(options.signal);
    }
  }
}

/** A stream has no name to show. */
function titleOf(source: AlignmentSource): string {
  if (source instanceof AlignmentFile) return basename(source.path);
  const isPlace = typeof source === "string" || source instanceof URL;
  return isPlace && !isDescriptor(locationOf(source)) ? basename(nameOf(source)) : "";
}
