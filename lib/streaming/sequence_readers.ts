import { nameOf } from "../core/locations.ts";
import { checkOptions } from "../core/options.ts";
import { fasta, type FastaRecord, splitHeader } from "../formats/fasta/format.ts";
import { fastq, type FastqRecord } from "../formats/fastq/format.ts";
import type { Format, FormatInterpreter } from "../formats/interpreter.ts";
import type { ParsedBy, ParsedByName } from "../formats/parsed_types.ts";
import { checkContent, chooseFormat, FORMAT_RULES, formatFor } from "../formats/registry.ts";
import type { FormatOptions } from "../formats/registry.ts";
import type { Shortcut } from "../formats/shortcut.ts";
import type { TextFormatOptions } from "../formats/text_options.ts";
import { checkInput, type Input } from "../io/input.ts";
import { READ_RULES, readEntries, type ReadOptions } from "./read_entries.ts";
import { RecordStream } from "./record_stream.ts";

/** Options of {@link fastaread}. */
export interface FastaReadOptions extends ReadOptions {
  /** Removes `-` and `.` from the sequences. Default: false. */
  ignoreGaps?: boolean;
  /** Cuts each header at its first white space. Default: false. */
  trimHeaders?: boolean;
}

/** Options of {@link fastqread}. */
export interface FastqReadOptions extends ReadOptions {
  /** Gives just the headers. Default: false. */
  headerOnly?: boolean;
  /** Cuts each header at its first white space. Default: false. */
  trimHeaders?: boolean;
}

const fastaRecords = async () => (await import("../formats/fasta/shortcuts.ts")).fastaRecords;
const fastqRecords = async () => (await import("../formats/fastq/shortcuts.ts")).fastqRecords;

/** The records of one format, each of which goes through `change` if there is one. */
function recordsOf<Parsed, T>(
  input: Input,
  format: Format<Parsed>,
  loadShortcut: () => Promise<Shortcut<Parsed>>,
  options: ReadOptions,
  change?: (record: Parsed) => T,
): RecordStream<Parsed> | RecordStream<T> {
  checkInput(input);
  const path = nameOf(input);
  const plan = (head: string) => ({
    format: checkContent(format, path, head),
    parse: (text: string) => format.parse!(text),
    loadShortcut,
  });
  const read = () => readEntries(input, path, plan, options);
  async function* changed() {
    for await (const batch of read()) yield batch.map(change!);
  }
  const facts = { input: path, format: format.name };
  return change ? new RecordStream(changed, facts) : new RecordStream(read, facts);
}

/**
 * Streams the records of a FASTA file.
 *
 * @throws {FormatError} While reading, if the input is not FASTA or a sequence is malformed.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { fastaread } from "@flatdex/flatdex";
 *
 * const records = fastaread("testdata/proteins.fa", { trimHeaders: true });
 * assert.deepEqual(await records.toColumns("header"), { header: ["KIN1", "GLB2", "ZNF3"] });
 * ```
 */
export function fastaread(input: Input, options: FastaReadOptions = {}): RecordStream<FastaRecord> {
  checkOptions(options, { ignoreGaps: "boolean", trimHeaders: "boolean", ...READ_RULES });
  const { trimHeaders, ignoreGaps } = options;
  const change = ({ header, sequence }: FastaRecord) => ({
    header: trimHeaders ? splitHeader(header).name : header,
    sequence: ignoreGaps ? sequence.replace(/[-.]+/g, "") : sequence,
  });
  return recordsOf(
    input,
    fasta,
    fastaRecords,
    options,
    trimHeaders || ignoreGaps ? change : undefined,
  );
}

/** Streams the headers of a FASTQ file, and still validates all of it. */
export function fastqread(
  input: Input,
  options: FastqReadOptions & { headerOnly: true },
): RecordStream<string>;
/**
 * Streams the records of a FASTQ file, wrapped or not.
 *
 * @throws {FormatError} While reading, if a record is malformed or the file is truncated.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { fastqread } from "@flatdex/flatdex";
 *
 * for await (const { sequence, quality } of fastqread("testdata/reads.fastq")) {
 *   assert.equal(quality.length, sequence.length);
 * }
 * ```
 */
export function fastqread(
  input: Input,
  options?: FastqReadOptions & { headerOnly?: false },
): RecordStream<FastqRecord>;
/** Streams the records or the headers of a FASTQ file. */
export function fastqread(
  input: Input,
  options?: FastqReadOptions,
): RecordStream<FastqRecord | string>;
export function fastqread(
  input: Input,
  options: FastqReadOptions = {},
): RecordStream<FastqRecord | string> {
  checkOptions(options, { headerOnly: "boolean", trimHeaders: "boolean", ...READ_RULES });
  const { trimHeaders, headerOnly } = options;
  const change = (record: FastqRecord) => {
    if (trimHeaders) record.header = splitHeader(record.header).name;
    return headerOnly ? record.header : record;
  };
  return recordsOf(
    input,
    fastq,
    fastqRecords,
    options,
    trimHeaders || headerOnly ? change : undefined,
  );
}

/**
 * Streams the entries of a file in any format: parsed if the format has a parser, or else as text.
 * Their type follows from the `format` option.
 *
 * @throws {FormatError} While reading, if the format cannot be told or an entry breaks it.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { readRecords } from "@flatdex/flatdex";
 *
 * const [first] = await readRecords("testdata/aligned.sam", { format: "sam" }).toArray();
 * assert.equal(typeof first.flag, "number");
 * ```
 */
export function readRecords<Name extends keyof ParsedByName, Parsed extends ParsedBy<Name>>(
  input: Input,
  options: ReadOptions & TextFormatOptions & { format: Name },
): RecordStream<Parsed>;
// With two type parameters above, a call that names one type comes here.
/** Streams the entries of a file in a format of your own, or in one that is told by content. */
export function readRecords<T = unknown>(
  input: Input,
  options?: ReadOptions & TextFormatOptions & { format?: string | FormatInterpreter<T> },
): RecordStream<T>;
export function readRecords(
  input: Input,
  options: ReadOptions & FormatOptions = {},
): RecordStream<unknown> {
  checkOptions(options, { ...FORMAT_RULES, ...READ_RULES });
  checkInput(input);
  const path = nameOf(input), { format: asked } = options;
  const plan = (head: string) => {
    const format = formatFor(chooseFormat(options, undefined, { path, head })!, asked);
    checkContent(format, path, head);
    return { format, parse: (text: string) => format.parse ? format.parse(text) : text };
  };
  return new RecordStream(() => readEntries(input, path, plan, options), {
    input: path,
    format: typeof asked === "object" ? asked.name : asked,
    hasOptionalFields: true,
  });
}
