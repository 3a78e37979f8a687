// Most entries of a file are of one plain kind, which a kernel can check and cut up in bulk. Any
// other is left to the scanner and the parser, so every error and oddity is dealt with there alone.
import type { LineSplitter } from "../io/lines.ts";

export interface Shortcut<T> {
  /** It makes no object for an entry, so a reader may give it much of the input at once. */
  readonly makesText?: boolean;
  /** Takes the plain entries straight ahead, adds what it makes of them, and returns how many. */
  takeRun(lines: LineSplitter, results: T[]): number;
  /** What it makes of one entry that is too long for a run, if that is plain. */
  takeLong?(bytes: Uint8Array): T | undefined;
}

/**
 * The strings of several records are slices of one text, since a decoder's call costs more than
 * kilobytes of its work. A slice keeps the whole text alive, so none is longer than this.
 */
export const SHARED_TEXT_SIZE = 16 << 10;

/** Output that needs no writer. Its pieces are overwritten once the reading goes on. */
export class WrittenText {
  readonly pieces: Iterable<Uint8Array>;

  constructor(pieces: Iterable<Uint8Array>) {
    this.pieces = pieces;
  }
}

/** A line width as the kernels take it: a 32-bit number, and never 0. */
export function kernelWidth(lineWidth: number): number {
  return Math.min(lineWidth || Infinity, 1 << 30);
}
