import type { FeatureLocation, Span } from "./location.ts";

/** What kind of residues a sequence has. */
export type Alphabet = "dna" | "rna" | "protein";

/** A sequence and its annotation, as plain data. What an entry does not state is absent or empty. */
export interface SequenceRecord {
  /** The format that the record was read from. */
  format?: string;
  /** The first word of the header or ID line, or the name on the LOCUS line. */
  name: string;
  /** Accessions without versions, the primary one first. */
  accessions: string[];
  /** The version of the sequence. */
  version?: number;
  /** GenBank's VERSION or its like, where that is not the first accession, a dot and `version`. */
  versionText?: string;
  /** NCBI's GI identifier. */
  gi?: string;
  /** The database, by its tag in FASTA headers: `sp`, `tr`, `gb`, `emb`, `ref` and so on. */
  namespace?: string;
  /** The rest of the header, or the DE or DEFINITION text. */
  description: string;
  /** UniProt: the recommended name, or else the first submitted one, without evidence tags. */
  proteinName?: string;
  /** From the molecule type, or else a guess. */
  alphabet: Alphabet;
  /** The number of residues; where the record holds none, the number that the entry declares. */
  length: number;
  /** UniProt: the weight in daltons that the entry declares. */
  molecularWeight?: number;
  /** UniProt: the CRC64 that it declares, or before 2000 the CRC32. */
  checksum?: string;
  /** The shape of the molecule. */
  topology?: "linear" | "circular";
  /** Such as `mRNA` or `genomic DNA`. */
  moleculeType?: string;
  /** `single`, `double` or `mixed`. */
  strandedness?: string;
  /** Such as `PLN`. */
  division?: string;
  /** Such as `Reviewed` or `STD`. A project's master entry has `SET`, and its `length` counts entries. */
  dataClass?: string;
  /** As `YYYY-MM-DD`; a date in no known form stays as written. */
  dates: Dates;
  /** What stands in parentheses after each date, such as `Rel. 29, Created`. */
  dateNotes?: Dates;
  /** The version of the annotation. */
  entryVersion?: number;
  /** Where the sequence comes from. */
  organism?: Organism;
  /** The hosts of a virus. */
  hosts?: Organism[];
  /** From GN lines and `gene` elements, or else from the features' `/gene` qualifiers. */
  genes: Gene[];
  /** Without evidence tags. */
  keywords: string[];
  /** UniProt's id of each keyword, such as `KW-0472`. */
  keywordIds?: Record<string, string>;
  /** UniProt's evidence tags of keywords, gene names and the taxon. Other tags stay in their text. */
  evidence?: Evidence[];
  /** UniProt's level of evidence that the protein exists, from 1 to 5. */
  proteinExistence?: number;
  /** In the entry's order. */
  comments: SequenceComment[];
  /** DR, PR and DBLINK lines. */
  crossReferences: CrossReference[];
  /** The literature. */
  references: Reference[];
  /** The feature table. */
  features: Feature[];
  /** How the sequence is assembled from others: the CONTIG or CO text. */
  contig?: string;
  /** The residues, in the case that the file has. */
  sequence: string;
  /** FASTA and FASTQ: the header line without its first character. */
  header?: string;
  /** FASTA: the NAME in a first word of the form `NAMESPACE|ACCESSION|NAME`. */
  entryName?: string;
  /** FASTQ: one character a base. */
  quality?: string;
  /** Lines and elements that have no field, by their code or name. Only `format` writes them. */
  extras?: Record<string, string[]>;
}

/** The dates of an entry, or a note on each. */
export interface Dates {
  /** When the entry was made. */
  created?: string;
  /** When it was last changed. */
  updated?: string;
  /** When its residues were. */
  sequenceUpdated?: string;
}

/** A species, strain or other source. */
export interface Organism {
  /** The scientific name. */
  name: string;
  /** Such as `Human`. */
  commonName?: string;
  /** Further names. */
  synonyms?: string[];
  /** The SOURCE text of GenBank, where it is not made of the names above. */
  source?: string;
  /** The id in NCBI's taxonomy. */
  taxonId?: number;
  /** Old UniProt entries may be of several species. */
  otherTaxonIds?: number[];
  /** From the highest rank down. */
  lineage: string[];
  /** The OG text, such as `Mitochondrion` or `Plasmid pPCP1`. */
  organelle?: string;
}

/** The names of one gene. */
export interface Gene {
  /** The main name. */
  name?: string;
  /** Other names. */
  synonyms?: string[];
  /** Ordered locus names. */
  locusNames?: string[];
  /** Names of open reading frames. */
  orfNames?: string[];
}

/** What supports one value of a UniProt entry. */
export interface Evidence {
  /** The kind of value. */
  of: "keyword" | "gene" | "taxon";
  /** The keyword, gene name or taxon id. */
  value: string;
  /** Such as `ECO:0000313|EMBL:BAJ87517.1`; several are joined by a comma and a space. */
  tags: string;
}

/** A comment, or one topic of UniProt's. */
export interface SequenceComment {
  /** Such as `FUNCTION`. */
  topic?: string;
  /** It has line ends where the entry's line breaks may mean something. */
  text: string;
}

/** An entry of another database. */
export interface CrossReference {
  /** Such as `PDB` or `PubMed`. */
  database: string;
  /** The id there. */
  id: string;
  /** The fields after the id. */
  details?: string[];
  /** What UniProt XML calls each of `details`. */
  detailNames?: string[];
  /** The isoform that it is about. */
  isoform?: string;
}

/** A publication or submission. */
export interface Reference {
  /** The number that the entry cites it by. */
  number?: number;
  /** The residues that it covers; empty for `sites`. */
  locations?: Span[];
  /** UniProt's RP text: what the work did. */
  scope?: string;
  /** As the format spells them. */
  authors: string[];
  /** Groups among the authors, joined by `; `. */
  consortium?: string;
  /** Without quotes. */
  title?: string;
  /** Where it appeared: the RL or JOURNAL text. */
  journal?: string;
  /** Its ids in `PubMed`, `MEDLINE`, `DOI` and others. */
  crossReferences: CrossReference[];
  /** The RC or REMARK text. */
  remark?: string;
  /** UniProt's evidence tags. */
  evidence?: string;
  /** GenBank's lines that have no field, by keyword. */
  extras?: Record<string, string[]>;
}

/** One row of a feature table. */
export interface Feature {
  /** Such as `CDS` or `TRANSMEM`. UniProt XML gives the keys of UniProt text. */
  key: string;
  /** Where it lies. */
  location: FeatureLocation;
  /** In the entry's order; a name may repeat. */
  qualifiers: Qualifier[];
}

/** `/name="value"`. */
export interface Qualifier {
  /** Without the slash. */
  name: string;
  /** Unwrapped and unquoted. A flag such as `/pseudo` has none. */
  value?: string;
}

/** A record to write. Whatever it leaves out counts as empty. */
export type NewSequence = Pick<SequenceRecord, "name" | "sequence"> & Partial<SequenceRecord>;

/** The parts that a reader can leave out, which saves the work of parsing them. */
export interface RecordParts {
  /** False leaves `sequence` empty. Default: true. */
  sequence?: boolean;
  /** False leaves `features` empty, and with it genes and a taxon that only they name. Default: true. */
  features?: boolean;
  /** False leaves `references` empty. Default: true. */
  references?: boolean;
  /** False leaves `comments` empty. Default: true. */
  comments?: boolean;
}

export interface ParseOptions extends RecordParts {
  warn?(code: string, cause: string): void;
}

export function newRecord(format: string | undefined, alphabet: Alphabet): SequenceRecord {
  return {
    format,
    name: "",
    accessions: [],
    description: "",
    alphabet,
    length: 0,
    dates: {},
    genes: [],
    keywords: [],
    comments: [],
    crossReferences: [],
    references: [],
    features: [],
    sequence: "",
  };
}

/** Protein if the residues have a letter that is no base, even an ambiguous one. */
export function guessAlphabet(residues: string): Alphabet {
  return /[FLIPQE]/i.test(residues) ? "protein" : "dna";
}

/** The record itself if it has all that a record must, or else a copy that has. */
export function completed(given: NewSequence): SequenceRecord {
  const isWhole = given.alphabet && given.dates && given.accessions && given.genes &&
    given.keywords &&
    given.comments && given.crossReferences && given.references && given.features &&
    given.description !== undefined && given.length !== undefined;
  if (isWhole) return given as SequenceRecord;
  const record = newRecord(given.format, given.alphabet ?? guessAlphabet(given.sequence));
  record.length = given.sequence.length;
  for (const [field, value] of Object.entries(given)) {
    if (value !== undefined && field !== "__proto__") record[field as "name"] = value as string;
  }
  return record;
}
