// Accessions and versions. They are text, and must come out of every format as they went in.
import { ACCESSION, type EntrySink } from "../../interpreter.ts";
import type { SequenceRecord } from "./types.ts";

/** Digits that a number gives back unchanged, and that fit other readers' 32 bits. */
export function toVersion(digits: string | undefined): number | undefined {
  return /^(0|[1-9]\d{0,8})$/.test(digits ?? "") ? Number(digits) : undefined;
}

/** `X56734.1`, or as much of it as the record has. */
export function versionedAccession(record: SequenceRecord): string {
  const { accessions: [first = ""], version, versionText } = record;
  if (versionText !== undefined) return versionText;
  // A FASTA name that stands in for an accession may have its version already.
  return !first || version === undefined || /\.\d+$/.test(first) ? first : `${first}.${version}`;
}

/** From a text such as `X56734.1`. The accessions must have been read. */
export function setVersion(record: SequenceRecord, text: string): void {
  if (record.versionText !== undefined) delete record.versionText;
  const dot = text.lastIndexOf("."), version = dot > 0 ? toVersion(text.slice(dot + 1)) : undefined;
  if (version !== undefined) record.version = version;
  else if (record.version !== undefined) delete record.version;
  if (text && dot !== 0 && text !== versionedAccession(record)) record.versionText = text;
}

export function ncbiNamespace(accession = ""): string {
  return /^[A-Z]{2}_/.test(accession) ? "ref" : "gb";
}

/** BioProject's accessions begin with PRJ. Its forerunner, which GenBank calls Project, had numbers. */
export function projectDatabase(id: string): string {
  return /^\d+$/.test(id) ? "Project" : "BioProject";
}

/** A longer range, as a sequencing project's master entry may have, is a key only as a whole. */
const MAX_RANGE = 10_000;

/** If an accession is a range such as `AE000111-AE000510`, reports each accession in it. */
export function reportRange(entries: EntrySink, text: string): void {
  const [, prefix, from, to] = /^([A-Z_]+)(\d{1,15})-\1(\d{1,15})$/.exec(text) ?? [];
  if (!prefix || from.length !== to.length || +to - +from >= MAX_RANGE) return;
  for (let number = +from; number <= +to; number++) {
    entries.secondaryKey(ACCESSION, prefix + String(number).padStart(from.length, "0"));
  }
}
