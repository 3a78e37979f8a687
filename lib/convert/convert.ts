import type { TaskOptions } from "../core/options.ts";
import type { FormatInterpreter } from "../formats/interpreter.ts";
import type { FormatName } from "../formats/registry.ts";
import type { RecordParts } from "../formats/shared/record/types.ts";
import type { Input } from "../io/input.ts";
import type { RemoteOptions } from "../io/locations.ts";
import type { OutputFile } from "../io/open_output.ts";
import type { StyleOptions } from "./record_writer.ts";
import type { OutputFormat } from "./writers.ts";

export type OpenOutput = Pick<OutputFile, "write"> & Partial<Pick<OutputFile, "path">>;

/** Options of {@link convert}. */
export interface ConvertOptions extends StyleOptions, RecordParts, TaskOptions, RemoteOptions {
  /** What the inputs are: a sequence format, `sam` or `bam`. Default: each by its content. */
  from?: FormatName | FormatInterpreter;
  /** What to write. Default: by the output's extension. */
  to?: OutputFormat | FormatInterpreter;
  /** What messages call the input. Default: its path, or `<input>`. */
  inputName?: string;
}

/**
 * Writes inputs of any sequence format, SAM or BAM in one other format, a record at a time. What the
 * new format has no place for is left out. Alignments become the reads that were sequenced, as with
 * `samtools fastq`, except in `json`, which has every alignment with all its fields.
 *
 * @param output A path, whose file appears only when it is complete, or an output that is open and
 * is left for you to finish.
 * @throws {ArgumentError} If the format to write is unknown, or the output is also the input.
 * @throws {FormatError} If the input is malformed, or has a record that the new format cannot hold.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { convert } from "@flatdex/flatdex";
 *
 * const folder = await Deno.makeTempDir();
 * await convert("testdata/plasmid.gb", `${folder}/plasmid.embl`);
 * assert.match(await Deno.readTextFile(`${folder}/plasmid.embl`), /^ID {3}/);
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export async function convert(
  inputs: Input | readonly Input[],
  output: string | URL | OpenOutput,
  options: ConvertOptions = {},
): Promise<void> {
  const { runConversion } = await import("./run_conversion.ts");
  await runConversion(inputs, output, options);
}
