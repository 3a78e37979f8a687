import { ArgumentError, quote } from "../core/errors.ts";
import {
  checkOptions,
  checkValue,
  oneOf,
  PATH,
  type Rule,
  TASK_RULES,
  type TaskOptions,
  yieldToEvents,
} from "../core/options.ts";
import { HEADER_PARTS, type HeaderParts } from "../formats/fasta/writer.ts";
import { describeByte } from "../formats/parse_entry.ts";
import {
  completed,
  type NewSequence,
  type SequenceRecord,
} from "../formats/shared/record/types.ts";
import { openOutput, type Output } from "../io/output.ts";
import { NAMESPACE_RULE } from "../streaming/read_sequences.ts";
import { RecordStream } from "../streaming/record_stream.ts";
import { cannotWrite, loadWriter, OUTPUT_FORMATS, type OutputFormat } from "./writers.ts";

/** Options of {@link writeSequences} and {@link formatSequences}. */
export interface WriteSequencesOptions extends TaskOptions {
  /** What to write. */
  format: OutputFormat;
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
  format: oneOf(...OUTPUT_FORMATS),
  lineWidth: ["a whole number", (value) => Number.isSafeInteger(value) && (value as number) >= 0],
  namespace: NAMESPACE_RULE,
  header: ["an object", (value) => typeof value === "object" && value !== null],
  ...TASK_RULES,
};
const LEAST_WIDTH = 40;
/** Texts are joined up to this many characters before they are given out. */
const PIECE_LENGTH = 1 << 16;

export function checkWriteOptions(options: WriteSequencesOptions): OutputFormat {
  checkOptions(options, RULES);
  checkValue("format", options.format, RULES.format);
  const format = options.format.toLowerCase() as OutputFormat, { lineWidth = 80, header } = options;
  if (header) {
    checkOptions(header, Object.fromEntries(HEADER_PARTS.map((part) => [part, "boolean"])));
    if (!format.startsWith("fast")) {
      throw new ArgumentError(`Header parts are for fasta and fastq, not for ${format}`);
    }
  }
  if (lineWidth < LEAST_WIDTH && /^(uniprot|swiss|genbank|embl)$/.test(format)) {
    throw new ArgumentError(
      `The line width of ${format} must be ${LEAST_WIDTH} or more, not ${lineWidth}`,
    );
  }
  return format;
}

/** Fills in what is left out, and refuses what would not be read back. */
function prepared(
  given: NewSequence,
  format: OutputFormat,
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
  if (format === "json") return record;
  const isPlain = format === "fasta" || format === "fastq";
  if (/[\s\p{Cc}]/u.test(name) && !(isPlain && !/[\0- ]/.test(name))) {
    throw cannotWrite(record, format, "its name is not one word");
  }
  if (!name && !isPlain) throw cannotWrite(record, format, "it has no name");
  if ((isPlain || /^(uniprot|swiss)/.test(format)) && !sequence && record.length > 0) {
    const message = `${
      quote(name)
    } is written empty: it declares ${record.length} residues and holds none`;
    onWarning?.({ code: "no-residues", message, record: name });
  }
  const wrong = sequence.search(
    format === "fastq" ? /[^!-~]/ : isPlain ? /[^!-=?-~]/ : /[^A-Za-z*.=?~-]/,
  );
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
  const format = checkWriteOptions(options), { lineWidth = 80, namespace, signal } = options;
  checkValue("The records", records, [
    "a list or stream",
    (value) =>
      typeof value === "object" && !!value &&
      (Symbol.iterator in value || Symbol.asyncIterator in value),
  ]);
  const header = namespace === undefined ? options.header : { namespace: true, ...options.header };
  const writer = await loadWriter(format, lineWidth, header);
  let text = writer.opening ?? "";
  for await (const batch of batchesOf(records)) {
    for (const record of batch) {
      try {
        text += writer.format(prepared(record, format, options));
      } catch (error) {
        if (error instanceof RangeError) {
          throw cannotWrite(record, format, "it is too large for a string");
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
