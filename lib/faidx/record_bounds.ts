// A `.fai` records nothing to tell that it is current, so the bytes around a record must show it.
import { decodeText, LF, SPACE, TAB } from "../core/bytes.ts";
import {
  endOffset,
  type FaiRecord,
  FASTA_MARK,
  FASTQ_MARK,
  isWhiteSpace,
  QUALITY_MARK,
} from "./fai.ts";

/** How far back to look for the start of a header line, at first and at most. */
export const FIRST_REACH = 256;
const LONGEST_REACH = 1 << 24;
const FOLLOWING = 8;

/** The bytes before a record that end with its header line, and some that follow its residues. */
export function boundsOf(record: FaiRecord, reach: number, fileSize: number): number[] {
  const end = endOffset(record);
  return [
    Math.max(0, record.offset - reach),
    record.offset,
    end,
    Math.min(fileSize, end + FOLLOWING),
  ];
}

/**
 * Whether the bytes before a record end with its header line, or before qualities with a `+` line.
 * `undefined` if that line begins further back.
 */
export function endsWithHeader(
  record: FaiRecord,
  before: Uint8Array,
  isFastq: boolean,
): boolean | undefined {
  const lineStart = before.lastIndexOf(LF, -2) + 1;
  const goesOn = lineStart === 0 && before.length < record.offset;
  if (goesOn && before.length < LONGEST_REACH) return undefined;
  if (before.at(-1) !== LF) return false;
  if (record.isQuality) return before[lineStart] === QUALITY_MARK;
  return nameIn(before.subarray(lineStart), isFastq ? FASTQ_MARK : FASTA_MARK) === record.name;
}

/** The name in a whole header line. It is decoded alone, whatever encoding the rest is in. */
function nameIn(line: Uint8Array, mark: number): string | undefined {
  let start = line[0] === 0xef ? 3 : 0; // A byte-order mark.
  if (line[start] !== mark) return undefined;
  start++;
  while (line[start] === SPACE || line[start] === TAB) start++;
  const length = line.subarray(start).findIndex(isWhiteSpace);
  return decodeText(line, start, start + length);
}

/** Whether the bytes after a record's last residue show that it has more. */
export function goesOn(record: FaiRecord, following: Uint8Array): boolean {
  if (record.isQuality) return following.length > 0 && !isWhiteSpace(following[0]);
  const text = String.fromCharCode(...following);
  if (record.qualityOffset === 0) return /^([!-=?-~]|\s*[A-Za-z*-])/.test(text);
  // A read's bases are followed by its "+" line, and that by its qualities.
  return !/^\s+(\+|$)/.test(text) || record.qualityOffset < endOffset(record) + "\n+\n".length;
}
