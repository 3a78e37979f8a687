// The keys and record fields that a FASTA header holds.
import type { LineSplitter } from "../../io/lines.ts";
import {
  ACCESSION,
  type EntrySink,
  type ScanContext,
  type SequenceRecord,
  VERSION_NAMESPACES,
} from "../interpreter.ts";

const BAR = 124, DOT = 46;

/** Reports the keys of the header that is the current line. */
export function reportHeaderKeys(
  lines: LineSplitter,
  entries: EntrySink,
  _context: ScanContext,
): void {
  const start = lines.wordStart(lines.start + 1), end = lines.wordEnd(start);
  if (start === end) return;
  entries.key(lines.bytes, start, end);
  reportAccession(lines.bytes, start, end, entries);
}

function findByte(bytes: Uint8Array, byte: number, from: number, end: number): number {
  while (from < end && bytes[from] !== byte) from++;
  return from;
}

/** Finds the accession in a name of the form `[gi|NUMBER|]NAMESPACE|ACCESSION[.VERSION]|[NAME]`. */
function reportAccession(
  bytes: Uint8Array,
  start: number,
  end: number,
  to: EntrySink,
): void {
  if (
    end - start > 3 && bytes[start] === 103 && bytes[start + 1] === 105 && bytes[start + 2] === BAR
  ) {
    start = findByte(bytes, BAR, start + 3, end) + 1;
  }
  // Database tags are two or three lower-case letters; other names with bars have no set meaning.
  let from = start;
  while (from < end && bytes[from] >= 97 && bytes[from] <= 122) from++;
  if (from - start < 2 || from - start > 3 || bytes[from++] !== BAR) return;
  const isGeneral = bytes[start] === 103 && bytes[start + 1] === 110; // gnl|DATABASE|NAME
  const until = findByte(bytes, BAR, from, end);
  if (isGeneral || until >= end || until === from) return;
  let dot = until - 1;
  while (dot > from && bytes[dot] >= 48 && bytes[dot] <= 57) dot--;
  const hasVersion = bytes[dot] === DOT && dot > from && dot < until - 1;
  to.secondaryKey(ACCESSION, bytes, from, hasVersion ? dot : until);
  if (hasVersion) {
    for (const name of VERSION_NAMESPACES) {
      to.secondaryKey(name, bytes, from, until);
    }
  }
}

/** The same names as {@link reportAccession} takes. */
const NAME_PARTS = /^(?:gi\|([^|]*)\|)?(?!gn)([a-z]{2,3})\|([^|]+?)(?:\.(\d+))?\|(.*)/s;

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
