// The weight and checksum that UniProt states beside a sequence.
import { crc64, molecularWeight } from "../shared/record/protein_sums.ts";
import type { ParseOptions, SequenceRecord } from "../shared/record/types.ts";

const CRC64_DIGITS = 16;

/** Takes the figures as the entry spells them, and checks the checksum if the residues were read. */
export function setSums(
  record: SequenceRecord,
  weight: number | undefined,
  checksum: string | undefined,
  { warn }: ParseOptions,
): void {
  if (weight) record.molecularWeight = weight;
  // Zeros are what a writer puts that has no checksum.
  if (!checksum || /^0+$/.test(checksum)) return;
  record.checksum = checksum;
  if (!record.sequence || checksum.length !== CRC64_DIGITS) return;
  const actual = crc64(record.sequence);
  if (actual === checksum.toUpperCase()) return;
  warn?.(
    "checksum-differs",
    `${record.name} declares the CRC64 ${checksum}, and its residues give ${actual}`,
  );
}

/** Computed from the residues. The record's own serve if it has none, or if they are still right. */
export function sumsOf(record: SequenceRecord): { weight: number; checksum: string } {
  const { sequence, length } = record;
  const checksum = (sequence || length === 0 ? undefined : record.checksum) ?? crc64(sequence);
  const own = checksum === record.checksum || (!sequence && length > 0);
  return { weight: (own && record.molecularWeight) || molecularWeight(sequence), checksum };
}
