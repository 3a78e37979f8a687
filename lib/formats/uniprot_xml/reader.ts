import { addExtra, organismOf, put, setResidues, toInteger } from "../shared/record/fields.ts";
import {
  type Evidence,
  newRecord,
  type ParseOptions,
  type SequenceRecord,
} from "../shared/record/types.ts";
import { EXISTENCE_LEVELS, namespaceOf, proteinNameIn } from "../uniprot/terms.ts";
import { childOf, childrenOf, type Element, serialize } from "../shared/xml/element.ts";
import { residuesOf } from "../shared/xml/originals.ts";
import { parseElement } from "../shared/xml/parse.ts";
import { isPlainComment, readComment } from "./comments.ts";
import { EvidenceTable } from "./evidence.ts";
import { readFeature } from "./features.ts";
import { readFlags, readGene, readOrganelle, readOrganism, readProtein } from "./names.ts";
import { readLink, readReference } from "./references.ts";
import { setSums } from "../uniprot/sequence_sums.ts";

/** The elements that the record's fields can hold in full, with their attributes. */
const PLAIN = new Map(
  Object.entries({
    "protein domain component alternativeName submittedName gene lineage taxon title authorList":
      "",
    "scope source original variation ligand ligandPart label note": "",
    "fullName shortName ecNumber allergenName biotechName cdAntigenName innName": "evidence",
    "strain plasmid transposon tissue": "evidence",
    "recommendedName": "ref",
    "name": "type evidence",
    "organism reference": "key evidence",
    "organismHost": "key",
    "dbReference": "type id key",
    "property": "type value",
    "molecule": "id",
    "citation": "type date name volume first last db",
    "person consortium": "name",
    "feature": "type id description evidence",
    "location": "sequence",
    "begin end position": "position status",
  }).flatMap(([names, attributes]) =>
    names.split(" ").map((name) => [name, attributes.split(" ")] as const)
  ),
);

function isPlain({ name, attributes, children, text }: Element): boolean {
  const known = PLAIN.get(name);
  if (!known || (name === "molecule" && text)) return false;
  for (const attribute in attributes) if (!known.includes(attribute)) return false;
  // The fields do not say where among the authors a consortium stands.
  if (
    name === "authorList" &&
    children.some((one, i) => one.name === "consortium" && children[i - 1]?.name === "person")
  ) return false;
  if (name === "citation" && attributes.type !== "submission") {
    const { type, volume, first, last, date } = attributes;
    if (
      type !== "journal article" || !(volume && first && last) !== !date ||
      (!date && (volume || first))
    ) return false;
  }
  return children.every(isPlain);
}

/** Attributes of newer releases are kept as extras named `entry@name` and `sequence@name`. */
function keepAttributes(
  { name, attributes }: Element,
  known: RegExp,
  record: SequenceRecord,
): void {
  for (const key in attributes) {
    if (!known.test(key) && !key.includes(":")) {
      addExtra(record, `${name}@${key}`, attributes[key]!);
    }
  }
}

function readVersions(entry: Element, sequence: Element | undefined, record: SequenceRecord): void {
  const { dataset, created, modified, version } = entry.attributes;
  put(record, "namespace", dataset && namespaceOf(dataset));
  put(
    record,
    "dataClass",
    dataset === "Swiss-Prot" ? "Reviewed" : dataset === "TrEMBL" ? "Unreviewed" : undefined,
  );
  put(record.dates, "created", created);
  put(record.dates, "sequenceUpdated", sequence?.attributes.modified);
  put(record.dates, "updated", modified);
  put(record, "version", toInteger(sequence?.attributes.version));
  put(record, "entryVersion", toInteger(version));
  keepAttributes(entry, /^(dataset|created|modified|version|xmlns)$/, record);
  if (sequence) {
    keepAttributes(
      sequence,
      /^(length|mass|checksum|modified|version|precursor|fragment)$/,
      record,
    );
  }
}

export function parseUniprotXml(source: string, options: ParseOptions): SequenceRecord {
  const skipped = ["feature", "reference", "comment"].filter((name) =>
    options[`${name}s` as "features"] === false
  );
  const entry = parseElement(source, new Set(skipped)),
    record = newRecord("uniprot-xml", "protein");
  const table = new EvidenceTable(childrenOf(entry, "evidence")),
    sequence = childOf(entry, "sequence");
  const evidence: Evidence[] = [], keywordIds: [string, string][] = [], organelles: string[] = [];
  // Until 2011 one run of keys numbered organisms, references and cross-references.
  const keysAreNumbers = ["organism", "dbReference"].every((name) =>
    childOf(entry, name)?.attributes.key === undefined
  );
  for (const child of entry.children) {
    const { name, text, attributes } = child;
    const { untagged } = table;
    let isWhole: boolean | undefined;
    if (name === "dbReference") record.crossReferences.push(readLink(child));
    else if (name === "feature") record.features.push(readFeature(child, table));
    else if (name === "reference") {
      const number = (keysAreNumbers && toInteger(attributes.key)) || record.references.length + 1;
      record.references.push({ number, ...readReference(child, table) });
    } else if (name === "comment") {
      record.comments.push(readComment(child, table));
      isWhole = isPlainComment(child);
    } else if (name === "keyword") {
      const tags = table.tagsOf(child);
      record.keywords.push(text);
      if (attributes.id) keywordIds.push([text, attributes.id]);
      if (tags) evidence.push({ of: "keyword", value: text, tags });
      isWhole = true;
    } else if (name === "accession") {
      if (text) record.accessions.push(text);
      continue;
    } else if (name === "name") record.name ||= text;
    else if (name === "protein") record.description = readProtein(child, table, entry);
    else if (name === "gene") record.genes.push(readGene(child, table, evidence));
    else if (name === "organism" && !record.organism) {
      record.organism = readOrganism(child);
      const { taxonId } = record.organism, tags = table.tagsOf(child);
      if (tags) evidence.push({ of: "taxon", value: String(taxonId), tags });
    } else if (name === "organismHost") (record.hosts ??= []).push(readOrganism(child));
    else if (name === "geneLocation") organelles.push(readOrganelle(child));
    else if (name === "proteinExistence") {
      const level = EXISTENCE_LEVELS.findIndex((words) =>
        words.toLowerCase() === attributes.type?.toLowerCase()
      );
      isWhole = level >= 0;
      if (isWhole) record.proteinExistence = level + 1;
    } else isWhole = child === sequence;
    if (!(isWhole ?? isPlain(child)) || table.untagged > untagged) {
      addExtra(record, name, serialize(child));
    }
  }
  readVersions(entry, sequence, record);
  put(record, "proteinName", proteinNameIn(record.description));
  record.description = `${record.description} ${readFlags(sequence?.attributes ?? {})}`.trim();
  if (organelles.length > 0) organismOf(record).organelle = organelles.join(", ");
  if (keywordIds.length > 0) record.keywordIds = Object.fromEntries(keywordIds);
  if (evidence.length > 0) record.evidence = evidence;
  const residues = sequence && options.sequence !== false ? residuesOf(sequence, source) : "";
  const { length, mass, checksum } = sequence?.attributes ?? {};
  setResidues(record, residues, toInteger(length), options);
  setSums(record, toInteger(mass), checksum, options);
  return record;
}
