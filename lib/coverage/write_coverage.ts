import { ArgumentError } from "../core/errors.ts";
import { LOCAL_PATH, locationOf, toLocation } from "../core/locations.ts";
import { oneOf, POSITIVE_INTEGER } from "../core/options.ts";
import { brokenPromise, withoutCompressedSuffix } from "../core/output_names.ts";
import { checkOutputs } from "../core/output_paths.ts";
import type { BinType } from "./bins.ts";
import { DEPTH_RULES, type DepthOptions } from "./read_depths.ts";
import { type AlignmentSource, checkSource, inputsOf } from "./source.ts";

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
  if (/\.svg$/i.test(withoutCompressedSuffix(path))) {
    throw brokenPromise(path, "SVG", "but these are lines of text. Draw with --plot (plot)");
  }
  checkOutputs(plotPath ? [path, plotPath] : [path], {
    inputs: inputsOf(source, options),
    overwrite,
  });
  const { writeReport } = await import("./report.ts");
  await writeReport(source, path, plotPath, options);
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
  const { drawReport } = await import("./report.ts");
  return await drawReport(source, options);
}
