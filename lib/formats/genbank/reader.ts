import { quote } from "../../core/errors.ts";
import {
  addExtra,
  put,
  rangesIn,
  readGenesAndTaxon,
  setOrganism,
  setResidues,
  toInteger,
  toIsoDate,
} from "../shared/record/fields.ts";
import { parseKeywords, parseList } from "../shared/record/key_fields.ts";
import {
  newRecord,
  type ParseOptions,
  type Reference,
  type SequenceRecord,
} from "../shared/record/types.ts";
import { EntryLines } from "../shared/flatfile/entry_lines.ts";
import { FeatureTableReader } from "../shared/flatfile/feature_table.ts";
import { accessionsIn, singleSpaced } from "../shared/flatfile/line_codes.ts";
import { ncbiNamespace, setVersion } from "../shared/record/identifiers.ts";
import { parseAuthors } from "./authors.ts";
import { readLocus } from "./locus_line.ts";

export const TEXT_COLUMN = 12;
/** Prokka moves the date of a long LOCUS line to a line of its own. */
const DATE = /^\d\d-[A-Z]{3}-\d{4}$/;
const OTHER_KEYWORD = /\n(CONTIG|BASE COUNT|ORIGIN|WGS|TSA|TLS)\b/;

/** Moves on if the next line has no keyword, being blank or indented by `indent` or more. */
function nextIndented(lines: EntryLines, indent: number): boolean {
  const { text } = lines, start = lines.end + 1, limit = Math.min(text.length, start + indent);
  let at = start;
  while (at < limit && text.charCodeAt(at) === 32) at++;
  return (at === limit || text.charCodeAt(at) <= 10) && lines.next();
}

/** Sub-keywords are indented by two or three. */
const nextOfField = (lines: EntryLines) => nextIndented(lines, 5);

function joined(lines: EntryLines, first: string): string {
  while (nextOfField(lines)) {
    const more = lines.value(0);
    if (more) first = first ? `${first} ${more}` : more;
  }
  return first;
}

/** The field's text with its line ends, and any indentation past the usual. */
function withLineEnds(lines: EntryLines, column: number): string {
  const from = (least: number) =>
    lines.from(Math.min(lines.firstFrom(least), lines.start + Math.max(least, TEXT_COLUMN)));
  let text = from(column);
  while (nextOfField(lines)) text += `\n${from(0)}`;
  return text.trimEnd();
}

function readVersion(text: string, record: SequenceRecord): void {
  setVersion(record, text.startsWith("GI:") ? "" : text.split(" ", 1)[0]);
  put(record, "gi", /\bGI:(\d+)/.exec(text)?.[1]);
}

/** For a LOCUS line that only this number makes sense of. */
function countResidues(text: string): number {
  const lines = new EntryLines(text);
  while (lines.next()) {
    if (text.startsWith("ORIGIN", lines.start)) {
      return lines.residues(undefined, OTHER_KEYWORD).length;
    }
  }
  return 0;
}

function readLinks(text: string, { crossReferences }: SequenceRecord): void {
  let database = "";
  for (const line of text.split("\n")) {
    const colon = line.indexOf(":");
    if (colon >= 0) database = line.slice(0, colon).trim();
    for (const id of line.slice(colon + 1).split(",")) {
      if (id.trim()) crossReferences.push({ database, id: id.trim() });
    }
  }
}

function newReference(text: string): Reference {
  const reference: Reference = { authors: [], crossReferences: [] }, open = text.indexOf("(");
  put(reference, "number", toInteger(open < 0 ? text : text.slice(0, open).trimEnd()));
  if (open >= 0) reference.locations = rangesIn(text.slice(open));
  return reference;
}

function readReferenceField(reference: Reference, keyword: string, text: string): void {
  if (keyword === "AUTHORS") reference.authors = parseAuthors(text);
  else if (keyword === "TITLE") put(reference, "title", text);
  else if (keyword === "JOURNAL") put(reference, "journal", text);
  else if (keyword === "PUBMED") reference.crossReferences.push({ database: "PubMed", id: text });
  else if (keyword === "MEDLINE") reference.crossReferences.push({ database: keyword, id: text });
  else if (keyword === "CONSRTM") put(reference, "consortium", text);
  else if (keyword === "REMARK") put(reference, "remark", text);
  else addExtra(reference, keyword, text);
}

/** A long name runs on to the next line, and nothing but its punctuation marks the lineage. */
function readOrganism(lines: EntryLines, name: string): [name: string, lineage: string[]] {
  let lineage = "";
  while (nextOfField(lines)) {
    const more = lines.value(0);
    if (lineage || more.includes(";") || /(?<! (spp?|var|str|subsp))\.$/.test(more)) {
      lineage += ` ${more}`;
    } else if (more) name += ` ${more}`;
  }
  return [name === "." ? "" : name.trimStart(), parseList(lineage.trim())];
}

const AFTER_TABLE = /ORIGIN|CONTIG|BASE COUNT|\/\//y;
/** Finds the next key or qualifier, or else the keyword that closes the table. */
const MORE_OF_TABLE = /\n(?:(ORIGIN|CONTIG|BASE COUNT|\/\/)| {5}\S| {21}\/)/g;

/** How far the table is known to go on, given that the next line is not indented; 0 if it ends. */
function tableReach({ text, end }: EntryLines, table: FeatureTableReader): number {
  AFTER_TABLE.lastIndex = MORE_OF_TABLE.lastIndex = end + 1;
  if (AFTER_TABLE.test(text)) return 0;
  if (table.isOpenQuote()) return end + 1;
  const match = MORE_OF_TABLE.exec(text);
  return match && match[1] === undefined ? match.index : 0;
}

/** Editors write a line break in a value as it is, so a line with no indent need not end the table. */
function readFeatures(lines: EntryLines, record: SequenceRecord, options: ParseOptions): void {
  const table = new FeatureTableReader(lines, record.features, options),
    wanted = options.features !== false;
  for (let reach = 0;;) {
    while (nextIndented(lines, 1)) if (wanted) table.line();
    if (reach <= lines.end) reach = tableReach(lines, table);
    if (reach === 0 || !lines.next()) return table.finish();
    if (
      !wanted || table.continuesQuote(lines.start) || lines.text.startsWith("FEATURES", lines.start)
    ) {
      continue;
    }
    const line = quote(lines.from(lines.start));
    options.warn?.("skipped-text", `the line ${line} in the features of ${record.name} is skipped`);
  }
}

export function parseGenbank(text: string, options: ParseOptions): SequenceRecord {
  const record = newRecord("genbank", "dna"), lines = new EntryLines(text);
  lines.seek("LOCUS");
  const declared = readLocus(lines.value(5), record, () => countResidues(text));
  let reference: Reference | undefined,
    sequence = "",
    hasOrigin = false,
    version = "",
    source = "",
    name = "",
    lineage: string[] = [];
  while (lines.next()) {
    const at = lines.firstFrom(0);
    let end = at;
    while (end < lines.end && text.charCodeAt(end) > 32) end++;
    if (text.startsWith("BASE COUNT", at)) end = at + 10;
    const keyword = text.slice(at, end), column = end - lines.start, value = lines.value(column);
    if (keyword === "" || keyword.startsWith("//")) continue;
    if (at === lines.start) reference = undefined;
    if (reference) readReferenceField(reference, keyword, joined(lines, value));
    else if (keyword === "REFERENCE") {
      if (options.references === false) { while (nextIndented(lines, 1)); }
      else {
        reference = newReference(joined(lines, value));
        record.references.push(reference);
      }
    } else if (keyword === "FEATURES") {
      readFeatures(lines, record, options);
    } else if (keyword === "ORIGIN") {
      hasOrigin = true;
      if (value) addExtra(record, keyword, value);
      sequence = lines.residues(declared, OTHER_KEYWORD, options.sequence);
    } else if (keyword === "DEFINITION") record.description = singleSpaced(joined(lines, value));
    else if (keyword === "ACCESSION") {
      const all = joined(lines, value), region = /(?<!\S)\S*:( .*|$)/.exec(all)?.[0];
      record.accessions = record.accessions.concat(accessionsIn(all));
      if (region) addExtra(record, keyword, region);
    } else if (keyword === "VERSION") version = joined(lines, value);
    else if (keyword === "KEYWORDS") record.keywords = parseKeywords(joined(lines, value));
    else if (keyword === "SOURCE") source = joined(lines, value);
    else if (keyword === "ORGANISM") [name, lineage] = readOrganism(lines, value);
    else if (keyword === "DBLINK") readLinks(withLineEnds(lines, column), record);
    else if (keyword === "CONTIG") put(record, "contig", joined(lines, value).replaceAll(" ", ""));
    else if (!record.dates.updated && DATE.test(keyword)) record.dates.updated = toIsoDate(keyword);
    else if (keyword !== "COMMENT") addExtra(record, keyword, withLineEnds(lines, column));
    else if (options.comments === false) { while (nextOfField(lines)); }
    else record.comments.push({ text: withLineEnds(lines, column).replace(/^\n+/, "") });
  }
  if (!hasOrigin && declared) {
    const at = text.search(/\n {5,8}1 [a-z]{10}[ \n]/i);
    if (at >= 0) return parseGenbank(`${text.slice(0, at)}\nORIGIN${text.slice(at)}`, options);
  }
  readVersion(version, record);
  record.namespace = ncbiNamespace(record.accessions[0]);
  setOrganism(record, source === "." ? "" : source, name, lineage);
  readGenesAndTaxon(record);
  setResidues(record, sequence, declared, options);
  return record;
}
