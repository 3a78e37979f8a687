import { ArgumentError } from "../core/errors.ts";
import { LOCAL_PATH, toLocation } from "../core/locations.ts";
import {
  checkOptions,
  HTTP_RULE,
  type Rule,
  TASK_RULES,
  type TaskOptions,
} from "../core/options.ts";
import type { Format, FormatInterpreter } from "../formats/interpreter.ts";
import { FORMAT_RULES, type FormatName, resolveFormat } from "../formats/registry.ts";
import { sam } from "../formats/sam/format.ts";
import type { RecordParts } from "../formats/shared/record/types.ts";
import { checkInput, type Input } from "../io/input.ts";
import type { RemoteOptions } from "../io/locations.ts";
import { openOutput, type OutputFile } from "../io/open_output.ts";
import { convertInput } from "./convert_input.ts";
import { RecordWriter, STYLE_RULES, type StyleOptions } from "./record_writer.ts";
import { writePieces } from "./write_pieces.ts";
import { type OutputFormat, writerForPath } from "./writers.ts";

/** Options of {@link convert}. */
export interface ConvertOptions extends StyleOptions, RecordParts, TaskOptions, RemoteOptions {
  /** What the inputs are: a sequence format, `sam` or `bam`. Default: each by its content. */
  from?: FormatName | FormatInterpreter;
  /** What to write. Default: by the output's extension. */
  to?: OutputFormat | FormatInterpreter;
  /** What messages call the input. Default: its path, or `<input>`. */
  inputName?: string;
}

const RULES: Record<keyof ConvertOptions, Rule> = {
  from: FORMAT_RULES.format,
  to: FORMAT_RULES.format,
  inputName: "string",
  sequence: "boolean",
  features: "boolean",
  references: "boolean",
  comments: "boolean",
  http: HTTP_RULE,
  ...STYLE_RULES,
  ...TASK_RULES,
};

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
  const list: readonly Input[] = Array.isArray(inputs) ? inputs : [inputs];
  if (list.length === 0) throw new ArgumentError("There is no input to convert: the list is empty");
  for (const input of list) checkInput(input);
  checkOptions(options, RULES);
  if (isOpenOutput(output)) {
    return await writePieces(converted(list, output.path ?? "-", options), output);
  }
  const path = toLocation("The output", output, LOCAL_PATH), { signal, threads } = options;
  const pieces = converted(list, path, options);
  const locations = list.filter((input) => typeof input === "string" || input instanceof URL);
  await using file = await openOutput(path, { signal, threads, inputs: locations });
  await writePieces(pieces, file);
  await file.finish();
}

type OpenOutput = Pick<OutputFile, "write"> & Partial<Pick<OutputFile, "path">>;

function isOpenOutput(output: unknown): output is OpenOutput {
  return typeof Object(output).write === "function";
}

/** Checks the options at once, and reads only when asked. */
function converted(
  inputs: readonly Input[],
  outputPath: string,
  options: ConvertOptions,
): AsyncGenerator<string | Uint8Array> {
  const to = writerForPath(outputPath, options.to, options, "--to takes");
  if (to === undefined) {
    throw new ArgumentError("--to FORMAT is missing (to), and the output's name does not tell it");
  }
  const writer = new RecordWriter(to, options),
    from = formatOf(options.from);
  if (writer.format.hasHeaderLine && options.sequence === false) {
    throw new ArgumentError(
      `--omit sequence does not apply to ${writer.format.name} (sequence: false)`,
    );
  }
  async function* all() {
    for (const input of inputs) yield* convertInput(input, from, writer, options);
  }
  return writer.file(all());
}

/** The readers of alignments tell SAM from BAM by themselves. */
function formatOf(from: ConvertOptions["from"]): Format | undefined {
  if (from === undefined) return undefined;
  return typeof from === "string" && from.toLowerCase() === "bam" ? sam : resolveFormat(from);
}
