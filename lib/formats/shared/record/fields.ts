// How fields of the record are spelt, wherever more than one format spells them alike.
import type { Span } from "./location.ts";
import type { Alphabet, Organism, ParseOptions, SequenceRecord } from "./types.ts";

const MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split(" ");

/** `01-NOV-1997` or `NOV-1997` in ISO form. Anything else stays as it is. */
export function toIsoDate(text: string): string {
  const match = /^(?:(\d\d?)-)?([A-Za-z]{3})-(\d{4})$/.exec(text);
  const month = match ? MONTHS.indexOf(match[2].toUpperCase()) + 1 : 0;
  if (!match || !month) return text;
  return `${match[3]}-${month < 10 ? "0" : ""}${month}${
    match[1] ? `-${match[1].padStart(2, "0")}` : ""
  }`;
}

export function fromIsoDate(text: string): string {
  const [, year, month, day] = /^(\d{4})-(0[1-9]|1[0-2])(?:-(\d\d))?$/.exec(text) ?? [];
  return year ? `${day ? `${day}-` : ""}${MONTHS[+month - 1]}-${year}` : text;
}

export function isIsoDate(text: string | undefined): text is string {
  return /^\d{4}-\d\d-\d\d$/.test(text ?? "");
}

export function toInteger(text: string | undefined): number | undefined {
  return text !== undefined && /^\d{1,15}$/.test(text) ? Number(text) : undefined;
}

/** Sets a field unless the value is missing or empty, so that records survive JSON unchanged. */
export function put<T, K extends keyof T>(to: T, field: K, value: T[K] | undefined): void {
  if (value !== undefined && value !== "") to[field] = value;
}

type HasExtras = Pick<SequenceRecord, "extras">;

export function addExtra(to: HasExtras, name: string, text: string): void {
  const extras = to.extras ??= {};
  if (Object.hasOwn(extras, name)) extras[name].push(text);
  else {
    const open = { enumerable: true, writable: true, configurable: true };
    Object.defineProperty(extras, name, { value: [text], ...open }); // The name may be __proto__.
  }
}

/** The extras that a writer of `format` understands. */
export function extrasFor(record: SequenceRecord, format: string): Map<string, string[]> {
  return new Map(record.format === format ? Object.entries(record.extras ?? {}) : []);
}

/** Removes and returns the extras of one name, so that what is left can be written last. */
export function takeExtras(extras: Map<string, string[]>, name: string): string[] {
  const texts = extras.get(name) ?? [];
  extras.delete(name);
  return texts;
}

/** Sets the residues, or failing those the length that the entry declares. */
export function setResidues(
  record: SequenceRecord,
  sequence: string,
  declared: number | undefined,
  { warn }: ParseOptions,
): void {
  record.sequence = sequence;
  record.length = sequence.length || (declared ?? 0);
  if (declared === undefined || declared === record.length) return;
  warn?.("length-differs", `${record.name} declares ${declared} residues and has ${record.length}`);
}

export function alphabetOf(moleculeType: string | undefined, guess: Alphabet): Alphabet {
  if (moleculeType === undefined) return guess;
  if (/^(protein|PRT|AA)$/i.test(moleculeType)) return "protein";
  return /RNA/i.test(moleculeType) ? "rna" : /DNA/i.test(moleculeType) ? "dna" : guess;
}

const PART_OF_NAME = /^(strain|isolate|subsp|sero(type|var|group)|biovar|subtype|clone|nom\.)/i;

/** Where the parentheses that end `text` open, after a space; or -1. */
function lastGroup(text: string, end: number): number {
  if (text[end - 1] !== ")") return -1;
  for (let at = end - 1, depth = 0; at > 1; at--) {
    if (text[at] === ")") depth++;
    else if (text[at] === "(" && --depth === 0) return text[at - 1] === " " ? at : -1;
  }
  return -1;
}

/** From `Scientific name (strain) (Common name) (Synonym)`. */
export function parseOrganism(text: string): Organism {
  const others: string[] = [];
  let end = text.length;
  for (let open; (open = lastGroup(text, end)) > 0; end = open - 1) {
    const inner = text.slice(open + 1, end - 1);
    if (!inner || PART_OF_NAME.test(inner)) break;
    others.push(inner);
  }
  const organism: Organism = { name: text.slice(0, end), lineage: [] };
  put(organism, "commonName", others.pop());
  if (others.length > 0) organism.synonyms = others.reverse();
  return organism;
}

export function formatOrganism({ name, commonName, synonyms = [] }: Organism): string {
  const others = commonName ? [commonName, ...synonyms] : synonyms;
  return name + others.map((other) => ` (${other})`).join("");
}

export function organismOf(record: SequenceRecord): Organism {
  return record.organism ??= { name: "", lineage: [] };
}

/** From the SOURCE and ORGANISM of GenBank and INSDSeq. */
export function setOrganism(
  record: SequenceRecord,
  source: string,
  name: string,
  lineage: string[],
): void {
  if (!source && !name && lineage.length === 0) return;
  const organism: Organism = record.organism = { name, lineage };
  const at = name && source.endsWith(")") ? source.indexOf(`${name} (`) : -1;
  if (at >= 0) put(organism, "commonName", source.slice(at + name.length + 2, -1));
  if (source !== formatOrganism(organism)) organism.source = source;
}

/** The INSDC formats name genes and the taxon only in their features. */
export function readGenesAndTaxon(record: SequenceRecord): void {
  const names = new Set<string>();
  for (const { qualifiers } of record.features) {
    for (const { name, value } of qualifiers) {
      if (name === "gene" && value) names.add(value);
      else if (record.organism?.taxonId === undefined && name === "db_xref") {
        const id = value?.startsWith("taxon:") ? toInteger(value.slice(6)) : undefined;
        if (id !== undefined) organismOf(record).taxonId = id;
      }
    }
  }
  for (const name of names) record.genes.push({ name });
}

/** What a reference covers, from `1 to 9; 20 to 30`, `1-9, 20-30` or `1..9`. */
export function rangesIn(text: string): Span[] {
  const numbers = text.match(/\d{1,15}/g) ?? [], spans: Span[] = [];
  for (let i = 1; i < numbers.length; i += 2) {
    spans.push({ type: "range", start: +numbers[i - 1], end: +numbers[i] });
  }
  return spans;
}

const LITERATURE = new Map([["PUBMED", "PubMed"], ["doi", "DOI"]]);

/** One spelling for the databases that formats spell differently. */
export function literatureDatabase(name: string): string {
  return LITERATURE.get(name) ?? name;
}
