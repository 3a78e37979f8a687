// Settles and checks what is to be written, before any work is done.
import { ArgumentError } from "../core/errors.ts";
import { statIfPresent } from "../core/files.ts";
import { LOCAL_PATH, locationOf, toLocation } from "../core/locations.ts";
import { oneOf, type Rule } from "../core/options.ts";
import { brokenPromise, checkTextName, isCompressedName } from "../core/output_names.ts";
import { checkOutputs, isDescriptor } from "../core/output_paths.ts";

/** How to write SAM or BAM. */
export interface AlignmentOutputOptions {
  /** Default: as the output's name says. If it does not, `bam` when sorting and otherwise `sam`. */
  format?: "sam" | "bam";
  /** How hard to compress BAM, or SAM named `.gz`: from 0 (not at all) to 9. Default: 3. */
  level?: number;
  /**
   * Also indexes a BAM file, whose records must then be in order of position. `true` writes
   * `OUTPUT.csi`, as samtools does; a path that does not end in `.csi` gets a BAI.
   */
  writeIndex?: boolean | string | URL;
  /** Whether an existing file may be replaced. Default: false. */
  overwrite?: boolean;
}

export const OUTPUT_RULES: Record<keyof AlignmentOutputOptions, Rule> = {
  format: oneOf("sam", "bam"),
  level: [
    "a whole number from 0 to 9",
    (value) => Number.isInteger(value) && +value! >= 0 && +value! <= 9,
  ],
  writeIndex: [
    "true, false or a local path",
    (value) => typeof value === "boolean" || (LOCAL_PATH[1] as (value: unknown) => boolean)(value),
  ],
  overwrite: "boolean",
};

export interface OutputPlan {
  path: string;
  isBam: boolean;
  level?: number;
  indexPath?: string;
}

/** The table of extensions loads every format, which a pipe can do without. */
async function formatNamedBy(path: string): Promise<string | undefined> {
  if (isDescriptor(path)) return undefined;
  return (await import("../formats/extensions.ts")).formatNameOfPath(path);
}

/** The plan for a path that needs no check. */
export async function plainPlan(
  path: string,
  given: string | undefined,
  fallback: string,
): Promise<OutputPlan> {
  const named = await formatNamedBy(path);
  const format = given?.toLowerCase() ?? (named === "sam" || named === "bam" ? named : fallback);
  return { path, isBam: format === "bam" };
}

export async function planOutput(
  output: string | URL,
  options: AlignmentOutputOptions,
  fallback: "sam" | "bam",
  inputs: unknown[],
): Promise<OutputPlan> {
  const path = toLocation("The output", output, LOCAL_PATH);
  const { format, level, writeIndex = false, overwrite = false } = options;
  const { isBam } = await plainPlan(path, format, fallback), named = await formatNamedBy(path);
  if (named !== undefined && named !== "sam" && named !== "bam") {
    throw brokenPromise(
      path,
      named.toUpperCase(),
      'but these are alignments. See "flatdex convert"',
    );
  }
  checkOutputs([path], { inputs, overwrite });
  if (!isBam) checkTextName(path);
  if (!isBam && level !== undefined && !isCompressedName(path)) {
    throw new ArgumentError("A level of compression needs BAM, or SAM that is named .gz");
  }
  if (writeIndex === false) return { path, isBam, level };
  if (!isBam || isDescriptor(path) || statIfPresent(path)?.isFile === false) {
    throw new ArgumentError("An index can be written only with BAM that goes to a file");
  }
  const indexPath = writeIndex === true ? `${path}.csi` : locationOf(writeIndex);
  checkOutputs([path, indexPath], { inputs, overwrite });
  return { path, isBam, level, indexPath };
}
