import { ArgumentError } from "../core/errors.ts";
import { LOCAL_PATH, toLocation } from "../core/locations.ts";
import { checkOptions, type Rule, TASK_RULES, type TaskOptions } from "../core/options.ts";
import { formatNameOfPath } from "../formats/extensions.ts";
import type { Format, FormatInterpreter } from "../formats/interpreter.ts";
import { detectFormat, FORMAT_RULES, type FormatName, resolveFormat } from "../formats/registry.ts";
import { sam } from "../formats/sam/format.ts";
import type { RecordParts } from "../formats/shared/record/types.ts";
import { HTTP_RULE } from "../io/http_request.ts";
import { checkInput, type Input, nameOf, peek, readData } from "../io/input.ts";
import type { RemoteOptions } from "../io/locations.ts";
import { openOutput, type OutputFile } from "../io/open_output.ts";
import { HEAD_SIZE, headText, isBam } from "../io/sniff.ts";
import { claimStream } from "../streaming/read_entries.ts";
import { sequencesIn } from "../streaming/read_sequences.ts";
import { RecordStream } from "../streaming/record_stream.ts";
import { RecordWriter, STYLE_RULES, type StyleOptions, writePieces } from "./record_writer.ts";
import { JSON_LINES, type OutputFormat, writerFor } from "./writers.ts";

/** Options of {@link convert}. */
export interface ConvertOptions extends StyleOptions, RecordParts, TaskOptions, RemoteOptions {
  /** What the input is: a sequence format, `sam` or `bam`. Default: by content. */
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
 * Writes an input of any sequence format, SAM or BAM in another format, a record at a time. What the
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
  input: Input,
  output: string | URL | Pick<OutputFile, "write">,
  options: ConvertOptions = {},
): Promise<void> {
  checkInput(input);
  checkOptions(options, RULES);
  if (isOpenOutput(output)) return await writePieces(converted([input], "-", options), output);
  const path = toLocation("The output", output, LOCAL_PATH), { signal, threads } = options;
  const pieces = converted([input], path, options);
  const inputs = [input].filter((one) => typeof one === "string" || one instanceof URL);
  await using file = await openOutput(path, { signal, threads, inputs });
  await writePieces(pieces, file);
  await file.finish();
}

function isOpenOutput(output: unknown): output is Pick<OutputFile, "write"> {
  return typeof Object(output).write === "function";
}

/** Checks the options at once, and reads only when asked. */
function converted(
  inputs: Input[],
  outputPath: string,
  options: ConvertOptions,
): AsyncGenerator<string | Uint8Array> {
  const to = options.to ?? formatNameOfPath(outputPath);
  if (to === undefined) {
    throw new ArgumentError("--to FORMAT is missing (to), and the output's name does not tell it");
  }
  const writer = new RecordWriter(writerFor(to, "--to takes"), options),
    from = formatOf(options.from);
  if (writer.format.hasHeaderLine && options.sequence === false) {
    throw new ArgumentError(
      `--omit sequence does not apply to ${writer.format.name} (sequence: false)`,
    );
  }
  async function* all() {
    for (const input of inputs) yield* convertOne(input, from, writer, options);
  }
  return writer.file(all());
}

/** The readers of alignments tell SAM from BAM by themselves. */
function formatOf(from: ConvertOptions["from"]): Format | undefined {
  if (from === undefined) return undefined;
  return typeof from === "string" && from.toLowerCase() === "bam" ? sam : resolveFormat(from);
}

async function* convertOne(
  input: Input,
  from: Format | undefined,
  writer: RecordWriter,
  options: ConvertOptions,
): AsyncGenerator<string | Uint8Array> {
  const { inputName: path = nameOf(input), signal, onWarning, threads } = options;
  claimStream(input);
  const { head, whole } = await peek(readData(input, path, options));
  const task = { signal, onWarning, threads };
  try {
    const format = from ??
      (isBam(head) ? sam : detectFormat(headText(head.subarray(0, HEAD_SIZE))));
    if (!format?.holdsAlignments) {
      const parts = partsFor(writer, options);
      return yield* writer.texts(
        sequencesIn(whole, path, { ...task, ...parts, format: options.from }),
      );
    }
    const { samRecordsIn } = await import("../alignments/samread.ts");
    const { alignmentsAsJson, readOf } = await import("./alignment_records.ts");
    const batches = samRecordsIn(whole, path, task).batches();
    if (writer.format === JSON_LINES) return yield* alignmentsAsJson(batches);
    yield* writer.texts(
      new RecordStream(async function* () {
        for await (const batch of batches) yield batch.flatMap(readOf);
      }),
    );
  } finally {
    await whole.return!();
  }
}

/** What has no place in the output need not be parsed. */
function partsFor({ format }: RecordWriter, options: RecordParts): RecordParts {
  if (format.hasHeaderLine) return { features: false, references: false, comments: false };
  const { sequence, features, references, comments } = options;
  return { sequence, features, references, comments };
}
