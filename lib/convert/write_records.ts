// The work of `writeSequences` and `formatSequences`, which start-up is spared.
import { ArgumentError } from "../core/errors.ts";
import { LOCAL_PATH, toLocation } from "../core/locations.ts";
import {
  checkOptions,
  checkValue,
  type Rule,
  TASK_RULES,
  type TaskOptions,
} from "../core/options.ts";
import { FORMAT_RULES } from "../formats/registry.ts";
import { openOutput } from "../io/open_output.ts";
import type { WritableRecord } from "./any_record.ts";
import { RecordWriter, STYLE_RULES, type StyleOptions } from "./record_writer.ts";
import { writePieces } from "./write_pieces.ts";
import type { Records, WriteSequencesOptions } from "./write_sequences.ts";
import { type Writer, writerFor, writerForPath } from "./writers.ts";

const RULES: Record<keyof WriteSequencesOptions, Rule> = {
  format: FORMAT_RULES.format,
  ...STYLE_RULES,
  ...TASK_RULES,
};

function isList(
  records: unknown,
): records is Iterable<WritableRecord> | AsyncIterable<WritableRecord> {
  return typeof records === "object" && records !== null &&
    (Symbol.iterator in records || Symbol.asyncIterator in records);
}

function textOf(
  records: Records,
  format: Writer,
  options: StyleOptions & TaskOptions,
): AsyncGenerator<string> {
  if (records instanceof Promise) {
    throw new ArgumentError('The records are a promise; "await" it first');
  }
  checkValue("The records", records, [
    "a list or stream, or one record",
    (value) => isList(value) || typeof Object(value).sequence === "string",
  ]);
  const writer = new RecordWriter(format, options);
  return writer.file(writer.texts(isList(records) ? records : [records]));
}

export function textOfRecords(
  records: Records,
  options: WriteSequencesOptions,
): AsyncGenerator<string> {
  checkOptions(options, RULES);
  checkValue("format", options.format, RULES.format);
  return textOf(records, writerFor(options.format), options);
}

export async function writeRecords(
  path: string | URL,
  records: Records,
  options: Partial<WriteSequencesOptions>,
): Promise<void> {
  const location = toLocation("path", path, LOCAL_PATH);
  checkOptions(options, RULES);
  const format = writerForPath(location, options.format, options);
  if (!format) {
    throw new ArgumentError(
      `The name ${location} does not tell the format; give the format option`,
    );
  }
  const text = textOf(records, format, options), { signal, threads } = options;
  await using output = await openOutput(location, { signal, threads });
  await writePieces(text, output);
  await output.finish();
}
