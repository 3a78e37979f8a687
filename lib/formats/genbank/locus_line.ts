import { parseLocus } from "../shared/flatfile/locus_name.ts";
import { oneLine } from "../shared/flatfile/wrap.ts";
import { ncbiDivision, shortMoleculeType } from "../shared/record/classification.ts";
import { alphabetOf, fromIsoDate, isIsoDate, put, toIsoDate } from "../shared/record/fields.ts";
import { isMaster, MASTER_CLASS } from "../shared/record/master.ts";
import type { SequenceRecord } from "../shared/record/types.ts";

const STRANDS = new Map([["ss", "single"], ["ds", "double"], ["ms", "mixed"]]);

/**
 * The line has moved its columns twice and many programs ignore them, so this goes by words.
 * Returns the length that it declares.
 */
export function readLocus(
  line: string,
  record: SequenceRecord,
  residues: () => number,
): number | undefined {
  const { name, length, unit, rest } = parseLocus(line, residues);
  record.name = name;
  for (const word of rest.trim().split(/\s+/)) {
    const molecule = /^(?:([sdm]s)-)?(\w*NA|PROTEIN)?$/i.exec(word);
    if (/^(linear|circular)$/i.test(word)) record.topology = word.toLowerCase() as "linear";
    else if (molecule && word !== "UNA") {
      put(record, "strandedness", STRANDS.get(molecule[1]?.toLowerCase()));
      put(record, "moleculeType", molecule[2]);
    } else if (/^[A-Z]{3}$/.test(word)) record.division = word;
    else if (/[-/]/.test(word)) record.dates.updated = toIsoDate(word);
  }
  if (unit === "rc") record.dataClass = MASTER_CLASS;
  record.alphabet = unit === "aa" ? "protein" : alphabetOf(record.moleculeType, "dna");
  return length;
}

export function locusLine(record: SequenceRecord): string {
  const { name, length, dates } = record, isProtein = record.alphabet === "protein";
  const isOwn = record.format === "genbank", date = dates.updated ?? dates.created;
  const strand = [...STRANDS].find(([, word]) => word === record.strandedness)?.[0];
  const molecule = isOwn ? record.moleculeType ?? "" : isProtein ? "" : shortMoleculeType(record);
  const division = ncbiDivision(record), unit = isMaster(record) ? "rc" : isProtein ? "aa" : "bp";
  return oneLine([
    `LOCUS       ${name} ${String(length).padStart(27 - name.length)} ${unit}`,
    `${strand ? `${strand}-` : "   "}${molecule.padEnd(7)}`,
    (record.topology ?? (isOwn ? "" : "linear")).padEnd(8),
    /^[A-Z]{3}$/.test(division) ? division : "   ",
    (date && (isOwn || isIsoDate(date)) ? fromIsoDate(date) : "").padEnd(11),
  ].join(" ")) + "\n";
}
