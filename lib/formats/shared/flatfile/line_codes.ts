// The lines that UniProt and EMBL share, read and written.
import {
  addExtra,
  literatureDatabase,
  organismOf,
  put,
  rangesIn,
  toInteger,
} from "../record/fields.ts";
import {
  parseKeywords,
  parseList,
  parseTaxa,
  splitTags,
  withoutEnd,
} from "../record/key_fields.ts";
import type { CrossReference, Evidence, Reference, SequenceRecord } from "../record/types.ts";
import { codeOf, type EntryLines } from "./entry_lines.ts";
import { oneLine, verbatim, wrap } from "./wrap.ts";

const [AC, DE, DR, KW, OC, OX, XX, END] = "AC DE DR KW OC OX XX //".split(" ").map(codeOf);
const [RN, RP, RC, RX, RG, RA, RT, RL] = "RN RP RC RX RG RA RT RL".split(" ").map(codeOf);
const DOT = 46, CLOSING_BRACKET = 93;

/** What ends the residues, besides `//`. */
export const OTHER_CODE = /\n[A-Z*]{2}( {3}|\n|$)/;

export function accessionsIn(text: string): string[] {
  const words = text.split(/[\s;]+/).filter((word) => word !== "" && word[0] !== ".");
  const region = words.findIndex((word) => word.endsWith(":"));
  return region < 0 ? words : words.slice(0, region);
}

function extend(text: string | undefined, more: string): string {
  return text && more ? `${text} ${more}` : text || more;
}

/** Reads the lines from this one on that have its code. One that has no field becomes an extra. */
export function readSharedLines(
  lines: EntryLines,
  record: SequenceRecord,
  evidence: Evidence[],
): void {
  const { code } = lines;
  if (code === DR) {
    do record.crossReferences.push(parseCrossReference(lines.value(2))); while (lines.nextOfCode());
  } else if (code === XX || code === END) return;
  else if (code === AC) record.accessions = record.accessions.concat(accessionsIn(lines.joined()));
  else if (code === DE) {
    record.description = extend(record.description, singleSpaced(lines.joined()));
  } else if (code === KW) {
    record.keywords = record.keywords.concat(parseKeywords(lines.joined(), evidence));
  } else if (code === OC) {
    const { lineage } = organismOf(record);
    for (const taxon of parseList(lines.value(2))) lineage.push(taxon);
  } else if (code === OX) {
    const [first, ...others] = parseTaxa(lines.joined(), evidence);
    if (first !== undefined) organismOf(record).taxonId = first;
    if (others.length > 0) organismOf(record).otherTaxonIds = others;
  } else keepLine(lines, record);
}

export function singleSpaced(text: string): string {
  return text.includes("  ") || text.includes("\t") ? text.replace(/[ \t]+/g, " ") : text;
}

export function keepLine(lines: EntryLines, record: SequenceRecord): void {
  const line = lines.from(lines.start);
  if (line !== "") addExtra(record, line.slice(0, 2), line.slice(2));
}

function parseCrossReference(line: string): CrossReference {
  const final = line.charCodeAt(line.length - 1);
  const bracket = final === CLOSING_BRACKET ? line.lastIndexOf(". [") : -1;
  const last = bracket >= 0 ? bracket : line.length - (final === DOT ? 1 : 0);
  const fields: string[] = [];
  let database: string | undefined, id: string | undefined;
  for (let from = 0; from <= last;) {
    let to = line.indexOf("; ", from);
    if (to < 0 || to > last) to = last;
    const field = line.slice(from, to);
    if (database === undefined) database = field;
    else if (id === undefined) id = field;
    else fields.push(field);
    from = to + 2;
  }
  const link: CrossReference = fields.length > 0
    ? { database: database!, id: id!, details: fields }
    : { database: database!, id: id ?? "" };
  if (bracket >= 0) link.isoform = line.slice(bracket + 3, -1);
  return link;
}

export function isReferenceCode(code: number): boolean {
  return code === RA || code === RT || code === RL || code === RN || code === RP || code === RX ||
    code === RC || code === RG;
}

/** Reads the lines of one reference code. */
export function readReferenceLines(
  lines: EntryLines,
  references: Reference[],
  isUniprot: boolean,
): void {
  const { code } = lines;
  if (code === RN || references.length === 0) references.push({ authors: [], crossReferences: [] });
  const reference = references[references.length - 1];
  if (code === RN) {
    const [label, tags] = splitTags(lines.value(2));
    put(reference, "number", toInteger(label.slice(1, -1)));
    put(reference, "evidence", tags);
  } else if (code === RA) {
    const names = withoutEnd(lines.joined(), ";");
    if (names) reference.authors = names.split(", ");
  } else if (code === RT) {
    const title = withoutEnd(lines.joined(isUniprot), ";");
    put(reference, "title", title[0] === '"' ? withoutEnd(title.slice(1), '"') : title);
  } else if (code === RL) put(reference, "journal", extend(reference.journal, lines.joined()));
  else if (code === RP && isUniprot) put(reference, "scope", lines.joined(true));
  else if (code === RP) {
    const spans = rangesIn(lines.joined());
    if (spans.length > 0) reference.locations = spans;
  } else if (code === RC) put(reference, "remark", extend(reference.remark, lines.joined()));
  else if (code === RG) {
    const names = withoutEnd(lines.joined(), ";");
    put(
      reference,
      "consortium",
      reference.consortium ? `${reference.consortium}; ${names}` : names,
    );
  } else do readLiteratureIds(lines.value(2), reference); while (lines.nextOfCode());
}

/** `PubMed=1; DOI=2;` or `PUBMED; 1.` */
function readLiteratureIds(line: string, { crossReferences }: Reference): void {
  const add = (text: string, mark: string) => {
    const at = text.indexOf(mark);
    if (at < 0) return;
    const database = literatureDatabase(text.slice(0, at));
    crossReferences.push({ database, id: text.slice(at + mark.length) });
  };
  if (!/^\w+=/.test(line)) add(withoutEnd(line, "."), "; ");
  else for (const pair of withoutEnd(line, ";").split("; ")) add(pair, "=");
}

/** Gathers the lines of an entry. */
export class CodedText {
  text = "";
  readonly #width: number;

  constructor(width: number) {
    this.#width = width;
  }

  /** Running text, unless there is none. */
  wrap(code: string, text: string | undefined, after?: string): void {
    if (text) this.text += wrap(`${code}   `, `${code}   `, text, this.#width, after);
  }

  /** Readers split these line by line, so no item is broken. */
  list(code: string, items: string[], end: string): void {
    if (items.length > 0) this.wrap(code, items.join("; ") + end, ";");
  }

  line(code: string, text: string): void {
    this.text += `${code}   ${oneLine(text)}\n`;
  }

  extras(code: string, lines: string[]): void {
    for (const line of lines) this.text += verbatim(oneLine(code), oneLine(code), line);
  }

  crossReference({ database, id, details = [], isoform }: CrossReference): void {
    const fields = id || details.length > 0 ? [database, id, ...details] : [database];
    this.line("DR", `${fields.join("; ")}.${isoform ? ` [${isoform}]` : ""}`);
  }
}
