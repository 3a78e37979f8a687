import {
  extrasFor,
  formatOrganism,
  fromIsoDate,
  isIsoDate,
  takeExtras,
} from "../shared/record/fields.ts";
import { insdcFeatures } from "../shared/record/insdc_features.ts";
import type { CrossReference, Reference, SequenceRecord } from "../shared/record/types.ts";
import { formatComment } from "../shared/flatfile/comments.ts";
import { formatFeatures } from "../shared/flatfile/feature_writer.ts";
import { CodedText } from "../shared/flatfile/line_codes.ts";
import { inBlocks, oneLine, wrapAnywhere } from "../shared/flatfile/wrap.ts";
import { projectDatabase } from "../shared/record/identifiers.ts";
import { isMaster, takeRanges } from "../shared/record/master.ts";
import { FORMER_NAME, FORMER_VERSION } from "../shared/flatfile/scanner.ts";
import { firstWord, idLine, isSubmission, versionDigits } from "./id_line.ts";
import { projectsIn } from "./reader.ts";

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

/** An entry needs an accession, so the name stands in. */
function writeAccessions({ name, accessions }: SequenceRecord, out: CodedText): void {
  out.list("AC", accessions.length > 0 || /;|:$|^[.*]/.test(name) ? accessions : [name], ";");
}

/** What the ID line has no place for. */
function writeFormerIdentifiers(record: SequenceRecord, out: CodedText): void {
  const { name, versionText } = record;
  if (name !== firstWord(record) && !isSubmission(record)) out.line("CC", FORMER_NAME + name);
  if (versionText && !versionDigits(record)) out.line("CC", FORMER_VERSION + versionText);
}

function isProject({ database, id, details }: CrossReference): boolean {
  return database === projectDatabase(id) && /^[^\s;,]+$/.test(id) && !details;
}

/** `kept` has the PR lines that were read. Those of projects serve until the projects are changed. */
function writeProjects(record: SequenceRecord, kept: string[], out: CodedText): void {
  const ids = record.crossReferences.filter(isProject).map(({ id }) => id);
  if (kept.flatMap(projectsIn).join() === ids.join()) return out.extras("PR", kept);
  for (const id of ids) out.line("PR", `Project:${id};`);
  out.extras("PR", kept.filter((line) => projectsIn(line).length === 0));
}

/** A DT line must name a release of ENA. Other formats know of none, so theirs is 0. */
function writeDates(record: SequenceRecord, out: CodedText): void {
  const { dates, dateNotes, entryVersion = 1 } = record, isOwn = record.format === "embl";
  const usual = { created: "Created", updated: `Last updated, Version ${entryVersion}` };
  for (const kind of ["created", "updated"] as const) {
    const date = dates[kind], note = (isOwn && dateNotes?.[kind]) || `Rel. 0, ${usual[kind]}`;
    if (!date || !(isOwn || isIsoDate(date))) continue;
    out.line("DT", `${fromIsoDate(date)} (${note})`);
  }
}

function writeReference(reference: Reference, index: number, out: CodedText): void {
  const { number = index + 1, locations, authors, title } = reference;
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
  const { contig, sequence } = record, digest = takeExtras(extras, "SQ");
  const ranges = takeRanges(record, extras);
  out.line("ID", idLine(record));
  spacer();
  writeAccessions(record, out);
  if (isSubmission(record) && record.name !== record.accessions[0]) {
    spacer();
    out.extras("AC", [` * _${record.name}`]);
  }
  kept("AC");
  spacer();
  writeProjects(record, takeExtras(extras, "PR"), out);
  spacer();
  writeDates(record, out);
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
  for (const [i, reference] of record.references.entries()) {
    spacer();
    writeReference(reference, i, out);
  }
  spacer();
  for (const link of record.crossReferences) if (!isProject(link)) out.crossReference(link);
  spacer();
  writeFormerIdentifiers(record, out);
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
  for (const { keyword, range } of ranges) {
    out.extras(keyword === "WGS_SCAFLD" ? "CON" : keyword, [`  ${oneLine(range)}`]);
  }
  // Some readers take either, but not both.
  if (contig && (!sequence || record.format === "embl")) {
    out.text += wrapAnywhere("CO   ", "CO   ", contig, width);
  }
  if (digest.length > 0 && !sequence) out.extras("SQ", digest);
  else if (sequence || !(contig || isMaster(record))) out.line("SQ", sequenceLine(record));
  return out.text +
    inBlocks(
      sequence,
      (blocks, _, end) => `     ${blocks.padEnd(65)} ${String(end).padStart(9)}\n`,
    ) +
    "//\n";
}
