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
import { formerIdentifier } from "../shared/flatfile/scanner.ts";
import { readId, setVersionDigits, UNASSIGNED } from "./id_line.ts";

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

/** The projects on a PR line. The patent offices have priorities there. */
export function projectsIn(line: string): string[] {
  if (!/^\s*Project:/.test(line)) return [];
  return line.replaceAll("Project:", "").match(/[^\s;,]+/g) ?? [];
}

function readProjects(lines: EntryLines, record: SequenceRecord): void {
  keepLine(lines, record);
  for (const id of projectsIn(lines.value(2))) {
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

export function parseEmbl(text: string, options: ParseOptions): SequenceRecord {
  const record = newRecord("embl", "dna"), lines = new EntryLines(text);
  lines.seek("ID");
  const { length, digits } = readId(lines.value(2), record);
  let declared = length, sequence = "", version = "", organisms = 0;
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
      const former = formerIdentifier(lines.from(lines.start));
      if (former?.name) record.name = former.name;
      else if (former?.version) version = former.version;
      else if (options.comments !== false) record.comments.push({ text: readComment(lines) });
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
  if (digits) setVersionDigits(record, digits);
  if (version) setVersion(record, version);
  record.namespace = "emb";
  readGenesAndTaxon(record);
  setResidues(record, sequence, declared, options);
  return record;
}
