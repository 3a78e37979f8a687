import { checkOptions } from "../core/options.ts";
import { fasta, type FastaRecord, splitHeader } from "../formats/fasta/format.ts";
import { fastq, type FastqRecord } from "../formats/fastq/format.ts";
import type { FormatInterpreter } from "../formats/interpreter.ts";
import { checkContent, chooseFormat, FORMAT_RULES, formatFor } from "../formats/registry.ts";
import type { FormatOptions } from "../formats/registry.ts";
import { checkInput, type Input, nameOf } from "../io/input.ts";
import { type Plan, READ_RULES, readEntries, type ReadOptions } from "./read_entries.ts";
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

function stream<T>(input: Input, options: ReadOptions, plan: Plan<T>): RecordStream<T> {
  checkInput(input);
  return new RecordStream(() => readEntries(input, nameOf(input), plan, options));
}

/**
 * Streams the records of a FASTA file.
 *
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
  return stream(input, options, (head) => ({
    format: checkContent(fasta, nameOf(input), head),
    parse(text) {
      const record = fasta.parse!(text);
      if (options.trimHeaders) record.header = splitHeader(record.header).name;
      if (options.ignoreGaps) record.sequence = record.sequence.replace(/[-.]+/g, "");
      return record;
    },
  }));
}

/** Streams the headers of a FASTQ file, and still validates all of it. */
export function fastqread(
  input: Input,
  options: FastqReadOptions & { headerOnly: true },
): RecordStream<string>;
/** Streams the records of a FASTQ file, wrapped or not. */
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
  return stream(input, options, (head) => ({
    format: checkContent(fastq, nameOf(input), head),
    parse(text) {
      const record = fastq.parse!(text);
      if (options.trimHeaders) record.header = splitHeader(record.header).name;
      return options.headerOnly ? record.header : record;
    },
  }));
}

/** Streams the entries of a file in any format, parsed if its interpreter can, or else as text. */
export function readRecords<T = unknown>(
  input: Input,
  options: ReadOptions & FormatOptions & { format?: string | FormatInterpreter<T> } = {},
): RecordStream<T> {
  checkOptions(options, { ...FORMAT_RULES, ...READ_RULES });
  return stream(input, options, (head) => {
    const path = nameOf(input);
    const format = formatFor(chooseFormat(options, undefined, { path, head })!, options.format);
    checkContent(format, path, head);
    return { format, parse: (text) => (format.parse ? format.parse(text) : text) as T };
  });
}
