import {
  divisionFor,
  extrasFor,
  formatOrganism,
  fromIsoDate,
  isIsoDate,
  shortMoleculeType,
  takeExtras,
  versionedAccession,
} from "../shared/record/fields.ts";
import { insdcFeatures } from "../shared/record/insdc_features.ts";
import type { Reference, SequenceRecord } from "../shared/record/types.ts";
import { formatComment } from "../shared/flatfile/comments.ts";
import { formatFeatures } from "../shared/flatfile/feature_table.ts";
import { inBlocks, oneLine, verbatim, wrap, wrapAnywhere } from "../shared/flatfile/wrap.ts";
import { STRANDS, TEXT_COLUMN } from "./reader.ts";

const INDENT = " ".repeat(TEXT_COLUMN);
const AFTER_FEATURES = ["BASE COUNT", "WGS", "WGS_SCAFLD", "TSA", "TLS"];

const label = (keyword: string) => `${oneLine(keyword)} `.padEnd(TEXT_COLUMN);

function field(keyword: string, text: string | undefined, width: number): string {
  return text === undefined ? "" : wrap(label(keyword), INDENT, text, width);
}

function locusLine(record: SequenceRecord): string {
  const { name, length, dates, topology = "" } = record, isProtein = record.alphabet === "protein";
  const isOwn = record.format === "genbank", date = dates.updated ?? dates.created;
  const strand = [...STRANDS].find(([, word]) => word === record.strandedness)?.[0];
  const molecule = isOwn ? record.moleculeType ?? "" : isProtein ? "" : shortMoleculeType(record);
  const division = divisionFor(record, "genbank");
  return oneLine([
    `LOCUS       ${name} ${String(length).padStart(27 - name.length)} ${isProtein ? "aa" : "bp"}`,
    `${strand ? `${strand}-` : "   "}${molecule.padEnd(7)}`,
    topology.padEnd(8),
    /^[A-Z]{3}$/.test(division) ? division : "   ",
    (date && (isOwn || isIsoDate(date)) ? fromIsoDate(date) : "").padEnd(11),
  ].join(" ")) + "\n";
}

function formatReference(reference: Reference, record: SequenceRecord, width: number): string {
  const { number = "", locations, authors, crossReferences } = reference;
  const unit = record.alphabet === "protein" ? "residues" : "bases";
  const ranges = locations?.map(({ start, end }) => `${start} to ${end}`).join("; ");
  const scope = ranges === undefined ? "" : ranges ? `(${unit} ${ranges})` : "(sites)";
  const names = authors.length > 1 && authors.at(-1)!.includes(",")
    ? `${authors.slice(0, -1).join(", ")} and ${authors.at(-1)}`
    : authors.join(", ");
  const ids = crossReferences.map(({ database, id }) => {
    if (database === "PubMed") return field("   PUBMED", id, width);
    return database === "MEDLINE" ? field("  MEDLINE", id, width) : "";
  });
  const extras = Object.entries(reference.extras ?? {}).flatMap(([keyword, texts]) =>
    texts.map((text) => field(`  ${keyword}`, text, width))
  );
  return field("REFERENCE", `${`${number} `.padEnd(3)}${scope}`.trim(), width) +
    field("  AUTHORS", names || undefined, width) +
    field("  CONSRTM", reference.consortium, width) +
    field("  TITLE", reference.title, width) + field("  JOURNAL", reference.journal, width) +
    ids.join("") + field("  REMARK", reference.remark, width) + extras.join("");
}

function formatSource({ organism }: SequenceRecord, width: number): string {
  if (!organism) return "";
  const lineage = organism.lineage.join("; ");
  return field("SOURCE", organism.source ?? formatOrganism(organism), width) +
    // On one line, since a second one could be taken for the lineage.
    verbatim(label("  ORGANISM"), INDENT, oneLine(organism.name)) +
    (lineage && wrap(INDENT, INDENT, `${lineage}.`, width, ";"));
}

export function formatGenbank(record: SequenceRecord, lineWidth: number): string {
  const width = lineWidth - 1, extras = extrasFor(record, "genbank");
  const kept = (...keywords: string[]) =>
    keywords.flatMap((keyword) =>
      takeExtras(extras, keyword).map((text) => verbatim(label(keyword), INDENT, text))
    ).join("");
  const version = takeExtras(extras, "VERSION")[0] ?? versionedAccession(record);
  const accessions = [...record.accessions, ...takeExtras(extras, "ACCESSION")];
  const links = record.crossReferences.map(({ database, id }) => oneLine(`${database}: ${id}`));
  const origin = oneLine(takeExtras(extras, "ORIGIN")[0] ?? ""), closing = kept(...AFTER_FEATURES);
  const { contig, sequence } = record;
  return [
    locusLine(record),
    field("DEFINITION", record.description, width),
    field("ACCESSION", accessions.join(" "), width),
    field("VERSION", record.gi ? `${version || "."}  GI:${record.gi}` : version, Infinity),
    kept("NID", "PID", "PROJECT"),
    links.length > 0 ? verbatim(label("DBLINK"), INDENT, links.join("\n")) : "",
    kept("DBSOURCE"),
    field("KEYWORDS", `${record.keywords.join("; ")}.`, width),
    kept("SEGMENT"),
    formatSource(record, width),
    ...record.references.map((reference) => formatReference(reference, record, width)),
    ...record.comments.map((one) => formatComment(label("COMMENT"), INDENT, one, record, width)),
    kept(...extras.keys()),
    "FEATURES             Location/Qualifiers\n",
    formatFeatures(insdcFeatures(record), "  ", width),
    closing,
    contig ? wrapAnywhere(label("CONTIG"), INDENT, contig, width) : "",
    contig && !sequence && !origin ? "" : `${label("ORIGIN")}${origin}\n`,
    inBlocks(sequence, (blocks, start) => `${String(start + 1).padStart(9)} ${blocks}\n`),
    "//\n",
  ].join("");
}
