import { CR, LF } from "../../core/bytes.ts";

/** One whole line of bytes that begin anywhere in a file. */
export interface RawLine {
  /** Without its line end or a byte-order mark. */
  text: Uint8Array;
  start: number;
  /** Where the next line starts. */
  next: number;
}

/** The whole lines from `start` on. By default the first line is left out, since it may be a part. */
export function* rawLines(
  bytes: Uint8Array,
  start: number = bytes.indexOf(LF) + 1,
): Generator<RawLine> {
  for (let end; (end = bytes.indexOf(LF, start)) >= 0;) {
    const next = end + 1;
    const hasMark = bytes[start] === 0xef && bytes[start + 1] === 0xbb && bytes[start + 2] === 0xbf;
    while (end > start && bytes[end - 1] === CR) end--;
    yield { text: bytes.subarray(hasMark ? start + 3 : start, end), start, next };
    start = next;
  }
}

/** For a `findEntryStart`: the start of the first whole line that passes a test, or -1. */
export function firstLine(
  bytes: Uint8Array,
  passes: (text: Uint8Array, line: RawLine) => boolean,
): number {
  for (const line of rawLines(bytes)) if (passes(line.text, line)) return line.start;
  return -1;
}

/** For a format whose entries begin at a line that matches. Only a line's beginning is matched. */
export function firstLineLike(pattern: RegExp): (bytes: Uint8Array) => number {
  return (bytes) =>
    firstLine(bytes, (text) => pattern.test(String.fromCharCode(...text.subarray(0, 32))));
}
