import { ArgumentError } from "../core/errors.ts";
import { LOCAL_PATH, toLocation } from "../core/locations.ts";
import {
  checkOptions,
  checkValue,
  type Rule,
  TASK_RULES,
  type TaskOptions,
} from "../core/options.ts";
import type { FormatInterpreter } from "../formats/interpreter.ts";
import { FORMAT_RULES } from "../formats/registry.ts";
import { openOutput } from "../io/open_output.ts";
import type { WritableRecord } from "./any_record.ts";
import { RecordWriter, STYLE_RULES, type StyleOptions } from "./record_writer.ts";
import { writePieces } from "./write_pieces.ts";
import { type OutputFormat, type Writer, writerFor, writerForPath } from "./writers.ts";

/** Options of {@link writeSequences} and {@link formatSequences}. */
export interface WriteSequencesOptions extends StyleOptions, TaskOptions {
  /** What to write: a format's name, or a format of your own that has `write`. */
  format: OutputFormat | FormatInterpreter;
}

/** Options of {@link fastawrite}. */
export interface FastaWriteOptions extends TaskOptions {
  /** Residues in a line, or 0 for all. Default: 80. */
  lineWidth?: number;
}

/** One record, or a list or stream of them. */
type Records = WritableRecord | Iterable<WritableRecord> | AsyncIterable<WritableRecord>;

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

/**
 * The text of the records, in pieces. One record is held at a time; XML opens and closes its set
 * around them.
 *
 * @throws {FormatError} If the format cannot hold a record.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { formatSequences } from "@flatdex/flatdex";
 *
 * const pieces = formatSequences([{ name: "a", sequence: "ACGT" }], { format: "fasta" });
 * assert.equal((await Array.fromAsync(pieces)).join(""), ">a\nACGT\n");
 * ```
 */
export async function* formatSequences(
  records: Records,
  options: WriteSequencesOptions,
): AsyncIterableIterator<string> {
  checkOptions(options, RULES);
  checkValue("format", options.format, RULES.format);
  yield* textOf(records, writerFor(options.format), options);
}

/**
 * Writes the records of any reader to a file, which appears only when it is complete. Without a
 * `format`, the file's extension tells it. A name that ends in `.gz` compresses it.
 *
 * @throws {ArgumentError} If the format is not told, or the name promises one that cannot be written.
 * @throws {FormatError} If the format cannot hold a record.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { canRead, readSequences, writeSequences } from "@flatdex/flatdex";
 *
 * const folder = await Deno.makeTempDir();
 * await writeSequences(`${folder}/plasmid.embl`, readSequences("testdata/plasmid.gb"));
 * assert.ok(await canRead(`${folder}/plasmid.embl`, "embl"));
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export async function writeSequences(
  path: string | URL,
  records: Records,
  options: Partial<WriteSequencesOptions> = {},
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

/**
 * Writes the records of any reader as FASTA. The file is replaced, and only once it is complete.
 *
 * @throws {FormatError} If a sequence has a character that FASTA cannot hold.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { fastawrite } from "@flatdex/flatdex";
 *
 * const folder = await Deno.makeTempDir();
 * await fastawrite(`${folder}/a.fa`, [{ header: "a first", sequence: "ACGTA" }], { lineWidth: 3 });
 * assert.equal(await Deno.readTextFile(`${folder}/a.fa`), ">a first\nACG\nTA\n");
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export async function fastawrite(
  path: string | URL,
  records: Records,
  options: FastaWriteOptions = {},
): Promise<void> {
  checkValue("The records", records, NOT_TEXT);
  checkOptions(options, { lineWidth: STYLE_RULES.lineWidth, ...TASK_RULES });
  await writeSequences(path, records, { ...options, format: "fasta" });
}

/**
 * Writes the records of any reader as FASTQ. The file is replaced, and only once it is complete.
 *
 * @throws {FormatError} If a record lacks one quality character for each base.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { fastqread, fastqwrite } from "@flatdex/flatdex";
 *
 * const folder = await Deno.makeTempDir();
 * const reads = await fastqread("testdata/reads.fastq").toArray();
 * await fastqwrite(`${folder}/first.fq.gz`, reads.slice(0, 2));
 * assert.deepEqual(await fastqread(`${folder}/first.fq.gz`).toArray(), reads.slice(0, 2));
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export async function fastqwrite(
  path: string | URL,
  records: Records,
  options: TaskOptions = {},
): Promise<void> {
  checkValue("The records", records, NOT_TEXT);
  checkOptions(options, TASK_RULES);
  await writeSequences(path, records, { ...options, format: "fastq" });
}

/** MATLAB's writers also take a header and a sequence as two arguments. */
const NOT_TEXT: Rule = [
  "objects such as { header, sequence }",
  (value) => typeof value !== "string",
];
