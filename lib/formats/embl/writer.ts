import {
  divisionFor,
  extrasFor,
  formatOrganism,
  fromIsoDate,
  takeExtras,
  versionedAccession,
} from "../shared/record/fields.ts";
import { insdcFeatures } from "../shared/record/insdc_features.ts";
import type { Reference, SequenceRecord } from "../shared/record/types.ts";
import { formatComment } from "../shared/flatfile/comments.ts";
import { formatFeatures } from "../shared/flatfile/feature_table.ts";
import { CodedText } from "../shared/flatfile/line_codes.ts";
import { inBlocks, wrapAnywhere } from "../shared/flatfile/wrap.ts";

/** The current ID line takes the name for the accession, so any other name gets the older one. */
function idLine(record: SequenceRecord): string {
  const { name, version, topology = "", alphabet } = record, isOwn = record.format === "embl";
  const guess = isOwn ? "" : alphabet === "protein" ? alphabet : alphabet.toUpperCase();
  const molecule = (isOwn || alphabet !== "protein") && record.moleculeType || guess;
  const dataClass = isOwn ? record.dataClass ?? "" : "STD";
  const fields = name === record.accessions[0]
    ? [name, version === undefined ? "" : `SV ${version}`, topology, molecule, dataClass]
    : [`${name.padEnd(10)} ${dataClass}`, `${topology} ${molecule}`.trim()];
  const size = `${record.length} ${alphabet === "protein" ? "AA" : "BP"}.`;
  return [...fields, divisionFor(record, "embl"), size].join("; ");
}

function sequenceLine({ sequence, length, alphabet }: SequenceRecord): string {
  if (alphabet === "protein") return `Sequence ${length} AA;`;
  if (!sequence && length > 0) return `Sequence ${length} BP;`;
  const counts = new Uint32Array(32);
  for (let i = 0; i < sequence.length; i++) {
    const code = sequence.charCodeAt(i);
    if (code > 64) counts[code & 31]++;
  }
  const [a, c, g, t] = [..."ACGT"].map((base) => counts[base.charCodeAt(0) & 31]);
  return `Sequence ${length} BP; ${a} A; ${c} C; ${g} G; ${t} T; ${length - a - c - g - t} other;`;
}

function writeReference(reference: Reference, out: CodedText): void {
  const { number = "", locations, authors, title } = reference;
  out.line("RN", `[${number}]`);
  out.wrap("RC", reference.remark);
  out.wrap("RP", locations?.map(({ start, end }) => `${start}-${end}`).join(", "));
  for (const { database, id } of reference.crossReferences) {
    out.line("RX", `${database === "PubMed" ? "PUBMED" : database}; ${id}.`);
  }
  out.wrap("RG", reference.consortium);
  out.wrap("RA", `${authors.join(", ")};`);
  out.wrap("RT", title ? `"${title}";` : ";");
  out.wrap("RL", reference.journal);
}

function writeOrganism({ organism, features }: SequenceRecord, out: CodedText): void {
  if (!organism) return;
  out.wrap("OS", formatOrganism(organism));
  out.list("OC", organism.lineage, ".");
  out.wrap("OG", organism.organelle);
  const link = `taxon:${organism.taxonId}`;
  const isInTable = features.some(({ qualifiers }) =>
    qualifiers.some(({ value }) => value === link)
  );
  if (organism.taxonId !== undefined && !isInTable) {
    out.line("OX", `NCBI_TaxID=${organism.taxonId};`);
  }
}

export function formatEmbl(record: SequenceRecord, width: number): string {
  const out = new CodedText(width), extras = extrasFor(record, "embl");
  const kept = (code: string) => out.extras(code, takeExtras(extras, code));
  let spaced = 0;
  const spacer = () => {
    if (out.text.length > spaced) out.text += "XX\n";
    spaced = out.text.length;
  };
  const { dates, dateNotes, contig, sequence } = record, digest = takeExtras(extras, "SQ");
  out.line("ID", idLine(record));
  spacer();
  out.list("AC", record.accessions, ";");
  spacer();
  if (record.version !== undefined && record.name !== record.accessions[0]) {
    out.line("SV", versionedAccession(record) || `${record.name}.${record.version}`);
  }
  kept("PR");
  spacer();
  for (const [kind, usual] of [["created", "Created"], ["updated", "Last updated"]] as const) {
    const note = dateNotes?.[kind] ?? (record.format === "embl" ? undefined : usual);
    if (dates[kind]) out.line("DT", fromIsoDate(dates[kind]) + (note ? ` (${note})` : ""));
  }
  kept("DT");
  spacer();
  out.wrap("DE", record.description);
  spacer();
  out.list("KW", record.keywords.length > 0 ? record.keywords : [""], ".");
  spacer();
  writeOrganism(record, out);
  for (const code of ["OS", "OC", "OG"]) {
    if (code === "OS") spacer();
    kept(code);
  }
  for (const reference of record.references) {
    spacer();
    writeReference(reference, out);
  }
  spacer();
  for (const link of record.crossReferences) out.crossReference(link);
  for (const comment of record.comments) {
    spacer();
    out.text += formatComment("CC   ", "CC   ", comment, record, width);
  }
  spacer();
  [...extras.keys()].forEach(kept);
  spacer();
  out.text += "FH   Key             Location/Qualifiers\nFH\n" +
    formatFeatures(insdcFeatures(record), "FT", width);
  spacer();
  // Some readers take either, but not both.
  if (contig && (!sequence || record.format === "embl")) {
    out.text += wrapAnywhere("CO   ", "CO   ", contig, width);
  }
  if (digest.length > 0 && !sequence) out.extras("SQ", digest);
  else if (sequence || !contig) out.line("SQ", sequenceLine(record));
  return out.text +
    inBlocks(
      sequence,
      (blocks, _, end) => `     ${blocks.padEnd(65)} ${String(end).padStart(9)}\n`,
    ) +
    "//\n";
}
