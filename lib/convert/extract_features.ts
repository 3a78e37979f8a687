import { ArgumentError, quote } from "../core/errors.ts";
import { checkOptions, checkValue, type Rule, toStrings, yieldToEvents } from "../core/options.ts";
import type { ExtractOptions } from "../formats/shared/record/extract.ts";
import { TABLE_RULE } from "../formats/shared/record/genetic_codes.ts";
import { LIST } from "../formats/shared/record/shape.ts";
import {
  completed,
  type NewSequence,
  type SequenceRecord,
} from "../formats/shared/record/types.ts";
import { READ_RULES, type ReadOptions } from "../streaming/read_entries.ts";
import { readSequences } from "../streaming/read_sequences.ts";
import { RecordStream } from "../streaming/record_stream.ts";

/** Options of {@link extractFeatures}. */
export interface ExtractFeaturesOptions extends ExtractOptions, ReadOptions {
  /** The key of the features, such as `CDS` or `rRNA`, or several. Case does not count. */
  feature: string | readonly string[];
  /** Gives proteins in the place of bases. Default: false. */
  translate?: boolean;
  /** The genetic code of features that have no `/transl_table`. Default: 1. */
  table?: number;
}

/** What {@link extractFeatures} takes: a file, or records that have been read. */
export type FeatureSource =
  | string
  | URL
  | Uint8Array
  | NewSequence
  | Iterable<NewSequence>
  | AsyncIterable<NewSequence>;

const RULES: Record<keyof ExtractFeaturesOptions, Rule> = {
  feature: [
    "a feature key, such as CDS, or a list of them",
    (value) =>
      [value].flat().length > 0 && [value].flat().every((key) => key && typeof key === "string"),
  ],
  translate: "boolean",
  table: TABLE_RULE,
  resolve: "function",
  ...READ_RULES,
};

const BATCH_SIZE = 256;
const MOST_KEYS_NAMED = 20;

function recordsOf(
  source: FeatureSource,
  options: ReadOptions,
): Iterable<NewSequence> | AsyncIterable<NewSequence> {
  if (typeof source === "string" || source instanceof URL || source instanceof Uint8Array) {
    return readSequences(source, { ...options, references: false, comments: false });
  }
  checkValue("The source", source, [
    "a path, a record or records",
    (value) => value === Object(value),
  ]);
  return Symbol.iterator in source || Symbol.asyncIterator in source ? source : [source];
}

function checked(given: NewSequence): SequenceRecord {
  checkValue("Each item of the source", given, [
    "a record with a sequence (pass a stream of bytes through readSequences first)",
    (value) => typeof Object(value).sequence === "string",
  ]);
  checkValue("A record's features", given.features, LIST);
  return completed(given);
}

/**
 * Cuts the features of a key out of annotated records, each as a record of its own. It is named by
 * its `protein_id`, `locus_tag` or `gene`, or failing those by its place. Translation follows
 * `transl_table`, `codon_start`, `transl_except`, start codons and partial ends, and drops the
 * final stop; a feature with an `exception` gives its own `translation`.
 *
 * A feature that cannot be cut out or translated goes to `onWarning`, and the rest follow.
 *
 * @throws {ArgumentError} If an option is unknown or wrong, or at such a feature if there is no
 * `onWarning`.
 * @throws {FormatError} If the file is not in a sequence format, or is malformed.
 * @throws {IoError} If the file cannot be read.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { extractFeatures } from "@flatdex/flatdex";
 *
 * const proteins = extractFeatures("testdata/plasmid.gb", { feature: "CDS", translate: true });
 * const [first] = await proteins.toArray();
 * assert.deepEqual([first.name, first.sequence], ["demA", "MKVLA"]);
 * ```
 */
export function extractFeatures(
  source: FeatureSource,
  options: ExtractFeaturesOptions,
): RecordStream<SequenceRecord> {
  checkOptions(options, RULES);
  checkValue("feature", options.feature, RULES.feature);
  const { feature, translate, table, resolve: _, ...reading } = options;
  if (table !== undefined && !translate) {
    throw new ArgumentError("--table (table) needs --translate (translate)");
  }
  const keys = toStrings("feature", feature), records = recordsOf(source, reading);
  const wanted = new Set(keys.map((key) => key.toLowerCase()));
  return new RecordStream(async function* () {
    const { cutOut } = await import("./extract_one_feature.ts");
    const seen = new Set<string>();
    let batch: SequenceRecord[] = [], found = false;
    for await (const given of records) {
      const record = checked(given);
      for (const feature of record.features) {
        if (seen.size < MOST_KEYS_NAMED) seen.add(feature.key);
        if (!wanted.has(feature.key.toLowerCase())) continue;
        found = true;
        const piece = cutOut(record, feature, options);
        if (piece) batch.push(piece);
        if (batch.length < BATCH_SIZE) continue;
        yield batch;
        batch = [];
        await yieldToEvents(options.signal);
      }
      // A piece may keep its record's residues alive, so none waits for the next record.
      if (batch.length > 0) yield batch;
      batch = [];
      options.signal?.throwIfAborted();
    }
    if (found) return;
    const others = seen.size > 0
      ? `the keys include ${[...seen].join(", ")}`
      : "there are no features";
    const message = `No feature has the key ${keys.map(quote).join(" or ")}; ${others}`;
    options.onWarning?.({ code: "no-features", message });
  });
}
