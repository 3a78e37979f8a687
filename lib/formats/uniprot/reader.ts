import {
  addExtra,
  organismOf,
  parseOrganism,
  put,
  setResidues,
  toInteger,
  toIsoDate,
} from "../shared/record/fields.ts";
import { parseGenes, withoutEnd } from "../shared/record/key_fields.ts";
import { newRecord } from "../shared/record/types.ts";
import type { Evidence, Feature, ParseOptions, SequenceRecord } from "../shared/record/types.ts";
import { codeOf, endsInHyphen, EntryLines } from "../shared/flatfile/entry_lines.ts";
import { FeatureTableReader } from "../shared/flatfile/feature_table.ts";
import {
  isReferenceCode,
  keepLine,
  OTHER_CODE,
  readReferenceLines,
  readSharedLines,
} from "../shared/flatfile/line_codes.ts";
import { CHANGES } from "../shared/flatfile/qualifier_lines.ts";
import { namespaceOf, proteinNameIn } from "./terms.ts";
import { toVersion } from "../shared/record/identifiers.ts";
import { readOldFeatures } from "./old_features.ts";
import { setSums } from "./sequence_sums.ts";

const [CC, DT, FT, GN, OG, OH, OS, PE, SQ] = "CC DT FT GN OG OH OS PE SQ".split(" ").map(codeOf);
const HYPHEN = 45;
const NAMESPACES = new Map(
  Object.entries({
    Reviewed: "sp",
    STANDARD: "sp",
    Unreviewed: "tr",
    PRELIMINARY: "tr",
    IPI: "ipi",
  }),
);

/** `NAME Reviewed; 9 AA.` or, before 2006, `NAME STANDARD; PRT; 9 AA.` */
function readId(line: string, record: SequenceRecord): number | undefined {
  const [name, ...words] = line.split(/\s+/);
  record.name = withoutEnd(name, ";");
  if (words[0]?.endsWith(";")) put(record, "dataClass", words[0].slice(0, -1));
  if (words[1] === "PRT;") record.moleculeType = "PRT";
  put(record, "namespace", NAMESPACES.get(record.dataClass!));
  if (record.dataClass === "IPI") put(record, "version", toVersion(record.name.split(".")[1]));
  return toInteger(words.at(-2));
}

const DATE =
  /^([^\s,]+)(?:, (?:integrated into (?:UniProtKB\/)?(.+)|sequence version (\d+)|entry version (\d+))\.| +\((.*)\))$/;

function readDate(lines: EntryLines, record: SequenceRecord): void {
  const [, date, dataset, version, entryVersion, note] = DATE.exec(lines.value(2)) ?? [];
  const kind = dataset || /created/i.test(note)
    ? "created"
    : version || /sequence/i.test(note)
    ? "sequenceUpdated"
    : "updated";
  if (!date || record.dates[kind]) return keepLine(lines, record);
  record.dates[kind] = toIsoDate(date);
  if (note) (record.dateNotes ??= {})[kind] = note;
  else if (dataset) record.namespace = namespaceOf(dataset);
  else if (version) record.version = Number(version);
  else if (entryVersion) record.entryVersion = Number(entryVersion);
}

function readHost(lines: EntryLines, record: SequenceRecord): void {
  const [, id, names] = /^NCBI_TaxID=(\d{1,15}); (.*)\.$/.exec(lines.value(2)) ?? [];
  if (id) (record.hosts ??= []).push({ ...parseOrganism(names), taxonId: Number(id) });
  else keepLine(lines, record);
}

/** A topic with nothing after its colon has one item a line, so its line ends are kept. */
function readComments(lines: EntryLines, record: SequenceRecord): void {
  const { text } = lines;
  let comment: SequenceRecord["comments"][0] | undefined;
  let last = "", keepsLines = false, inNotice = false;
  do {
    const at = lines.firstFrom(2), isDash = text.charCodeAt(at) === HYPHEN;
    if (isDash && text.startsWith("-!-", at)) {
      last = lines.value(at + 3 - lines.start);
      const topic = /^[A-Z][A-Z ]*(?=:( |$))/.exec(last)?.[0];
      if (topic) last = last.slice(topic.length + 2);
      comment = topic ? { topic, text: last } : { text: last };
      record.comments.push(comment);
      keepsLines = last === "";
      inNotice = false;
    } else if (inNotice || (isDash && at <= lines.start + 5 && text.startsWith("---", at))) {
      inNotice = true;
      addExtra(record, "CC", lines.from(lines.start + 2));
    } else if (at === lines.end) continue;
    else if (!comment) {
      last = lines.from(at);
      comment = { text: last };
      record.comments.push(comment);
    } else {
      const glue = comment.text === "" ? "" : keepsLines ? "\n" : endsInHyphen(last) ? "" : " ";
      last = lines.from(keepsLines && glue ? Math.min(at, lines.start + 9) : at);
      comment.text += glue + last;
    }
  } while (lines.nextOfCode());
}

/** Residues in `ABC -> DEF` are cut anywhere at a line's end, so no space belongs there. */
function rejoinResidues(features: Feature[]): void {
  for (const { key, qualifiers: [note] } of features) {
    if (note?.name !== "note" || !CHANGES.test(key)) continue;
    const [change, from, arrow, to] =
      /^([A-Z ]*[A-Z])( ?- ?> ?)([A-Z ]*[A-Z])(?=$|[.:,]| \()/.exec(note.value ?? "") ?? [];
    if (!change || !/ |- /.test(from + to + arrow.trim())) continue;
    note.value = from.replaceAll(" ", "") + arrow.replace("- >", "->") + to.replaceAll(" ", "") +
      note.value!.slice(change.length);
  }
}

function readFeatures(lines: EntryLines, features: Feature[], options: ParseOptions): void {
  if (/^\S+ +[<>?\d]+ +[<>?\d]+( |$)/.test(lines.value(2))) return readOldFeatures(lines, features);
  const table = new FeatureTableReader(lines, features, options, true);
  do table.line(); while (lines.nextOfCode());
  table.finish();
}

export function parseUniprot(text: string, options: ParseOptions): SequenceRecord {
  const record = newRecord("uniprot", "protein"), lines = new EntryLines(text);
  lines.seek("ID");
  const declared = readId(lines.value(2), record), evidence: Evidence[] = [];
  let sequence = "", sums = "";
  while (lines.next()) {
    const { code } = lines;
    if (isReferenceCode(code)) {
      if (options.references !== false) readReferenceLines(lines, record.references, true);
    } else if (code === FT) {
      if (options.features !== false) readFeatures(lines, record.features, options);
    } else if (code === CC) {
      if (options.comments !== false) readComments(lines, record);
    } else if (code === DT) readDate(lines, record);
    else if (code === GN) record.genes = record.genes.concat(parseGenes(lines.joined(), evidence));
    else if (code === OS) {
      record.organism = { ...record.organism, ...parseOrganism(withoutStop(lines.joined())) };
    } else if (code === OG) put(organismOf(record), "organelle", withoutEnd(lines.joined(), "."));
    else if (code === OH) readHost(lines, record);
    else if (code === PE) {
      put(record, "proteinExistence", toInteger(lines.value(2).split(":", 1)[0]));
    } else if (code === SQ) {
      sums = lines.value(2);
      sequence = lines.residues(declared, OTHER_CODE, options.sequence);
    } else readSharedLines(lines, record, evidence);
  }
  rejoinResidues(record.features);
  if (evidence.length > 0) record.evidence = evidence;
  put(record, "proteinName", proteinNameIn(record.description));
  setResidues(record, sequence, declared, options);
  const [, weight, checksum] = / (\d+) MW;(?: +(\w+) CRC)?/.exec(sums) ?? [];
  setSums(record, toInteger(weight), checksum, options);
  return record;
}

/** In `Bacillus sp.` the full stop is also the name's. */
function withoutStop(names: string): string {
  return / spp?\.$/.test(names) ? names : withoutEnd(names, ".");
}
