import { FormatError } from "../../core/errors.ts";
import { lineAt, refuse } from "../parse_entry.ts";
import {
  addExtra,
  alphabetOf,
  literatureDatabase,
  put,
  rangesIn,
  readGenesAndTaxon,
  setOrganism,
  setResidues,
  toInteger,
  toIsoDate,
} from "../shared/record/fields.ts";
import { parseList } from "../shared/record/key_fields.ts";
import { parseLocation } from "../shared/record/location.ts";
import { newRecord } from "../shared/record/types.ts";
import type {
  CrossReference,
  Feature,
  ParseOptions,
  Reference,
  SequenceRecord,
} from "../shared/record/types.ts";
import { childOf, type Element, serialize } from "../shared/xml/element.ts";
import { residuesOf } from "../shared/xml/originals.ts";
import { parseElement } from "../shared/xml/parse.ts";
import {
  ncbiNamespace,
  projectDatabase,
  setVersion,
  versionedAccession,
} from "../shared/record/identifiers.ts";
import { MASTER_CLASS, RANGE_KEYWORDS } from "../shared/record/master.ts";
import { readComment } from "./comment.ts";
import { readRanges } from "./ranges.ts";

/** What the writer makes of the location. */
const DERIVED = /^INSDFeature_(intervals|operator|partial[35])$/;
const PARTS = {
  sequence: "sequence",
  features: "feature-table",
  references: "references",
  comments: "comment",
};

const textsOf = ({ children }: Element) => children.map(({ text }) => text).filter((text) => text);

function readLink(xref: Element): CrossReference {
  const database = literatureDatabase(childOf(xref, "INSDXref_dbname")?.text ?? "");
  return { database, id: childOf(xref, "INSDXref_id")?.text ?? "" };
}

/** `onUnknown` is called if the element holds more than the result. */
export function readReference(from: Element, onUnknown?: () => void): Reference {
  const reference: Reference = { authors: [], crossReferences: [] };
  for (const child of from.children) {
    const { name, text } = child;
    if (name === "INSDReference_reference") {
      put(reference, "number", toInteger(text.split(" ", 1)[0]));
    } else if (name === "INSDReference_position") reference.locations = rangesIn(text);
    else if (name === "INSDReference_authors") reference.authors = textsOf(child);
    else if (name === "INSDReference_consortium") put(reference, "consortium", text);
    else if (name === "INSDReference_title") put(reference, "title", text);
    else if (name === "INSDReference_journal") put(reference, "journal", text);
    else if (name === "INSDReference_remark") put(reference, "remark", text);
    else if (name === "INSDReference_xref") {
      reference.crossReferences = reference.crossReferences.concat(child.children.map(readLink));
    } else if (name === "INSDReference_pubmed") {
      reference.crossReferences.push({ database: "PubMed", id: text });
    } else onUnknown?.();
  }
  return reference;
}

export function readFeature(from: Element, onUnknown?: () => void): Feature {
  let key = "", location = "", qualifiers: Feature["qualifiers"] = [];
  for (const { name, text, children } of from.children) {
    if (name === "INSDFeature_key") key = text;
    else if (name === "INSDFeature_location") location = text;
    else if (name === "INSDFeature_quals") {
      qualifiers = children.map((qualifier) => {
        const name = childOf(qualifier, "INSDQualifier_name")?.text ?? "";
        const value = childOf(qualifier, "INSDQualifier_value")?.text;
        if (qualifier.children.length > (value === undefined ? 1 : 2)) onUnknown?.();
        return value === undefined ? { name } : { name, value };
      });
    } else if (!DERIVED.test(name)) onUnknown?.();
  }
  return { key, location: parseLocation(location), qualifiers };
}

function readAll<T>(
  list: Element,
  record: SequenceRecord,
  read: (from: Element, onUnknown: () => void) => T,
): T[] {
  return list.children.map((child) => {
    let isWhole = true;
    const value = read(child, () => isWhole = false);
    if (!isWhole) addExtra(record, child.name, serialize(child));
    return value;
  });
}

function readSeqids(ids: string[], record: SequenceRecord): void {
  const own = ids.find((id) => id.split("|")[1]?.split(".")[0] === record.accessions[0]);
  record.namespace = own?.split("|", 1)[0] || ncbiNamespace(record.accessions[0]);
  for (const id of ids) {
    if (/^gi\|\d+$/.test(id)) record.gi = id.slice(3);
    else if (id !== `${record.namespace}|${versionedAccession(record)}|`) {
      addExtra(record, "INSDSeqid", id);
    }
  }
}

/** The element also stays an extra. Newer entries have the project among their xrefs too. */
function readProject(entry: Element, { crossReferences }: SequenceRecord): void {
  const id = childOf(entry, "INSDSeq_project")?.text;
  if (!id || crossReferences.some((link) => link.id === id)) return;
  crossReferences.unshift({ database: projectDatabase(id), id });
}

/** Nothing marks a master entry but its ranges of accessions, in the place of residues. */
function readMaster(entry: Element, record: SequenceRecord): void {
  const list = childOf(entry, "INSDSeq_alt-seq");
  if (list) readRanges(list, record);
  const hasRanges = RANGE_KEYWORDS.some((keyword) => record.extras?.[keyword]);
  if (hasRanges && !childOf(entry, "INSDSeq_sequence")) record.dataClass = MASTER_CLASS;
}

function respell(element: Element): void {
  element.name = element.name.replace(/^GB/, "INSD");
  element.children.forEach(respell);
}

export function parseInsdseq(source: string, options: ParseOptions): SequenceRecord {
  const skipped = Object.entries(PARTS).flatMap(([part, name]) =>
    options[part as "sequence"] === false ? [`INSDSeq_${name}`, `GBSeq_${name}`] : []
  );
  const entry = parseElement(source, new Set(skipped)), record = newRecord("insdseq", "dna");
  if (entry.name === "GBSeq") respell(entry);
  let declared, sequence = "", origin = "", organism = "", lineage = "", ids: string[] = [];
  let version = "";
  for (const child of entry.children) {
    const { text } = child, name = child.name.startsWith("INSDSeq_") ? child.name.slice(8) : "";
    if (name === "locus") record.name = text;
    else if (name === "length") declared = toInteger(text);
    else if (name === "strandedness" || name === "division" || name === "contig") {
      put(record, name, text);
    } else if (name === "moltype") put(record, "moleculeType", text);
    else if (name === "topology" && (text === "linear" || text === "circular")) {
      record.topology = text;
    } else if (name === "update-date") put(record.dates, "updated", toIsoDate(text));
    else if (name === "create-date") put(record.dates, "created", toIsoDate(text));
    else if (name === "definition") record.description = text;
    else if (name === "primary-accession") {
      record.accessions = text ? [text, ...record.accessions] : record.accessions;
    } else if (name === "secondary-accessions") {
      record.accessions = record.accessions.concat(textsOf(child));
    } else if (name === "entry-version" && toInteger(text) !== undefined) {
      record.entryVersion = Number(text);
    } else if (name === "accession-version") version = text;
    else if (name === "other-seqids") ids = textsOf(child);
    else if (name === "keywords") record.keywords = textsOf(child);
    else if (name === "source") origin = text;
    else if (name === "organism") organism = text;
    else if (name === "taxonomy") lineage = text;
    else if (name === "references") record.references = readAll(child, record, readReference);
    else if (name === "comment") record.comments.push({ text: readComment(text, source) });
    else if (name === "feature-table") record.features = readFeatures(child, record, source);
    else if (name === "sequence") sequence = residuesOf(child, source);
    else if (name === "xrefs") record.crossReferences = child.children.map(readLink);
    else addExtra(record, child.name, serialize(child));
  }
  record.alphabet = alphabetOf(record.moleculeType, "dna");
  setVersion(record, version);
  readProject(entry, record);
  readMaster(entry, record);
  readSeqids(ids, record);
  setOrganism(record, origin, organism, parseList(lineage));
  readGenesAndTaxon(record);
  setResidues(record, sequence, declared, options);
  return record;
}

function readFeatures(table: Element, record: SequenceRecord, source: string): Feature[] {
  try {
    return readAll(table, record, readFeature);
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    refuse(error.message, lineAt(source, source.indexOf("Seq_feature-table")));
  }
}
