import { decodeText, LF } from "../core/bytes.ts";
import { FormatError } from "../core/errors.ts";

/** How much of a file's beginning decides what it is. */
export const HEAD_SIZE = 1 << 16;

/** How much of it tells text from other things. */
export const SIGNATURE_SIZE = 264;

const LESS_THAN = 60;

const DECOMPRESS = "decompress it first";
const RESAVE = "save it as UTF-8";

/** Matched against the first bytes, read as one character each. */
const UTF16 = /^(\xff\xfe|\xfe\xff|([^\0]\0){2}|(\0[^\0]){2})/;
const NOT_TEXT: [signature: string | RegExp, reason: string][] = [
  ["\x1f\x8b", `it is compressed twice; ${DECOMPRESS}`],
  [/^BZh[1-9](1AY&SY|.rE8P)/s, `it is compressed with bzip2; ${DECOMPRESS}`],
  ["\xfd7zXZ\0", `it is compressed with xz; ${DECOMPRESS}`],
  ["\x28\xb5\x2f\xfd", `it is compressed with Zstandard; ${DECOMPRESS}`],
  ["PK\x03\x04", "it is a zip archive or a spreadsheet; unpack it, or save it as text"],
  [/^.{256}\0ustar/s, "it is a tar archive; unpack it"],
  ["7z\xbc\xaf", "it is a 7-Zip archive; unpack it"],
  [/^NCBI(\.sra|nenc)/, "it is an SRA archive; convert it with fasterq-dump"],
  [/^version https:\/\/git-lfs\./, 'it is a Git LFS pointer; fetch the data with "git lfs pull"'],
  ["\xd0\xcf\x11\xe0", "it is an Excel or Word file; save it as text"],
  [/^CRAM[^ -~\t\r\n]/, 'it is a CRAM file; convert it with "samtools view -h"'],
  ["BAM\x01", 'it is a BAM file; "flatdex view -h" prints it as text'],
  ["%PDF-", "it is a PDF document"],
  ["{\\rtf", "it is a rich text document; save it as plain text"],
  ["\xff\xfe\0\0", `it is UTF-32 text; ${RESAVE}`],
  ["\0\0\xfe\xff", `it is UTF-32 text; ${RESAVE}`],
  [UTF16, `it is UTF-16 text; ${RESAVE}`],
  [
    /^(\xef\xbb\xbf)?\s*<(!doctype html|html)/i,
    "it is an HTML page, as failed downloads often are",
  ],
];

/** Refuses, by content, what is not plain text, and says what it is. */
export function checkIsText(head: Uint8Array, path: string): void {
  const first = String.fromCharCode(...head.subarray(0, SIGNATURE_SIZE));
  for (const [signature, reason] of NOT_TEXT) {
    if (typeof signature === "string" ? first.startsWith(signature) : signature.test(first)) {
      throw new FormatError(`Cannot read ${path}: ${reason}`, { path });
    }
  }
}

export function isGzip(head: Uint8Array): boolean {
  return head[0] === 31 && head[1] === 139;
}

/** Whether data, already decompressed, begin as BAM does. */
export function isBam(head: Uint8Array): boolean {
  return head[0] === 66 && head[1] === 65 && head[2] === 77 && head[3] === 1;
}

/** Makes every line end an LF, by the rule that the line splitter follows. */
export function withLfLineEnds(text: string): string {
  return text.includes("\r") ? text.replace(/\r+\n?/g, "\n") : text;
}

/** The beginning of a file as detectors see it: no mark, LF line ends, whole lines if it has any. */
export function headText(head: Uint8Array): string {
  const lineEnd = head.lastIndexOf(LF) + 1;
  // XML may have its declaration on one line and all else on the next.
  const endsInXml = head[lineEnd] === LESS_THAN && head.length - lineEnd > HEAD_SIZE / 2;
  const end = head.length < HEAD_SIZE || endsInXml ? head.length : lineEnd || head.length;
  const start = head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf ? 3 : 0;
  return withLfLineEnds(decodeText(head, start, end));
}
