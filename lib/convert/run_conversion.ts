// The work of `convert`, which start-up is spared.
import { ArgumentError } from "../core/errors.ts";
import { LOCAL_PATH, toLocation } from "../core/locations.ts";
import { checkOptions, HTTP_RULE, type Rule, TASK_RULES } from "../core/options.ts";
import type { Format } from "../formats/interpreter.ts";
import { FORMAT_RULES, resolveFormat } from "../formats/registry.ts";
import { sam } from "../formats/sam/format.ts";
import { checkInput, type Input } from "../io/input.ts";
import { openOutput } from "../io/open_output.ts";
import type { ConvertOptions, OpenOutput } from "./convert.ts";
import { convertInput } from "./convert_input.ts";
import { RecordWriter, STYLE_RULES } from "./record_writer.ts";
import { writePieces } from "./write_pieces.ts";
import { writerForPath } from "./writers.ts";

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

export async function runConversion(
  inputs: Input | readonly Input[],
  output: string | URL | OpenOutput,
  options: ConvertOptions,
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
