// The type of a parsed entry, as it follows from a `format` option.
import type { BedRow } from "./bed/reader.ts";
import type { BlastRow } from "./blast/reader.ts";
import type { FastaRecord } from "./fasta/format.ts";
import type { FastqRecord } from "./fastq/format.ts";
import type { GafRow } from "./gaf/reader.ts";
import type { GpiRow } from "./gpi/reader.ts";
import type { FormatInterpreter, SequenceRecord } from "./interpreter.ts";
import type { SamRecord } from "./sam/record.ts";
import type { FeatureRow } from "./shared/table/feature_row.ts";
import type { VcfRow } from "./vcf/reader.ts";

/** What each built-in format parses an entry into. One that has no parser leaves it text. */
export interface ParsedByName {
  fasta: FastaRecord;
  fastq: FastqRecord;
  sam: SamRecord;
  uniprot: SequenceRecord;
  swiss: SequenceRecord;
  embl: SequenceRecord;
  genbank: SequenceRecord;
  "uniprot-xml": SequenceRecord;
  insdseq: SequenceRecord;
  json: SequenceRecord;
  gaf: GafRow;
  gpi: GpiRow;
  gff3: FeatureRow;
  gtf: FeatureRow;
  vcf: VcfRow;
  bed: BedRow;
  blast: BlastRow;
  table: string;
  mrtab: string;
  flat: string;
}

/** What a format, given by name or as an object, parses an entry into. `unknown` if that is open. */
export type ParsedBy<Given> = Given extends string
  ? (Lowercase<Given> extends keyof ParsedByName ? ParsedByName[Lowercase<Given>] : unknown)
  : Given extends FormatInterpreter<infer Parsed> ? Parsed
  : unknown;
