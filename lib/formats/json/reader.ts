// A record that jq or a person has edited may have any shape, so every field is checked.
import { ArgumentError } from "../../core/errors.ts";
import { checkValue, type Rule } from "../../core/options.ts";
import { refuse } from "../parse_entry.ts";
import { parseLocation } from "../shared/record/location.ts";
import { checkLocation, LIST, OBJECT, unknownField } from "../shared/record/shape.ts";
import { completed, type ParseOptions, type SequenceRecord } from "../shared/record/types.ts";
import { notJson } from "./scanner.ts";

/** Checks a value that messages call `path`, and returns it with what it left out filled in. */
type Reader = (value: unknown, path: string, options: ParseOptions) => unknown;

const by = (rule: Rule): Reader => (value, path) => {
  checkValue(path, value, rule);
  return value;
};
const among = (...words: string[]) =>
  by([`one of ${words.join(", ")}`, (value) => words.includes(value as string), words]);
const text = by("string");
const count = by(["a whole number", (v) => Number.isSafeInteger(v) && (v as number) >= 0]);

const listOf = (item: Reader): Reader => (value, path, options) => {
  checkValue(path, value, LIST);
  return (value as unknown[]).map((one, i) => item(one, `${path}[${i}]`, options));
};
const texts = listOf(text);

/** An object whose fields have any names. */
const tableOf = (item: Reader): Reader => (value, path, options) => {
  checkValue(path, value, OBJECT);
  for (const [name, one] of Object.entries(value!)) item(one, `${path}.${name}`, options);
  return value;
};

/** Null, which jq gives for what is missing, counts as absent. An absent one of `lists` is empty. */
function objectOf(
  fields: Record<string, Reader>,
  required: string[] = [],
  lists: string[] = [],
): Reader {
  return (value, path, options) => {
    checkValue(path, value, OBJECT);
    const given = value as Record<string, unknown>, result: Record<string, unknown> = {};
    for (const name in given) {
      if (!Object.hasOwn(fields, name)) {
        options.warn?.(
          "unknown-field",
          unknownField(path || "the record", name, Object.keys(fields)),
        );
      } else if (given[name] !== null) {
        result[name] = fields[name](given[name], `${path}.${name}`, options);
      }
    }
    const missing = required.find((name) => result[name] === undefined);
    if (missing) refuse(`${path}.${missing} is missing`);
    for (const name of lists) result[name] ??= [];
    return result;
  };
}

const all = (names: string, reader: Reader) =>
  Object.fromEntries(names.split(" ").map((name) => [name, reader]));

const location: Reader = (value, path) => {
  if (typeof value === "string") return parseLocation(value);
  checkLocation(path, value);
  const span = value as { type: string; start: number; end?: number };
  return span.type === "point" ? { ...span, end: span.start } : span;
};
const dates = objectOf(all("created updated sequenceUpdated", text));
const extras = tableOf(texts);
const links = listOf(
  objectOf({ ...all("database id isoform", text), ...all("details detailNames", texts) }, [
    "database",
    "id",
  ]),
);
const organism = objectOf(
  {
    ...all("name commonName source organelle", text),
    ...all("synonyms lineage", texts),
    taxonId: count,
    otherTaxonIds: listOf(count),
  },
  ["name"],
  ["lineage"],
);
const reference = objectOf(
  {
    ...all("scope consortium title journal remark evidence", text),
    number: count,
    locations: listOf(location),
    authors: texts,
    crossReferences: links,
    extras,
  },
  [],
  ["authors", "crossReferences"],
);
const qualifiers = listOf(objectOf(all("name value", text), ["name"]));

const FIELDS: Record<keyof SequenceRecord, Reader> = {
  format: text,
  name: text,
  accessions: texts,
  version: count,
  versionText: text,
  gi: text,
  namespace: text,
  description: text,
  proteinName: text,
  alphabet: among("dna", "rna", "protein"),
  length: count,
  molecularWeight: count,
  checksum: text,
  topology: among("linear", "circular"),
  moleculeType: text,
  strandedness: text,
  division: text,
  dataClass: text,
  dates,
  dateNotes: dates,
  entryVersion: count,
  organism,
  hosts: listOf(organism),
  genes: listOf(objectOf({ name: text, ...all("synonyms locusNames orfNames", texts) })),
  keywords: texts,
  keywordIds: tableOf(text),
  evidence: listOf(
    objectOf({ of: among("keyword", "gene", "taxon"), value: text, tags: text }, [
      "of",
      "value",
      "tags",
    ]),
  ),
  proteinExistence: count,
  comments: listOf(objectOf(all("topic text", text), ["text"])),
  crossReferences: links,
  references: listOf(reference),
  features: listOf(
    objectOf({ key: text, location, qualifiers }, ["key", "location"], ["qualifiers"]),
  ),
  contig: text,
  sequence: text,
  header: text,
  entryName: text,
  quality: text,
  extras,
};
const readRecord = objectOf(FIELDS, ["name"]);

/** The record's `format` stays what it says. */
export function parseJson(source: string, options: ParseOptions): SequenceRecord {
  let given;
  try {
    given = JSON.parse(source);
  } catch (error) {
    refuse(notJson(error));
  }
  if (given.queryName !== undefined && given.flag !== undefined) {
    refuse(
      "it is an alignment, and only sequence records are read back; convert the SAM or BAM file",
    );
  }
  for (const part of ["features", "references", "comments"] as const) {
    if (options[part] === false) given[part] = null;
  }
  let fields: SequenceRecord;
  try {
    fields = readRecord(given, "", options) as SequenceRecord;
  } catch (error) {
    if (error instanceof ArgumentError) refuse(error.message);
    throw error;
  }
  if (fields.sequence === undefined && fields.length === undefined) refuse(".sequence is missing");
  fields.sequence ??= "";
  if (fields.sequence) fields.length = fields.sequence.length;
  const record = completed(fields);
  if (options.sequence === false) record.sequence = "";
  return record;
}
