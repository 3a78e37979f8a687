import {
  organismOf,
  parseOrganism,
  put,
  readGenesAndTaxon,
  setResidues,
  toInteger,
  toIsoDate,
} from "../shared/record/fields.ts";
import { newRecord, type ParseOptions, type SequenceRecord } from "../shared/record/types.ts";
import { codeOf, EntryLines } from "../shared/flatfile/entry_lines.ts";
import { FeatureTableReader } from "../shared/flatfile/feature_table.ts";
import {
  accessionsIn,
  isReferenceCode,
  keepLine,
  OTHER_CODE,
  readReferenceLines,
  readSharedLines,
} from "../shared/flatfile/line_codes.ts";
import { projectDatabase, setVersion } from "../shared/record/identifiers.ts";
import { addRange, isMaster } from "../shared/record/master.ts";
import { readId, UNASSIGNED } from "./id_line.ts";

const [AC, CC, CO, DT, FH, FT] = "AC CC CO DT FH FT".split(" ").map(codeOf);
const [OC, OG, OS, PR, SQ, SV] = "OC OG OS PR SQ SV".split(" ").map(codeOf);

/** A first line of residues, where the SQ line is missing. */
const BLANK = codeOf("  "), RESIDUE_LINE = /^ {5}[a-z]{10}( [a-z]{1,10}){0,5} +\d+$/i;
const CODED = /^([A-Z]{2}( {3}|$)|\/\/)/;

function readDate(lines: EntryLines, record: SequenceRecord): void {
  const [, date, note] = /^(\S+)(?: +\((.*)\))?$/.exec(lines.value(2)) ?? [];
  const kind = /updat/i.test(note ?? "") || record.dates.created ? "updated" : "created";
  if (!date || record.dates[kind]) return keepLine(lines, record);
  record.dates[kind] = toIsoDate(date);
  if (note) (record.dateNotes ??= {})[kind] = note;
  put(
    record,
    "entryVersion",
    kind === "updated" ? toInteger(/Version (\d+)/.exec(note ?? "")?.[1]) : undefined,
  );
}

function readComment(lines: EntryLines): string {
  const line = () => lines.from(Math.min(lines.firstFrom(2), lines.start + 5));
  let text = line();
  while (lines.nextOfCode()) text += `\n${line()}`;
  return text;
}

/** The patent offices' PR lines are priorities, and stay extras. */
function readProjects(lines: EntryLines, record: SequenceRecord): void {
  const text = lines.value(2);
  if (!text.startsWith("Project:")) return keepLine(lines, record);
  for (const id of text.replaceAll("Project:", "").match(/[^\s;,]+/g) ?? []) {
    record.crossReferences.push({ database: projectDatabase(id), id });
  }
}

/** `AC * _name` names a sequence that awaits its accession. In any other entry it is an extra. */
function readAccessions(lines: EntryLines, record: SequenceRecord): void {
  const text = lines.value(2), name = /^\* +_([^\s;]+);?$/.exec(text)?.[1];
  if (text[0] !== "*") record.accessions = record.accessions.concat(accessionsIn(text));
  else if (name && record.name === UNASSIGNED) {
    record.name = name;
    if (record.accessions.length === 0) record.accessions.push(UNASSIGNED);
  } else keepLine(lines, record);
}

/** `WGS  first-last` and its like, in a master entry. `CON` is GenBank's `WGS_SCAFLD`. */
function readRange(lines: EntryLines, record: SequenceRecord): boolean {
  const [, code, range] = /^(WGS|CON|TSA|TLS) +(.+)/.exec(lines.from(lines.start)) ?? [];
  if (code) addRange(record, code === "CON" ? "WGS_SCAFLD" : code, range);
  return code !== undefined;
}

/** Finds a VERSION that the ID line could not hold, where the writer has put it. */
function readVersionText(record: SequenceRecord): void {
  const { accessions, name } = record, stem = `${accessions[0]}.`;
  const isVersion = (id: string) =>
    id.startsWith(stem) && /^0\d|^\d{10}/.test(id.slice(stem.length));
  if (isVersion(name)) setVersion(record, name);
  else if (isVersion(accessions.at(-1) ?? "")) setVersion(record, accessions.pop()!);
}

export function parseEmbl(text: string, options: ParseOptions): SequenceRecord {
  const record = newRecord("embl", "dna"), lines = new EntryLines(text);
  lines.seek("ID");
  let declared = readId(lines.value(2), record), sequence = "", version = "", organisms = 0;
  const isAccession = record.version !== undefined;
  const table = new FeatureTableReader(lines, record.features, options);
  while (lines.next()) {
    const { code } = lines;
    if (code === OS) organisms++;
    if (code === FT) {
      if (options.features !== false) table.line();
    } else if (table.isOpenQuote() && !CODED.test(lines.from(lines.start))) {
      table.continuesQuote(lines.firstFrom(0));
    } else if (isMaster(record) && readRange(lines, record)) continue;
    else if (isReferenceCode(code)) {
      if (options.references !== false) readReferenceLines(lines, record.references, false);
    } else if (organisms > 1 && (code === OS || code === OC || code === OG)) {
      keepLine(lines, record);
    } else if (code === OS) {
      record.organism = { ...record.organism, ...parseOrganism(lines.joined()) };
    } else if (code === OG) put(organismOf(record), "organelle", lines.joined());
    else if (code === DT) readDate(lines, record);
    else if (code === AC) readAccessions(lines, record);
    else if (code === PR) readProjects(lines, record);
    else if (code === SV) version = lines.value(2);
    else if (code === CO) put(record, "contig", lines.joined().replaceAll(" ", ""));
    else if (code === CC) {
      if (options.comments !== false) record.comments.push({ text: readComment(lines) });
    } else if (code === SQ) {
      const header = lines.value(2);
      declared ??= toInteger(/^sequence +(\d+)/i.exec(header)?.[1]);
      if (header.endsWith("MD5;")) keepLine(lines, record);
      sequence = lines.residues(declared, OTHER_CODE, options.sequence);
    } else if (code === BLANK && RESIDUE_LINE.test(lines.from(lines.start))) {
      lines.end = lines.start - 1;
      sequence = lines.residues(declared, OTHER_CODE, options.sequence);
    } else if (code !== FH) readSharedLines(lines, record, []);
  }
  table.finish();
  if (isAccession && record.accessions.length === 0) record.accessions.push(record.name);
  if (version) setVersion(record, version);
  else readVersionText(record);
  record.namespace = "emb";
  readGenesAndTaxon(record);
  setResidues(record, sequence, declared, options);
  return record;
}
