import { ArgumentError, quote } from "../core/errors.ts";
import {
  checkOptions,
  checkValue,
  PATH,
  type Rule,
  TASK_RULES,
  type TaskOptions,
  yieldToEvents,
} from "../core/options.ts";
import { HEADER_PARTS, type HeaderParts } from "../formats/fasta/writer.ts";
import type { FormatInterpreter } from "../formats/interpreter.ts";
import { cannotWrite, describeByte } from "../formats/parse_entry.ts";
import { FORMAT_RULES } from "../formats/registry.ts";
import {
  completed,
  type NewSequence,
  type SequenceRecord,
} from "../formats/shared/record/types.ts";
import { openOutput, type Output } from "../io/output.ts";
import { NAMESPACE_RULE } from "../streaming/read_sequences.ts";
import { RecordStream } from "../streaming/record_stream.ts";
import { type OutputFormat, type Writer, writerFor } from "./writers.ts";

/** Options of {@link writeSequences} and {@link formatSequences}. */
export interface WriteSequencesOptions extends TaskOptions {
  /** What to write: a format's name, or a format of your own that has `write`. */
  format: OutputFormat | FormatInterpreter;
  /**
   * Residues in a line of FASTA, or 0 for all; characters in a line of UniProt, GenBank and EMBL,
   * from 40. XML and JSON are not wrapped. Default: 80.
   */
  lineWidth?: number;
  /** Overrides the records' namespace. */
  namespace?: string;
  /**
   * FASTA and FASTQ: which parts a header shows. Naming any part of the first word, or a
   * `namespace`, builds the word from all parts that are not false. Default: the header as it was read.
   */
  header?: HeaderParts;
}

const RULES: Record<keyof WriteSequencesOptions, Rule> = {
  format: FORMAT_RULES.format,
  lineWidth: ["a whole number", (value) => Number.isSafeInteger(value) && (value as number) >= 0],
  namespace: NAMESPACE_RULE,
  header: ["an object", (value) => typeof value === "object" && value !== null],
  ...TASK_RULES,
};
/** Texts are joined up to this many characters before they are given out. */
const PIECE_LENGTH = 1 << 16;

export function checkWriteOptions(options: WriteSequencesOptions): Writer {
  checkOptions(options, RULES);
  checkValue("format", options.format, RULES.format);
  const writer = writerFor(options.format), { lineWidth = 80, header } = options;
  const { name: format, writing: { leastWidth = 0, options: taken = [] } = {} } = writer;
  if (header) {
    checkOptions(header, Object.fromEntries(HEADER_PARTS.map((part) => [part, "boolean"])));
    if (!taken.includes("header")) {
      throw new ArgumentError(`Header parts are for fasta and fastq, not for ${format}`);
    }
  }
  if (lineWidth < leastWidth) {
    throw new ArgumentError(
      `The line width of ${format} must be ${leastWidth} or more, not ${lineWidth}`,
    );
  }
  return writer;
}

/** Fills in what is left out, and refuses what would not be read back. */
function prepared(
  given: NewSequence,
  { name: format, writing, hasHeaderLine }: Writer,
  { namespace, onWarning }: WriteSequencesOptions,
): SequenceRecord {
  checkValue("A record's name", given?.name, "string");
  checkValue("A record's sequence", given.sequence, "string");
  const { name, sequence } = given;
  let record = completed(given);
  if (namespace !== undefined || (sequence && record.length !== sequence.length)) {
    record = {
      ...record,
      namespace: namespace ?? record.namespace,
      length: sequence.length || record.length,
    };
  }
  if (!writing?.notResidue) return record;
  if ((hasHeaderLine ? /[\0- ]/ : /[\s\p{Cc}]/u).test(name)) {
    throw cannotWrite(record, format, "its name is not one word");
  }
  if (!name && !hasHeaderLine) throw cannotWrite(record, format, "it has no name");
  if (writing.needsResidues && !sequence && record.length > 0) {
    const message = `${
      quote(name)
    } is written empty: it declares ${record.length} residues and holds none`;
    onWarning?.({ code: "no-residues", message, record: name });
  }
  const wrong = sequence.search(writing.notResidue);
  if (wrong >= 0) {
    throw cannotWrite(
      record,
      format,
      `its sequence has ${describeByte(sequence.charCodeAt(wrong))}`,
    );
  }
  return record;
}

async function* batchesOf<T>(records: Iterable<T> | AsyncIterable<T>): AsyncGenerator<Iterable<T>> {
  if (records instanceof RecordStream) yield* records.batches();
  else if (Symbol.iterator in records) yield records;
  else for await (const record of records) yield [record];
}

/** The text of the records, in pieces. One record is held at a time; XML opens and closes its set around them. */
export async function* formatSequences(
  records: Iterable<NewSequence> | AsyncIterable<NewSequence>,
  options: WriteSequencesOptions,
): AsyncIterableIterator<string> {
  const writer = checkWriteOptions(options), { lineWidth = 80, namespace, signal } = options;
  checkValue("The records", records, [
    "a list or stream",
    (value) =>
      typeof value === "object" && !!value &&
      (Symbol.iterator in value || Symbol.asyncIterator in value),
  ]);
  const header = namespace === undefined ? options.header : { namespace: true, ...options.header };
  const style = { lineWidth, header };
  await writer.loadWriter?.();
  let text = writer.opening ?? "";
  for await (const batch of batchesOf(records)) {
    for (const record of batch) {
      try {
        text += writer.write!(prepared(record, writer, options), style);
      } catch (error) {
        if (error instanceof RangeError) {
          throw cannotWrite(record, writer.name, "it is too large for a string");
        }
        if (!(error instanceof TypeError)) throw error;
        throw new ArgumentError(
          `Cannot write ${quote(record.name)}: a field is of the wrong kind (${error.message})`,
          {},
          { cause: error },
        );
      }
      if (text.length < PIECE_LENGTH) continue;
      yield text;
      text = "";
      await yieldToEvents(signal);
    }
  }
  signal?.throwIfAborted();
  if ((text += writer.closing ?? "")) yield text;
}

/** Encodes through one buffer, since fresh memory costs more than the encoding. */
export async function writeTexts(texts: AsyncIterable<string>, output: Output): Promise<void> {
  const buffer = new Uint8Array(8 * PIECE_LENGTH), encoder = new TextEncoder();
  for await (const text of texts) {
    for (let at = 0; at < text.length;) {
      const { read, written } = encoder.encodeInto(at === 0 ? text : text.slice(at), buffer);
      await output.write(buffer.subarray(0, written));
      at += read;
    }
  }
}

/** Writes records to a file, which appears only when it is complete. A name that ends in `.gz` compresses it. */
export async function writeSequences(
  path: string,
  records: Iterable<NewSequence> | AsyncIterable<NewSequence>,
  options: WriteSequencesOptions,
): Promise<void> {
  checkValue("path", path, PATH);
  checkWriteOptions(options);
  const { signal, threads } = options;
  await using output = await openOutput(path, { signal, threads });
  await writeTexts(formatSequences(records, options), output);
  await output.finish();
}
