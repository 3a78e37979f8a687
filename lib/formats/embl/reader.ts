import {
  alphabetOf,
  organismOf,
  parseOrganism,
  put,
  readGenesAndTaxon,
  setResidues,
  toInteger,
  toIsoDate,
  versionIn,
} from "../shared/record/fields.ts";
import { withoutEnd } from "../shared/record/key_fields.ts";
import { newRecord, type ParseOptions, type SequenceRecord } from "../shared/record/types.ts";
import { codeOf, EntryLines } from "../shared/flatfile/entry_lines.ts";
import { FeatureTableReader } from "../shared/flatfile/feature_table.ts";
import {
  isReferenceCode,
  keepLine,
  OTHER_CODE,
  readReferenceLines,
  readSharedLines,
} from "../shared/flatfile/line_codes.ts";

const [CC, CO, DT, FH, FT, OC, OG, OS, SQ, SV] = "CC CO DT FH FT OC OG OS SQ SV".split(" ").map(
  codeOf,
);

/** A first line of residues, where the SQ line is missing. */
const BLANK = codeOf("  "), RESIDUE_LINE = /^ {5}[a-z]{10}( [a-z]{1,10}){0,5} +\d+$/i;
const CODED = /^([A-Z]{2}( {3}|$)|\/\/)/;

/**
 * Since 2006: `NAME; SV 1; linear; mRNA; STD; PLN; 9 BP.` Before, and in IMGT, RepBase and the
 * patent offices' files: `NAME[; SV 1;] class; [circular] DNA; [PLN;] 9 BP.`
 */
function readId(line: string, record: SequenceRecord): number | undefined {
  const [word] = line.split(/\s/, 1);
  record.name = withoutEnd(word, ";");
  const fields = line.slice(word.length).split(";").map((field) => field.trim());
  const [, count, unit] = /^(\d+) (BP|AA|SQ)/i.exec(fields.at(-1)!) ?? [];
  if (unit) fields.pop();
  const isCurrent = fields.length === 5;
  if (isCurrent || fields[0]?.startsWith("SV ")) {
    put(record, "version", toInteger(fields.shift()!.slice(3)));
  }
  let dataClass, molecule = "", division;
  if (isCurrent) {
    [molecule, dataClass, division] = [`${fields[0]} ${fields[1]}`, fields[2], fields[3]];
  } else if (unit === "SQ") [molecule = "", dataClass] = fields;
  else [dataClass, molecule = "", division] = fields;
  const [, topology, moleculeType] = /^(linear|circular)? ?(.*)/s.exec(molecule)!;
  put(record, "topology", topology as "linear" | undefined);
  put(record, "moleculeType", moleculeType);
  put(record, "dataClass", dataClass);
  put(record, "division", division);
  record.alphabet = unit?.toUpperCase() === "AA" ? "protein" : alphabetOf(moleculeType, "dna");
  return unit === "SQ" ? undefined : toInteger(count);
}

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

export function parseEmbl(text: string, options: ParseOptions): SequenceRecord {
  const record = newRecord("embl", "dna"), lines = new EntryLines(text);
  lines.seek("ID");
  let declared = readId(lines.value(2), record), sequence = "", organisms = 0;
  const isAccession = record.version !== undefined;
  const table = new FeatureTableReader(lines, record.features, options);
  while (lines.next()) {
    const { code } = lines;
    if (code === OS) organisms++;
    if (code === FT) {
      if (options.features !== false) table.line();
    } else if (table.isOpenQuote() && !CODED.test(lines.from(lines.start))) {
      table.continuesQuote(lines.firstFrom(0));
    } else if (isReferenceCode(code)) {
      if (options.references !== false) readReferenceLines(lines, record.references, false);
    } else if (organisms > 1 && (code === OS || code === OC || code === OG)) {
      keepLine(lines, record);
    } else if (code === OS) {
      record.organism = { ...record.organism, ...parseOrganism(lines.joined()) };
    } else if (code === OG) put(organismOf(record), "organelle", lines.joined());
    else if (code === DT) readDate(lines, record);
    else if (code === SV) put(record, "version", versionIn(lines.value(2)));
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
  record.namespace = "emb";
  readGenesAndTaxon(record);
  setResidues(record, sequence, declared, options);
  return record;
}
