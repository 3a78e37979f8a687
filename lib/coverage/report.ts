// Turns depths into lines, into a plot, or in one pass into both. The options must have been checked.
import { basename } from "node:path";
import { AlignmentFile } from "../alignments/handle.ts";
import { encodeText } from "../core/bytes.ts";
import { locationOf, nameOf } from "../core/locations.ts";
import { yieldToEvents } from "../core/options.ts";
import { isDescriptor } from "../core/output_paths.ts";
import { openOutput, type Output } from "../io/output.ts";
import type { BinType } from "./bins.ts";
import { BinText, type CoverageText, DepthText } from "./depth_text.ts";
import { windowsOf } from "./depth_windows.ts";
import { CoveragePlot } from "./plot.ts";
import type { DepthOptions } from "./read_depths.ts";
import type { AlignmentSource } from "./source.ts";
import type { WriteCoverageOptions } from "./write_coverage.ts";

/** Timers and signals get their turn after this many positions. */
const PAUSE_AFTER = 1 << 20;

export async function writeReport(
  source: AlignmentSource,
  path: string,
  plotPath: string | undefined,
  options: WriteCoverageOptions,
): Promise<void> {
  const { binWidth, binType } = options;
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

export async function drawReport(source: AlignmentSource, options: DepthOptions): Promise<string> {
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
      if (isFirst) plot?.begin(reads.header.nameOf(reference), start + 1);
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
