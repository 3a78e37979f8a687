// What this folder adds to the public API.
export type { FastaRecord } from "./fasta.ts";
export type { FastqRecord } from "./fastq.ts";
export type {
  EntryScanner,
  EntrySink,
  FormatInterpreter,
  ScanContext,
  SequenceRecord,
} from "./interpreter.ts";
export { type FormatName, type FormatOptions, registerFormat } from "./registry.ts";
export type { SamHeader, SamProgram, SamReadGroup, SamReference } from "./sam/header.ts";
export type { SamRecord, SamTagValue } from "./sam/record.ts";
export type { TextFormatOptions } from "./text_options.ts";
