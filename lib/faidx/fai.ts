/** Where a record's residues lie: the numbers in a line of a `.fai` file. */
export interface FaiColumns {
  length: number;
  /** Of the first residue, in the uncompressed file. */
  offset: number;
  /** Residues in a full line. */
  width: number;
  /** Bytes in a full line, with its line end. */
  stride: number;
  /** In FASTQ, the offset of the first quality; otherwise 0. */
  qualityOffset: number;
}

export interface FaiRecord extends FaiColumns {
  name: string;
  /** Its place in the index, from 0. */
  number: number;
  /** Whether it stands for a read's qualities, and not for its bases. */
  isQuality: boolean;
}

export const FASTA_MARK = 62, FASTQ_MARK = 64, QUALITY_MARK = 43;

/** A read's qualities, which lie in lines just as its bases do. */
export function qualitiesOf(record: FaiRecord): FaiRecord {
  return { ...record, offset: record.qualityOffset, isQuality: true };
}

/** More white space than this after each line's residues is no real file's. */
export const LONGEST_GAP = 1024;

/** The file offset of a residue, counted from 0. */
export function offsetOf({ offset, width, stride }: FaiRecord, residue: number): number {
  const line = Math.floor(residue / width);
  return offset + line * stride + (residue - line * width);
}

/** The offset after a record's last residue. */
export function endOffset(record: FaiRecord): number {
  return record.length === 0 ? record.offset : offsetOf(record, record.length - 1) + 1;
}

/** What ends a name for samtools. */
export function isWhiteSpace(byte: number): boolean {
  return byte === 32 || (byte >= 9 && byte <= 13);
}
