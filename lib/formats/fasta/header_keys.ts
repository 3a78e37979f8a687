// The keys and record fields that a FASTA header holds.
import { decodeText } from "../../core/bytes.ts";
import type { LineSplitter } from "../../io/lines.ts";
import {
  ACCESSION,
  type EntrySink,
  type ScanContext,
  type SequenceRecord,
  VERSION_NAMESPACES,
} from "../interpreter.ts";
import { FieldKeys } from "../shared/record/field_keys.ts";

/** Where UniProt's entry names go, such as `HBA_HUMAN`. */
export const ENTRY_NAME = "NAME";

const BAR = 124, DOT = 46, UNDERSCORE = 95;
/** BioJava cannot open a store with a longer secondary key, and no archive's names are longer. */
const LONGEST_NAME = 20;
const SHORTEST_ACCESSION = 6;

const isDigit = (byte: number): boolean => byte >= 48 && byte <= 57;
const isCapital = (byte: number): boolean => byte >= 65 && byte <= 90;
const isLowerCase = (byte: number): boolean => byte >= 97 && byte <= 122;

/** Reports the keys of the header that is the current line. */
export function reportHeaderKeys(
  lines: LineSplitter,
  entries: EntrySink,
  context: ScanContext,
): void {
  const { bytes } = lines, start = lines.wordStart(lines.start + 1), end = lines.wordEnd(start);
  if (start === end) return;
  entries.key(bytes, start, end);
  if (holds(bytes, start, end, "ENA|")) reportEnaName(bytes, start, end, entries);
  else if (!isCapital(bytes[start])) reportTaggedName(bytes, start, end, entries);
  else if (isVersionedAccession(bytes, start, end)) {
    const isTooLong = end - start > LONGEST_NAME;
    reportAccession(bytes, start, isTooLong ? versionStart(bytes, start, end) : end, entries);
  }
  const fields = context.fields && FieldKeys.for(entries, context);
  if (fields) reportFields(decodeText(bytes, end, lines.end), fields);
}

function holds(bytes: Uint8Array, at: number, end: number, text: string): boolean {
  for (let i = 0; i < text.length; i++) {
    if (bytes[at + i] !== text.charCodeAt(i)) return false;
  }
  return at + text.length <= end;
}

function findBar(bytes: Uint8Array, from: number, end: number): number {
  while (from < end && bytes[from] !== BAR) from++;
  return from;
}

/** Where a closing `.VERSION` begins, or `end`. */
function versionStart(bytes: Uint8Array, start: number, end: number): number {
  let dot = end - 1;
  while (dot > start && isDigit(bytes[dot])) dot--;
  return bytes[dot] === DOT && dot > start && dot < end - 1 ? dot : end;
}

/**
 * Capitals and digits, that end in a digit and a version: `NP_900001.2`, `Q9Y261.1`,
 * `ENST00000456328.2`, `AT1G01010.1`.
 */
function isVersionedAccession(bytes: Uint8Array, start: number, end: number): boolean {
  const dot = versionStart(bytes, start, end), length = dot - start;
  if (dot === end || length < SHORTEST_ACCESSION || length > LONGEST_NAME) return false;
  // In the names of the read archives, such as SRR001666.1, the last number counts the reads.
  if (
    length > "SRR12345".length && holds(bytes, start + 1, end, "RR") &&
    "DES".includes(String.fromCharCode(bytes[start]))
  ) return false;
  let at = start;
  while (isCapital(bytes[at]) || isDigit(bytes[at]) || bytes[at] === UNDERSCORE) at++;
  return at === dot && isDigit(bytes[dot - 1]);
}

/** Takes `ACCESSION` or `ACCESSION.VERSION`. */
function reportAccession(bytes: Uint8Array, start: number, end: number, to: EntrySink): void {
  const dot = versionStart(bytes, start, end);
  to.secondaryKey(ACCESSION, bytes, start, dot);
  if (dot === end) return;
  for (const namespace of VERSION_NAMESPACES) to.secondaryKey(namespace, bytes, start, end);
}

/** Takes `ENA|ACCESSION|ACCESSION.VERSION`. */
function reportEnaName(bytes: Uint8Array, start: number, end: number, to: EntrySink): void {
  const last = findBar(bytes, start + "ENA|".length, end) + 1;
  if (last < end && end - last <= LONGEST_NAME) reportAccession(bytes, last, end, to);
}

/** Takes `[gi|NUMBER|]DATABASE|ACCESSION[.VERSION]|[NAME]`. */
function reportTaggedName(bytes: Uint8Array, start: number, end: number, to: EntrySink): void {
  const tag = holds(bytes, start, end, "gi|") ? findBar(bytes, start + 3, end) + 1 : start;
  // Database tags are two or three lower-case letters; other names with bars have no set meaning.
  let tagEnd = tag;
  while (tagEnd < end && isLowerCase(bytes[tagEnd])) tagEnd++;
  if (tagEnd - tag < 2 || tagEnd - tag > 3 || bytes[tagEnd] !== BAR) return;
  const accession = tagEnd + 1, accessionEnd = findBar(bytes, accession, end);
  const isGeneral = holds(bytes, tag, end, "gn"); // gnl|DATABASE|NAME
  if (isGeneral || accessionEnd >= end || accessionEnd === accession) return;
  reportAccession(bytes, accession, accessionEnd, to);
  const isUniprot = holds(bytes, tag, end, "sp|") || holds(bytes, tag, end, "tr|");
  const name = accessionEnd + 1;
  if (isUniprot && name < end && end - name <= LONGEST_NAME) {
    to.secondaryKey(ENTRY_NAME, bytes, name, end);
  }
}

/** UniProt's `GN=` and `OX=`. A gene's name may have spaces, so it runs up to the next tag. */
function reportFields(description: string, fields: FieldKeys): void {
  fields.add("gene", /\sGN=(.*?)(?=\s[A-Z]{2}=|$)/.exec(description)?.[1].trim() ?? "");
  fields.add("taxon", /\sOX=(\d+)/.exec(description)?.[1] ?? "");
  fields.report();
}

/** The same names as {@link reportTaggedName} takes. */
const NAME_PARTS = /^(?:gi\|([^|]*)\|)?(?!gn)([a-z]{2,3})\|([^|]+?)(?:\.(0|[1-9]\d{0,8}))?\|(.*)/s;

/** Fills in the fields that a record's name is made of. */
export function addNameParts(record: SequenceRecord): void {
  const parts = record.name.includes("|") && NAME_PARTS.exec(record.name);
  if (!parts) return;
  const [, gi, namespace, accession, version, entryName] = parts;
  record.accessions.push(accession);
  if (version) record.version = Number(version);
  if (gi) record.gi = gi;
  record.namespace = namespace;
  if (entryName) record.entryName = entryName;
}
