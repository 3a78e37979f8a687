import { decodeLines } from "../../obda/bytes.ts";
import { damagedIndex, FormatError } from "../../obda/errors.ts";

/** A line of a `.fai` file. */
export interface FaiRecord {
  name: string;
  length: number;
  /** Of the first residue, in the uncompressed file. */
  offset: number;
  /** Residues in a full line. */
  width: number;
  /** Bytes in a full line, with its line end. */
  stride: number;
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

export function parseFai(bytes: Uint8Array, path: string): Map<string, FaiRecord> {
  const damaged = (reason: string) => damagedIndex(path, reason, "faidx");
  const lines = decodeLines(bytes).split("\n"), records = new Map<string, FaiRecord>();
  if (lines.at(-1) === "") lines.pop();
  lines.forEach((line, i) => {
    const fields = /^([^\t]*)\t(\d+)\t(\d+)\t(\d+)\t(\d+)\r?$/.exec(line);
    if (!fields && line.split("\t").length === 6) {
      throw new FormatError(
        `Cannot use ${path}: it is the index of a FASTQ file; use "flatdex get"`,
        { path },
      );
    }
    if (!fields) throw damaged(`line ${i + 1} is not a name and four numbers`);
    const name = fields[1];
    const record = {
      name,
      length: +fields[2],
      offset: +fields[3],
      width: +fields[4],
      stride: +fields[5],
    };
    const gap = record.stride - record.width;
    // A sequence on one line may have been given no room for a line end.
    const fits = record.length <= record.width ||
      (record.width > 0 && gap > 0 && gap <= LONGEST_GAP);
    if (!fits) throw damaged(`the line widths in line ${i + 1} are impossible`);
    if (!records.has(name)) records.set(name, record);
  });
  if (records.size === 0) throw damaged("it is empty");
  return records;
}
