import { enaDataClass, enaDivision, enaMoleculeType } from "../shared/record/classification.ts";
import { alphabetOf, put, toInteger } from "../shared/record/fields.ts";
import { toVersion } from "../shared/record/identifiers.ts";
import { withoutEnd } from "../shared/record/key_fields.ts";
import { isMaster } from "../shared/record/master.ts";
import type { SequenceRecord } from "../shared/record/types.ts";

/** What a file for submission to ENA has wherever the archive is to fill in a value. */
export const UNASSIGNED = "XXX";

/**
 * Since 2006: `NAME; SV 1; linear; mRNA; STD; PLN; 9 BP.` Before, and in IMGT, RepBase and the
 * patent offices' files: `NAME[; SV 1;] class; [circular] DNA; [PLN;] 9 BP.`
 * Returns the length that the line declares.
 */
export function readId(line: string, record: SequenceRecord): number | undefined {
  const [word] = line.split(/\s/, 1);
  record.name = withoutEnd(word, ";");
  const fields = line.slice(word.length).split(";").map((field) => field.trim());
  const [, count, unit] = /^(\d+) (BP|AA|SQ)/i.exec(fields.at(-1)!) ?? [];
  if (unit) fields.pop();
  const isCurrent = fields.length === 5;
  if (isCurrent || fields[0]?.startsWith("SV ")) {
    put(record, "version", toVersion(fields.shift()!.slice("SV ".length)));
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
  // A patent cluster counts its members in SQ, and has residues too.
  return unit === "SQ" && !isMaster(record) ? undefined : toInteger(count);
}

/** Whether the entry awaits its accession, and has its name on a line `AC * _name`. */
export function isSubmission({ accessions }: SequenceRecord): boolean {
  return accessions[0] === UNASSIGNED;
}

/**
 * The line of 2006 and since, in which no field may be empty. Its first word is the record's name,
 * since indexes go by it; the accession, where that differs, is on the AC line.
 */
export function idLine(record: SequenceRecord): string {
  const { version, topology = "linear", moleculeType, dataClass, division } = record;
  const wasCurrent = record.format === "embl" && record.topology && moleculeType && division &&
    /^[A-Z]{3}$/.test(dataClass ?? "");
  const unit = isMaster(record) ? "SQ" : record.alphabet === "protein" ? "AA" : "BP";
  return [
    isSubmission(record) ? UNASSIGNED : record.name,
    isSubmission(record) && version === undefined ? UNASSIGNED : `SV ${version ?? 1}`,
    topology,
    ...wasCurrent
      ? [moleculeType, dataClass, division]
      : [enaMoleculeType(record), enaDataClass(record), enaDivision(record)],
    `${record.length} ${unit}.`,
  ].join("; ");
}
