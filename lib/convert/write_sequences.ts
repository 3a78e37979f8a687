import {
  checkOptions,
  checkValue,
  type Rule,
  TASK_RULES,
  type TaskOptions,
} from "../core/options.ts";
import type { FormatInterpreter } from "../formats/interpreter.ts";
import type { WritableRecord } from "./any_record.ts";
import type { StyleOptions } from "./record_writer.ts";
import type { OutputFormat } from "./writers.ts";

export const LINE_WIDTH: Rule = [
  "a whole number",
  (value) => Number.isSafeInteger(value) && (value as number) >= 0,
];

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
export type Records = WritableRecord | Iterable<WritableRecord> | AsyncIterable<WritableRecord>;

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
  const { textOfRecords } = await import("./write_records.ts");
  yield* textOfRecords(records, options);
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
  const { writeRecords } = await import("./write_records.ts");
  await writeRecords(path, records, options);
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
  checkOptions(options, { lineWidth: LINE_WIDTH, ...TASK_RULES });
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
