// Molecule type, data class and division, for which ENA and NCBI have different words.
import { isMaster } from "./master.ts";
import { getQualifier } from "./qualifiers.ts";
import type { SequenceRecord } from "./types.ts";

/** GenBank's divisions that ENA has as data classes. */
const CLASS_DIVISIONS = ["CON", "EST", "GSS", "HTC", "HTG", "PAT", "STS", "TSA"];
const ENA_DIVISIONS = "ENV FUN HUM INV MAM MUS PHG PLN PRO ROD SYN TGN UNC VRL VRT".split(" ");
const TO_ENA = new Map(Object.entries({ PRI: "MAM", BCT: "PRO" }));
const TO_NCBI = new Map(
  Object.entries({ HUM: "PRI", MUS: "ROD", FUN: "PLN", PRO: "BCT", TGN: "SYN", UNC: "UNA" }),
);
/** The first that a lineage has decides. */
const DIVISIONS_OF_TAXA = Object.entries({
  "other sequences": "SYN",
  "environmental samples": "ENV",
  "Caudoviricetes": "PHG",
  "Viruses": "VRL",
  "Bacteria": "PRO",
  "Archaea": "PRO",
  "Fungi": "FUN",
  "Viridiplantae": "PLN",
  "Rodentia": "ROD",
  "Mammalia": "MAM",
  "Vertebrata": "VRT",
  "Metazoa": "INV",
});

function sourceQualifier({ features }: SequenceRecord, name: string): string | undefined {
  const source = features.find(({ key }) => key === "source");
  return source && getQualifier(source, name);
}

/** The molecule type in one word, as GenBank and INSDSeq have it. */
export function shortMoleculeType({ moleculeType, alphabet }: SequenceRecord): string {
  return /\b[a-z]{0,3}[DR]NA\b/.exec(moleculeType ?? "")?.[0] ??
    (alphabet === "rna" ? "RNA" : "DNA");
}

const MOL_TYPE = /^((genomic|other|unassigned) [DR]NA|[mrt]RNA|transcribed RNA|viral cRNA)$/;

/** One of the values that `/mol_type` may have. */
export function enaMoleculeType(record: SequenceRecord): string {
  if (record.alphabet === "protein") return "protein";
  const stated = [sourceQualifier(record, "mol_type"), record.moleculeType];
  const valid = stated.find((type) => MOL_TYPE.test(type ?? ""));
  if (valid) return valid;
  const short = shortMoleculeType(record);
  if (short === "cRNA") return "viral cRNA";
  return `${short.length === 3 ? "unassigned" : "other"} ${short.slice(-3)}`;
}

export function enaDataClass(record: SequenceRecord): string {
  const { dataClass = "", division = "", contig, sequence, keywords } = record;
  if (isMaster(record) || (record.format === "embl" && /^[A-Z]{3}$/.test(dataClass))) {
    return dataClass;
  }
  if (record.alphabet === "protein") return "PRT";
  if (CLASS_DIVISIONS.includes(division)) return division;
  if (contig && !sequence) return "CON";
  return keywords.includes("WGS") ? "WGS" : "STD";
}

export function enaDivision(record: SequenceRecord): string {
  const { organism, division = "" } = record, stated = TO_ENA.get(division) ?? division;
  if (record.format === "embl" && ENA_DIVISIONS.includes(division)) return division;
  if (sourceQualifier(record, "transgenic") !== undefined) return "TGN";
  if (stated === "SYN" || stated === "ENV") return stated;
  const name = organism?.name || (sourceQualifier(record, "organism") ?? "");
  if (/^Homo sapiens\b/.test(name)) return "HUM";
  if (/^Mus musculus\b/.test(name)) return "MUS";
  const implied = DIVISIONS_OF_TAXA.find(([taxon]) => organism?.lineage.includes(taxon))?.[1];
  // GenBank's PLN takes in the fungi.
  return ENA_DIVISIONS.includes(stated) && implied !== "FUN" ? stated : implied ?? "UNC";
}

/** Empty if the record has none. */
export function ncbiDivision(record: SequenceRecord): string {
  const { division = "", dataClass = "", organism } = record;
  if (record.format !== "embl") return division;
  if (CLASS_DIVISIONS.includes(dataClass)) return dataClass;
  if (isMaster(record) && record.extras?.TSA) return "TSA";
  if (division === "MAM" && organism?.lineage.includes("Primates")) return "PRI";
  return division === "XXX" ? "UNA" : TO_NCBI.get(division) ?? division;
}
