import { formatHeader } from "../fasta/writer.ts";
import type { SequenceRecord, WriteStyle } from "../interpreter.ts";
import { cannotWrite } from "../parse_entry.ts";
import { fastqText, NOT_PRINTABLE } from "./format.ts";

/** Why these qualities cannot be written with this sequence, if they cannot. */
export function qualityFault(sequence: string, quality: string | undefined): string | undefined {
  if (quality === undefined) return "it has no qualities";
  if (quality.length === sequence.length && !NOT_PRINTABLE.test(quality)) return undefined;
  return "it needs one printable quality character for each base";
}

export function formatFastq(record: SequenceRecord, style: WriteStyle): string {
  const { sequence, quality } = record;
  const fault = qualityFault(sequence, quality);
  if (fault) throw cannotWrite(record, "fastq", fault);
  return fastqText(formatHeader(record, style), sequence, quality!);
}
