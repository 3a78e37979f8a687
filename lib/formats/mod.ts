// What this folder adds to the public API.
export type { FastaRecord } from "./fasta/format.ts";
export type { FastqRecord } from "./fastq/format.ts";
export { defineFormat } from "./define.ts";
export type {
  EntryScanner,
  EntrySink,
  FormatDefinition,
  FormatInterpreter,
  ScanContext,
} from "./interpreter.ts";
export { type FormatName, type FormatOptions, registerFormat } from "./registry.ts";
export type { ParsedBy, ParsedByName } from "./parsed_types.ts";
export type { SamHeader, SamProgram, SamReadGroup, SamReference } from "./sam/header.ts";
export type { SamRecord, SamTagValue } from "./sam/record.ts";
export type { TextFormatOptions } from "./text_options.ts";

export {
  extractLocation,
  type ExtractOptions,
  type Residues,
  reverseComplement,
} from "./shared/record/extract.ts";
export {
  type CompoundLocation,
  type FeatureLocation,
  formatLocation,
  parseLocation,
  type Span,
  type UnparsedLocation,
} from "./shared/record/location.ts";
export { getQualifier, getQualifiers } from "./shared/record/qualifiers.ts";
export { translate, type TranslateOptions } from "./shared/record/translate.ts";
export { crc64 } from "./shared/record/protein_sums.ts";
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
} from "./shared/record/types.ts";
export type { HeaderParts } from "./fasta/writer.ts";

export type { BedRow } from "./bed/reader.ts";
export type { BlastRow } from "./blast/reader.ts";
export type { GafRow } from "./gaf/reader.ts";
export type { GpiRow } from "./gpi/reader.ts";
export type { FeatureRow } from "./shared/table/feature_row.ts";
export type { VcfRow, VcfValue } from "./vcf/reader.ts";
