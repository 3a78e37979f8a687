import { enaDataClass, enaDivision, enaMoleculeType } from "../shared/record/classification.ts";
import { alphabetOf, put, toInteger } from "../shared/record/fields.ts";
import { setVersion, toVersion } from "../shared/record/identifiers.ts";
import { withoutEnd } from "../shared/record/key_fields.ts";
import { isMaster } from "../shared/record/master.ts";
import type { SequenceRecord } from "../shared/record/types.ts";

/** What a file for submission to ENA has wherever the archive is to fill in a value. */
export const UNASSIGNED = "XXX";

/** Those of INSDC, RefSeq and UniProt, as against what annotators and editors put in their place. */
const ARCHIVE_ACCESSION = /^[A-Z][A-Z\d_]{4,}\d$/;

/**
 * Since 2006: `NAME; SV 1; linear; mRNA; STD; PLN; 9 BP.` Before, and in IMGT, RepBase and the
 * patent offices' files: `NAME[; SV 1;] class; [circular] DNA; [PLN;] 9 BP.`
 * Returns the length and the digits of the version, if the line has them.
 */
export function readId(line: string, record: SequenceRecord): { length?: number; digits?: string } {
  const [word] = line.split(/\s/, 1);
  record.name = withoutEnd(word, ";");
  const fields = line.slice(word.length).split(";").map((field) => field.trim());
  const [, count, unit] = /^(\d+) (BP|AA|SQ)/i.exec(fields.at(-1)!) ?? [];
  // In ENA's template for submissions the size too is XXX.
  if (unit || fields.length === 6) fields.pop();
  const isCurrent = fields.length === 5;
  const version = isCurrent || fields[0]?.startsWith("SV ") ? fields.shift()! : "";
  const digits = /^SV +(\d+)$/.exec(version)?.[1];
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
  // A patent cluster counts its members in SQ, and has residues too.
  return { length: unit === "SQ" && !isMaster(record) ? undefined : toInteger(count), digits };
}

/** Takes the digits of the ID line, once the accessions have been read. */
export function setVersionDigits(record: SequenceRecord, digits: string): void {
  if (record.accessions.length === 0) record.accessions.push(record.name);
  put(record, "version", toVersion(digits));
  // Biopython writes whatever follows the last dot of a name here, such as the 012300 of cov_7.012300.
  if (record.version === undefined) setVersion(record, `${record.accessions[0]}.${digits}`);
}

/** Whether the entry awaits its accession, and so is to be named by a line `AC * _name`. */
export function isSubmission({ accessions, extras }: SequenceRecord): boolean {
  return accessions[0] === UNASSIGNED && !extras?.AC;
}

/**
 * The ID line begins with the accession. Failing a real one the name stands in, and so it does in
 * a master entry, whose name is the accession of the project's version.
 */
export function firstWord(record: SequenceRecord): string {
  const [accession = ""] = record.accessions;
  if (isSubmission(record)) return UNASSIGNED;
  return ARCHIVE_ACCESSION.test(accession) && !isMaster(record) ? accession : record.name;
}

/** What follows SV, if the record's version is its accession and digits that fit there. */
export function versionDigits(record: SequenceRecord): string | undefined {
  if (record.versionText === undefined) return record.version?.toString();
  const [, stem, digits] = /^(.+)\.(\d{1,9})$/.exec(record.versionText) ?? [];
  return stem === record.accessions[0] ? digits : undefined;
}

/** The line of 2006 and since. No field may be empty, or BioJava refuses the entry. */
export function idLine(record: SequenceRecord): string {
  const { topology = "linear", moleculeType, dataClass, division } = record;
  const version = versionDigits(record) ?? record.version;
  const wasCurrent = record.format === "embl" && record.topology && moleculeType && division &&
    /^[A-Z]{3}$/.test(dataClass ?? "");
  const unit = isMaster(record) ? "SQ" : record.alphabet === "protein" ? "AA" : "BP";
  return [
    firstWord(record),
    record.accessions[0] === UNASSIGNED && version === undefined
      ? UNASSIGNED
      : `SV ${version ?? 1}`,
    topology,
    ...wasCurrent
      ? [moleculeType, dataClass, division]
      : [enaMoleculeType(record), enaDataClass(record), enaDivision(record)],
    `${record.length} ${unit}.`,
  ].join("; ");
}
