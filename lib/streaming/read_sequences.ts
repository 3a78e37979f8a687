import { FormatError } from "../core/errors.ts";
import { nameOf } from "../core/locations.ts";
import { checkOptions, checkValue, HTTP_RULE, type Rule } from "../core/options.ts";
import { fasta } from "../formats/fasta/format.ts";
import type { Format, FormatInterpreter } from "../formats/interpreter.ts";
import {
  completed,
  type ParseOptions,
  type RecordParts,
  type SequenceRecord,
} from "../formats/shared/record/types.ts";
import {
  allFormats,
  checkContent,
  chooseFormat,
  FORMAT_RULES,
  formatFor,
  type FormatName,
  resolveFormat,
} from "../formats/registry.ts";
import type { Scan } from "../formats/scan.ts";
import { checkInput, type Input, readText } from "../io/input.ts";
import type { RemoteOptions } from "../io/locations.ts";
import { lookAhead } from "../io/look_ahead.ts";
import { HEAD_SIZE, headText } from "../io/sniff.ts";
import { type Plan, READ_RULES, readEntries, type ReadOptions } from "./read_entries.ts";
import { RecordStream } from "./record_stream.ts";

/** Options of {@link readSequences}. */
export interface ReadSequencesOptions extends ReadOptions, RecordParts {
  /** A sequence format's name, or a format of your own that has `toSequence`. Default: by content. */
  format?: FormatName | FormatInterpreter;
  /** Overrides the records' namespace. */
  namespace?: string;
}

export const NAMESPACE_RULE: Rule = [
  'one word without "|"',
  (value) => typeof value === "string" && /^[^\s|\p{Cc}]+$/u.test(value),
];

const RULES: Record<keyof ReadSequencesOptions, Rule> = {
  format: FORMAT_RULES.format,
  namespace: NAMESPACE_RULE,
  sequence: "boolean",
  features: "boolean",
  references: "boolean",
  comments: "boolean",
  ...READ_RULES,
};

/** The format to read an input in, where sequences are wanted of it if it has any. */
export function formatForSequences(asked: Format | undefined, path: string, head: string): Format {
  if (asked) return checkContent(asked, path, head);
  // An empty input has no records, whatever its format.
  if (head.trim() === "") return fasta;
  // A file of annotations may end in the sequences that they describe.
  return allFormats().find((format) => format.toSequence && format.detect?.(head)) ??
    formatFor(chooseFormat({}, undefined, { path, head })!);
}

/** How `readEntries` makes sequence records of the entries of a format. */
export function sequencePlan(
  format: Format,
  path: string,
  { namespace, sequence, features, references, comments }: ReadSequencesOptions,
): ReturnType<Plan<SequenceRecord>> {
  if (!format.toSequence) {
    const message = `Cannot read sequence records from ${path}: it is ${
      format.title ?? format.name
    }`;
    throw new FormatError(message, { path });
  }
  let scan: Scan;
  const warn = (code: string, cause: string) => scan.warnOfEntry(code, cause);
  const parts: ParseOptions = { sequence, features, references, comments, warn };
  return {
    format,
    parse(text, entry) {
      scan = entry;
      const record = completed(format.toSequence!(text, parts));
      if (namespace !== undefined) record.namespace = namespace;
      return record;
    },
  };
}

/**
 * Streams the records of a file in any sequence format, as the one type that they share.
 *
 * @throws {FormatError} While reading, if the input holds no sequences or an entry is malformed.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { readSequences } from "@flatdex/flatdex";
 *
 * const [record] = await readSequences("testdata/entries.dat", { features: false }).toArray();
 * assert.deepEqual([record.name, record.accessions[0]], ["KIN1_TEST", "X00001"]);
 * ```
 */
export function readSequences(
  input: Input,
  options: ReadSequencesOptions = {},
): RecordStream<SequenceRecord> {
  checkOptions(options, RULES);
  checkInput(input);
  const path = nameOf(input),
    asked = options.format === undefined ? undefined : resolveFormat(options.format);
  const plan = (head: string) => sequencePlan(formatForSequences(asked, path, head), path, options);
  const facts = { input: path, format: asked?.name, hasOptionalFields: true };
  return new RecordStream(() => readEntries(input, path, plan, options), facts);
}

/**
 * Whether an input is in this format, by its content. A stream is not used up: flatdex's readers
 * and `for await` get all of it afterwards. `table`, `mrtab` and `flat` cannot be told, and give false.
 *
 * @throws {IoError} If the input cannot be read.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { canRead } from "@flatdex/flatdex";
 *
 * assert.equal(await canRead("testdata/plasmid.gb", "genbank"), true);
 * assert.equal(await canRead("testdata/plasmid.gb", "embl"), false);
 * ```
 */
export async function canRead(
  input: Input,
  format: FormatName | FormatInterpreter,
  options: RemoteOptions = {},
): Promise<boolean> {
  checkInput(input);
  checkValue("format", format, FORMAT_RULES.format);
  checkOptions(options, { http: HTTP_RULE });
  const interpreter = resolveFormat(format), path = nameOf(input);
  return await lookAhead(input, async (beginning) => {
    try {
      for await (const chunk of readText(beginning, path, { ...options, threads: 1 })) {
        return interpreter.detect?.(headText(chunk.subarray(0, HEAD_SIZE))) ?? false;
      }
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
    }
    return false;
  });
}
