// What this folder adds to the public API.
export type { FastaRecord } from "./fasta.ts";
export type { FastqRecord } from "./fastq.ts";
export type { EntryScanner, EntrySink, FormatInterpreter, ScanContext } from "./interpreter.ts";
export { type FormatName, type FormatOptions, registerFormat } from "./registry.ts";
export type { SamHeader, SamProgram, SamReadGroup, SamReference } from "./sam/header.ts";
export type { SamRecord, SamTagValue } from "./sam/record.ts";
export type { TextFormatOptions } from "./text_options.ts";

export { extractLocation, type ExtractOptions, type Residues } from "./record/extract.ts";
export {
  type CompoundLocation,
  type FeatureLocation,
  formatLocation,
  parseLocation,
  type Span,
  type UnparsedLocation,
} from "./record/location.ts";
export { crc64 } from "./record/protein_sums.ts";
export type {
  Alphabet,
  CrossReference,
  Dates,
  Evidence,
  Feature,
  Gene,
  NewSequence,
  Organism,
  Qualifier,
  RecordParts,
  Reference,
  SequenceComment,
  SequenceRecord,
} from "./record/types.ts";
export type { HeaderParts } from "./fasta_writer.ts";
