import { extrasFor, formatOrganism, fromIsoDate, takeExtras } from "../shared/record/fields.ts";
import { GENE_LISTS } from "../shared/record/key_fields.ts";
import type {
  CrossReference,
  Feature,
  Reference,
  SequenceComment,
  SequenceRecord,
} from "../shared/record/types.ts";
import { withTopic } from "../shared/flatfile/comments.ts";
import { formatFeatures } from "../shared/flatfile/feature_writer.ts";
import { CodedText } from "../shared/flatfile/line_codes.ts";
import { inBlocks, oneLine, verbatim, wrap } from "../shared/flatfile/wrap.ts";
import { CHANGES } from "../shared/flatfile/qualifier_lines.ts";
import {
  datasetOf,
  eachOnce,
  evidenceFinder,
  EXISTENCE_LEVELS,
  isUniprot,
  nameParts,
  uniprotFeatures,
  withTags,
} from "./terms.ts";
import { formatOldFeature } from "./old_features.ts";
import { sumsOf } from "./sequence_sums.ts";

const COMMENT_INDENT = "CC       ";
const ONE_ITEM_A_LINE =
  /^(ALTERNATIVE PRODUCTS|CATALYTIC ACTIVITY|COFACTOR|INTERACTION|SEQUENCE CAUTION)$/;

function idLine(record: SequenceRecord): string {
  const { name, length, namespace } = record;
  const usual = namespace === "sp" ? "Reviewed" : "Unreviewed";
  const dataClass = record.format === "uniprot" ? record.dataClass : usual;
  const status = `${dataClass ?? usual};${
    isUniprot(record) && record.moleculeType ? "      PRT;" : ""
  }`;
  return `${name.padEnd(23)} ${status} ${String(length).padStart(20 - status.length)} AA.`;
}

function writeDates(record: SequenceRecord, out: CodedText): void {
  const { dates, dateNotes, version = 1, entryVersion = 1 } = record;
  const remarks = [
    ["created", `integrated into UniProtKB/${datasetOf(record)}`],
    ["sequenceUpdated", `sequence version ${version}`],
    ["updated", `entry version ${entryVersion}`],
  ] as const;
  for (const [kind, remark] of remarks) {
    // The version has no place but beside a date.
    const borrowsDate = kind === "sequenceUpdated" && record.version !== undefined &&
      !isUniprot(record);
    const date = dates[kind] ?? (borrowsDate ? dates.updated ?? dates.created : undefined);
    const note = isUniprot(record) ? dateNotes?.[kind] : undefined;
    if (date) out.line("DT", fromIsoDate(date) + (note ? ` (${note})` : `, ${remark}.`));
  }
}

function writeDescription({ description }: SequenceRecord, out: CodedText): void {
  const parts = nameParts(description);
  if (!parts) return out.wrap("DE", description);
  let indent = "";
  for (const { category, kind, value } of parts) {
    if (!kind) out.line("DE", value ? `${category}: ${value};` : `${category}:`);
    else out.line("DE", `${indent}${category ? `${category}:` : "        "} ${kind}=${value};`);
    if (!kind) indent = "  ";
  }
}

function writeGenes(record: SequenceRecord, out: CodedText): void {
  const tagsOf = evidenceFinder(record),
    tagged = (name: string) => withTags(name, tagsOf("gene", name));
  record.genes.forEach((gene, i) => {
    if (i > 0) out.line("GN", "and");
    const fields = Object.entries(GENE_LISTS).flatMap(([kind, list]) =>
      gene[list]?.length ? [`${kind}=${gene[list].map(tagged).join(", ")};`] : []
    );
    out.wrap("GN", [...(gene.name ? [`Name=${tagged(gene.name)};`] : []), ...fields].join(" "));
  });
}

function writeOrganism(record: SequenceRecord, out: CodedText): void {
  const { organism, hosts = [] } = record;
  if (organism) {
    const { taxonId, otherTaxonIds = [], organelle } = organism, names = formatOrganism(organism);
    out.wrap("OS", !names || / spp?\.$/.test(names) ? names : `${names}.`);
    out.wrap("OG", organelle && `${organelle}.`);
    out.list("OC", organism.lineage, ".");
    const ids = [taxonId, ...otherTaxonIds].join(", ");
    if (ids) out.line("OX", `NCBI_TaxID=${withTags(ids, evidenceFinder(record)("taxon", ids))};`);
  }
  for (const host of hosts) {
    out.line("OH", `NCBI_TaxID=${host.taxonId ?? 0}; ${formatOrganism(host)}.`);
  }
}

function writeReference(reference: Reference, index: number, out: CodedText): void {
  const { number = index + 1, authors, title, remark, consortium } = reference;
  out.line("RN", withTags(`[${number}]`, reference.evidence));
  out.wrap("RP", reference.scope);
  if (/^[A-Z]+=.*;$/.test(remark ?? "")) out.wrap("RC", remark);
  out.list("RX", reference.crossReferences.map(({ database, id }) => `${database}=${id}`), ";");
  for (const name of consortium?.split("; ") ?? []) out.wrap("RG", `${name};`);
  if (authors.length > 0) out.wrap("RA", `${authors.join(", ")};`, ",");
  out.wrap("RT", title && `"${title}";`);
  out.wrap("RL", reference.journal);
}

function formatComment(comment: SequenceComment, width: number): string {
  const { topic, text } = comment;
  if (topic && (text.includes("\n") || (ONE_ITEM_A_LINE.test(topic) && /^\S+[=;]/.test(text)))) {
    return `CC   -!- ${oneLine(topic)}:\n${verbatim(COMMENT_INDENT, COMMENT_INDENT, text)}`;
  }
  if (!topic || !text) return wrap("CC   -!- ", COMMENT_INDENT, withTopic(comment).trim(), width);
  return wrap(`CC   -!- ${oneLine(topic)}: `, COMMENT_INDENT, text, width);
}

/** XML leaves out the fields that the text form fills with a dash. */
function withDashes(link: CrossReference): CrossReference {
  const { database, details = [], detailNames = [] } = link;
  if (database !== "EMBL") return details.length > 0 ? link : { ...link, details: ["-"] };
  const slots = ["protein sequence ID", "status", "molecule type"];
  return { ...link, details: slots.map((name) => details[detailNames.indexOf(name)] ?? "-") };
}

/** Puts spaces into the long residue strings of a variant, so that it can be wrapped. */
function breakable(feature: Feature, room: number): Feature {
  const [note, ...rest] = feature.qualifiers;
  if (!CHANGES.test(feature.key) || note?.name !== "note") return feature;
  const value = note.value?.replace(
    /^[A-Z]+ ?-> ?[A-Z]+(?= \(|:|$)/,
    (change) => change.replace(new RegExp(`[A-Z]{${room}}(?=[A-Z])`, "g"), "$& "),
  );
  return { ...feature, qualifiers: [{ name: "note", value }, ...rest] };
}

function formatTable(record: SequenceRecord, width: number, isOld: boolean): string {
  const features = record.format === "uniprot-xml"
    ? record.features.map((one) => ({ ...one, qualifiers: eachOnce(one.qualifiers) }))
    : uniprotFeatures(record);
  if (isOld) {
    return features.map((one) => formatOldFeature(breakable(one, width - 35), width)).join("");
  }
  return formatFeatures(features.map((one) => breakable(one, width - 28)), "FT", width, true);
}

/** BioJava 1.9 takes the taxon and a reference's number for bare numbers. */
function forBioJava(record: SequenceRecord): SequenceRecord {
  return {
    ...record,
    evidence: record.evidence?.filter(({ of }) => of !== "taxon"),
    references: record.references.map((one) => ({ ...one, evidence: undefined })),
    // It also needs five columns in every line, which UniProt's internal ones may lack.
    extras: record.extras?.["**"]
      ? { ...record.extras, "**": record.extras["**"].map((line) => line.padEnd(3)) }
      : record.extras,
  };
}

/** With `isOld`, the entry is as BioJava 1.9 needs it, with the FT lines of before release 2019_11. */
export function formatUniprot(given: SequenceRecord, width: number, isOld = false): string {
  const record = isOld ? forBioJava(given) : given;
  const out = new CodedText(width), extras = extrasFor(record, "uniprot");
  const kept = (code: string) => out.extras(code, takeExtras(extras, code));
  const { length, accessions, proteinExistence } = record, tagsOf = evidenceFinder(record);
  const sequence = record.sequence.toUpperCase();
  out.line("ID", idLine(record));
  // Other readers need an accession.
  out.list("AC", accessions.length > 0 ? accessions : [isUniprot(record) ? "" : record.name], ";");
  writeDates(record, out);
  kept("DT");
  writeDescription(record, out);
  writeGenes(record, out);
  writeOrganism(record, out);
  kept("OH");
  record.references.forEach((reference, i) => writeReference(reference, i, out));
  for (const comment of record.comments) out.text += formatComment(comment, width);
  kept("CC");
  for (const link of record.crossReferences) {
    out.crossReference(record.format === "uniprot-xml" ? withDashes(link) : link);
  }
  if (proteinExistence !== undefined) {
    out.line("PE", `${proteinExistence}: ${EXISTENCE_LEVELS[proteinExistence - 1] ?? "Unknown"};`);
  }
  out.list("KW", record.keywords.map((word) => withTags(word, tagsOf("keyword", word))), ".");
  out.text += formatTable(record, width, isOld);
  [...extras.keys()].forEach(kept);
  const { weight, checksum } = sumsOf(record), kind = checksum.length === 8 ? "CRC32" : "CRC64";
  out.line("SQ", `SEQUENCE   ${length} AA;  ${weight} MW;  ${checksum} ${kind};`);
  return `${out.text}${inBlocks(sequence, (blocks) => `     ${blocks}\n`)}//\n`;
}
