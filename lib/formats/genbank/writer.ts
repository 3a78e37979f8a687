import { extrasFor, formatOrganism, takeExtras } from "../shared/record/fields.ts";
import { insdcFeatures } from "../shared/record/insdc_features.ts";
import type { Reference, SequenceRecord } from "../shared/record/types.ts";
import { formatComment } from "../shared/flatfile/comments.ts";
import { formatFeatures } from "../shared/flatfile/feature_writer.ts";
import { inBlocks, oneLine, verbatim, wrap, wrapAnywhere } from "../shared/flatfile/wrap.ts";
import { TEXT_COLUMN } from "./reader.ts";
import { versionedAccession } from "../shared/record/identifiers.ts";
import { isMaster, takeRanges } from "../shared/record/master.ts";
import { formatAuthors } from "./authors.ts";
import { locusLine } from "./locus_line.ts";

const INDENT = " ".repeat(TEXT_COLUMN);

const label = (keyword: string) => `${oneLine(keyword)} `.padEnd(TEXT_COLUMN);

function field(keyword: string, text: string | undefined, width: number): string {
  return text === undefined ? "" : wrap(label(keyword), INDENT, text, width);
}

function formatReference(
  reference: Reference,
  index: number,
  record: SequenceRecord,
  width: number,
): string {
  const { number = index + 1, locations, authors, crossReferences } = reference;
  const unit = record.alphabet === "protein" ? "residues" : "bases";
  const ranges = locations?.map(({ start, end }) => `${start} to ${end}`).join("; ");
  const scope = ranges === undefined ? "" : ranges ? `(${unit} ${ranges})` : "(sites)";
  const ids = crossReferences.map(({ database, id }) => {
    if (database === "PubMed") return field("   PUBMED", id, width);
    return database === "MEDLINE" ? field("  MEDLINE", id, width) : "";
  });
  const extras = Object.entries(reference.extras ?? {}).flatMap(([keyword, texts]) =>
    texts.map((text) => field(`  ${keyword}`, text, width))
  );
  return field("REFERENCE", `${`${number} `.padEnd(3)}${scope}`.trim(), width) +
    field("  AUTHORS", formatAuthors(authors) || undefined, width) +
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
  const origin = oneLine(takeExtras(extras, "ORIGIN")[0] ?? "");
  const closing = kept("BASE COUNT") +
    takeRanges(record, extras).map(({ keyword, range }) => verbatim(label(keyword), INDENT, range))
      .join("");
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
    ...record.references.map((one, i) => formatReference(one, i, record, width)),
    ...record.comments.map((one) => formatComment(label("COMMENT"), INDENT, one, record, width)),
    kept(...extras.keys()),
    "FEATURES             Location/Qualifiers\n",
    formatFeatures(insdcFeatures(record), "  ", width),
    closing,
    contig ? wrapAnywhere(label("CONTIG"), INDENT, contig, width) : "",
    (contig || isMaster(record)) && !sequence && !origin ? "" : `${label("ORIGIN")}${origin}\n`,
    inBlocks(sequence, (blocks, start) => `${String(start + 1).padStart(9)} ${blocks}\n`),
    "//\n",
  ].join("");
}
