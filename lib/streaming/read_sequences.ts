import { FormatError } from "../core/errors.ts";
import { checkOptions, checkValue, type Rule } from "../core/options.ts";
import { fasta } from "../formats/fasta/format.ts";
import type { Format, FormatInterpreter } from "../formats/interpreter.ts";
import {
  completed,
  type ParseOptions,
  type RecordParts,
  type SequenceRecord,
} from "../formats/shared/record/types.ts";
import {
  checkContent,
  chooseFormat,
  FORMAT_RULES,
  formatFor,
  type FormatName,
  resolveFormat,
} from "../formats/registry.ts";
import type { Scan } from "../formats/scan.ts";
import { HTTP_RULE } from "../io/http_request.ts";
import { checkInput, type Input, nameOf, readText } from "../io/input.ts";
import type { RemoteOptions } from "../io/locations.ts";
import { lookAhead } from "../io/look_ahead.ts";
import { HEAD_SIZE, headText } from "../io/sniff.ts";
import { READ_RULES, readEntries, type ReadOptions } from "./read_entries.ts";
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

export const READ_SEQUENCES_RULES: Record<keyof ReadSequencesOptions, Rule> = {
  format: FORMAT_RULES.format,
  namespace: NAMESPACE_RULE,
  sequence: "boolean",
  features: "boolean",
  references: "boolean",
  comments: "boolean",
  ...READ_RULES,
};

function sequenceFormat(asked: Format | undefined, path: string, head: string): Format {
  // An empty input has no records, whatever its format.
  const format = asked ??
    (head.trim() ? formatFor(chooseFormat({}, undefined, { path, head })!) : fasta);
  checkContent(format, path, head);
  if (format.toSequence) return format;
  throw new FormatError(
    `Cannot read sequence records from ${path}: it is ${format.title ?? format.name}`,
    { path },
  );
}

/** Like {@link readSequences}, for an input that messages call `path`. */
export function sequencesIn(
  input: Input,
  path: string,
  options: ReadSequencesOptions,
): RecordStream<SequenceRecord> {
  checkOptions(options, READ_SEQUENCES_RULES);
  checkInput(input);
  const { format: name, namespace, sequence, features, references, comments } = options;
  const asked = name === undefined ? undefined : resolveFormat(name);
  return new RecordStream(() =>
    readEntries(input, path, (head) => {
      const format = sequenceFormat(asked, path, head);
      let scan: Scan;
      const parts: ParseOptions = {
        sequence,
        features,
        references,
        comments,
        warn: (code, cause) => scan.warnOfEntry(code, cause),
      };
      return {
        format,
        parse(text, entry) {
          scan = entry;
          const record = completed(format.toSequence!(text, parts));
          if (namespace !== undefined) record.namespace = namespace;
          return record;
        },
      };
    }, options), { input: path, format: asked?.name, hasOptionalFields: true });
}

/**
 * Streams the records of a file in any sequence format, as the one type that they share.
 *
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
  checkInput(input);
  return sequencesIn(input, nameOf(input), options);
}

/**
 * Whether an input is in this format, by its content. A stream is not used up: flatdex's readers
 * and `for await` get all of it afterwards. `table`, `mrtab` and `flat` cannot be told, and give false.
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
