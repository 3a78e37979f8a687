import {
  checkOptions,
  checkValue,
  type Rule,
  TASK_RULES,
  type TaskOptions,
} from "../core/options.ts";
import type { FormatInterpreter } from "../formats/interpreter.ts";
import { FORMAT_RULES } from "../formats/registry.ts";
import type { NewSequence } from "../formats/shared/record/types.ts";
import { openOutput } from "../io/open_output.ts";
import { RecordWriter, STYLE_RULES, type StyleOptions, writePieces } from "./record_writer.ts";
import { type OutputFormat, writerFor } from "./writers.ts";

/** Options of {@link writeSequences} and {@link formatSequences}. */
export interface WriteSequencesOptions extends StyleOptions, TaskOptions {
  /** What to write: a format's name, or a format of your own that has `write`. */
  format: OutputFormat | FormatInterpreter;
}

type Records = Iterable<NewSequence> | AsyncIterable<NewSequence>;

const RULES: Record<keyof WriteSequencesOptions, Rule> = {
  format: FORMAT_RULES.format,
  ...STYLE_RULES,
  ...TASK_RULES,
};

const RECORDS: Rule = [
  "a list or stream",
  (value) =>
    typeof value === "object" && !!value &&
    (Symbol.iterator in value || Symbol.asyncIterator in value),
];

function textOf(records: Records, options: WriteSequencesOptions): AsyncGenerator<string> {
  checkOptions(options, RULES);
  checkValue("format", options.format, RULES.format);
  checkValue("The records", records, RECORDS);
  const writer = new RecordWriter(writerFor(options.format), options);
  return writer.file(writer.texts(records));
}

/** The text of the records, in pieces. One record is held at a time; XML opens and closes its set around them. */
export async function* formatSequences(
  records: Records,
  options: WriteSequencesOptions,
): AsyncIterableIterator<string> {
  yield* textOf(records, options);
}

/** Writes records to a file, which appears only when it is complete. A name that ends in `.gz` compresses it. */
export async function writeSequences(
  path: string | URL,
  records: Records,
  options: WriteSequencesOptions,
): Promise<void> {
  const text = textOf(records, options), { signal, threads } = options;
  await using output = await openOutput(path, { signal, threads });
  await writePieces(text, output);
  await output.finish();
}
