import { extrasFor, formatOrganism, fromIsoDate, takeExtras } from "../shared/record/fields.ts";
import { insdcFeatures } from "../shared/record/insdc_features.ts";
import { locationText, openEnds, type Span, spansOf } from "../shared/record/location.ts";
import type { CrossReference, Feature, Reference, SequenceRecord } from "../shared/record/types.ts";
import { withTopic } from "../shared/flatfile/comments.ts";
import { type Content, type Element, element, leaf, serialize } from "../shared/xml/element.ts";
import { eachWithOriginals, unknownElements, withOriginals } from "../shared/xml/originals.ts";
import { parseElement } from "../shared/xml/parse.ts";
import { readFeature, readReference } from "./reader.ts";
import { ncbiDivision, shortMoleculeType } from "../shared/record/classification.ts";
import { ncbiNamespace, versionedAccession } from "../shared/record/identifiers.ts";
import { takeRanges } from "../shared/record/master.ts";
import { formatComment } from "./comment.ts";
import { writeRanges } from "./ranges.ts";

function optional(name: string, text: string | number | undefined): Element | undefined {
  return text === undefined || text === "" ? undefined : leaf(name, String(text));
}

function list(name: string, items: (Element | undefined)[]): Element | undefined {
  return items.some((item) => item) ? element(name, {}, items) : undefined;
}

const flag = (name: string, isSet: boolean) => isSet && element(name, { value: "true" });

function xref({ database, id }: CrossReference): Element {
  const name = database === "DOI" ? "doi" : database;
  return element("INSDXref", {}, leaf("INSDXref_dbname", name), leaf("INSDXref_id", id));
}

function writeReference(reference: Reference, index: number): Element {
  const { number = index + 1, locations, crossReferences } = reference;
  const pubmed = crossReferences.findLast(({ database }) => database === "PubMed");
  const position = locations &&
    (locations.map(({ start, end }) => `${start}..${end}`).join("; ") || "sites");
  return element("INSDReference", {}, [
    leaf("INSDReference_reference", String(number)),
    optional("INSDReference_position", position),
    list("INSDReference_authors", reference.authors.map((name) => leaf("INSDAuthor", name))),
    optional("INSDReference_consortium", reference.consortium),
    optional("INSDReference_title", reference.title),
    leaf("INSDReference_journal", reference.journal ?? ""),
    list("INSDReference_xref", crossReferences.filter((link) => link !== pubmed).map(xref)),
    optional("INSDReference_pubmed", pubmed?.id),
    optional("INSDReference_remark", reference.remark),
  ]);
}

function interval({ type, start, end, entry }: Span, reverse: boolean, accession: string): Element {
  const [from, to] = reverse ? [end, start] : [start, end];
  return element("INSDInterval", {}, [
    type === "point" ? optional("INSDInterval_point", from ?? undefined) : [
      optional("INSDInterval_from", from ?? undefined),
      optional("INSDInterval_to", to ?? undefined),
    ],
    flag("INSDInterval_iscomp", reverse),
    flag("INSDInterval_interbp", type === "between"),
    leaf("INSDInterval_accession", entry ?? accession),
  ]);
}

function writeFeature({ key, location, qualifiers }: Feature, accession: string): Element {
  const spans = spansOf(location).flatMap(({ span, reverse }) =>
    span.type === "unparsed" ? [] : [{ span, reverse }]
  );
  const [lacksStart, lacksEnd] = openEnds(location);
  const { type } = location.type === "complement" ? location.parts[0] : location;
  return element("INSDFeature", {}, [
    leaf("INSDFeature_key", key),
    leaf("INSDFeature_location", locationText(location)),
    list(
      "INSDFeature_intervals",
      spans.map(({ span, reverse }) => interval(span, reverse, accession)),
    ),
    (type === "join" || type === "order") && leaf("INSDFeature_operator", type),
    flag("INSDFeature_partial5", lacksStart),
    flag("INSDFeature_partial3", lacksEnd),
    list(
      "INSDFeature_quals",
      qualifiers.map(({ name, value }) =>
        element(
          "INSDQualifier",
          {},
          leaf("INSDQualifier_name", name),
          value !== undefined && leaf("INSDQualifier_value", value),
        )
      ),
    ),
  ]);
}

/** The record's own id comes first, in its namespace. */
function seqids(record: SequenceRecord, kept: string[]): string[] {
  const versioned = versionedAccession(record),
    { namespace = ncbiNamespace(versioned), gi } = record;
  const isOwn = (id: string) => id.split("|")[1] === versioned;
  const ids = kept.map((id) => isOwn(id) ? namespace + id.slice(id.indexOf("|")) : id);
  if (versioned && !kept.some(isOwn)) ids.unshift(`${namespace}|${versioned}|`);
  return gi ? [...ids, `gi|${gi}`] : ids;
}

/** In pieces, since the XML of a chromosome is many times the size of its record. */
export function* formatInsdseq(record: SequenceRecord): Generator<string> {
  const extras = extrasFor(record, "insdseq"), { dates, organism, accessions } = record;
  const field = (name: string, text: string | number | undefined) =>
    optional(`INSDSeq_${name}`, text);
  const required = (name: string, text = "") => leaf(`INSDSeq_${name}`, text);
  const kept = (...names: string[]) =>
    names.flatMap((name) => takeExtras(extras, `INSDSeq_${name}`)).map((text) =>
      parseElement(text)
    );
  const versioned = versionedAccession(record), isProtein = record.alphabet === "protein";
  const molecule = record.format === "insdseq"
    ? record.moleculeType
    : isProtein
    ? "AA"
    : shortMoleculeType(record);
  const references = withOriginals(
    extras,
    "INSDReference",
    record.references,
    readReference,
    writeReference,
  );
  const features = eachWithOriginals(
    extras,
    "INSDFeature",
    insdcFeatures(record),
    readFeature,
    (one) => writeFeature(one, versioned || record.name),
  );
  const ids = seqids(record, takeExtras(extras, "INSDSeqid"));
  const ranges = takeRanges(record, extras), keptRanges = kept("alt-seq");
  const comment = record.comments.map(withTopic).join("; ");
  const lines = (...parts: Content[]) =>
    element("", {}, parts).children.map((child) => serialize(child, "    ")).join("");
  yield "  <INSDSeq>\n" + lines(
    required("locus", record.name),
    required("length", String(record.length)),
    field("strandedness", record.strandedness),
    required("moltype", molecule),
    field("topology", record.topology) ?? kept("topology"),
    required("division", ncbiDivision(record)),
    required("update-date", fromIsoDate(dates.updated ?? "")),
    field("create-date", fromIsoDate(dates.created ?? "")),
    kept("update-release", "create-release"),
    required("definition", record.description),
    // Other readers need an accession.
    field("primary-accession", accessions[0] ?? (record.format === "insdseq" ? "" : record.name)),
    field("entry-version", record.entryVersion) ?? kept("entry-version"),
    (record.version !== undefined || record.versionText !== undefined) &&
      field("accession-version", versioned || `${record.name}.${record.version}`),
    list("INSDSeq_other-seqids", ids.map((id) => leaf("INSDSeqid", id))),
    list(
      "INSDSeq_secondary-accessions",
      accessions.slice(1).map((id) => leaf("INSDSecondary-accn", id)),
    ),
    kept("project"),
    list("INSDSeq_keywords", record.keywords.map((word) => leaf("INSDKeyword", word))),
    kept("segment"),
    field("source", organism && (organism.source ?? formatOrganism(organism))),
    field("organism", organism?.name),
    field("taxonomy", organism?.lineage.join("; ")),
    list("INSDSeq_references", references),
  );
  if (comment) yield `    <INSDSeq_comment>${formatComment(comment)}</INSDSeq_comment>\n`;
  yield lines(kept("comment-set", "struc-comments", "primary", "source-db", "database-reference"));
  if (record.features.length > 0) {
    yield "    <INSDSeq_feature-table>\n";
    for (const feature of features) yield serialize(feature, "      ");
    yield "    </INSDSeq_feature-table>\n";
  }
  yield lines(
    kept("feature-set"),
    field("sequence", record.sequence),
    field("contig", record.contig),
    keptRanges.length > 0 ? keptRanges : writeRanges(ranges),
    list("INSDSeq_xrefs", record.crossReferences.map(xref)),
    unknownElements(extras),
  ) + "  </INSDSeq>\n";
}
