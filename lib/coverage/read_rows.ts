// Reads as rows of text, with a column for each position of the reference.
import { ArgumentError } from "../core/errors.ts";
import {
  DELETION,
  SKIP,
  spanOf,
  takesQuery,
  takesReference,
  walkCigar,
} from "../formats/sam/cigar.ts";

/** Characters in all rows together. */
const MAX_PICTURE_SIZE = 1 << 28;

/** A mapped read. Its start counts from 1. */
export interface DrawnRead {
  start: number;
  signature: string;
  sequence: string;
}

export function checkPictureSize(rows: number, columns: number): void {
  if (rows * columns <= MAX_PICTURE_SIZE) return;
  throw new ArgumentError(
    `An alignment of ${rows} rows and ${columns} columns is too large to draw; ask for a shorter range`,
  );
}

/** What a read shows from its own start, or `first` if that is later, through `last` at most. */
export function drawRead(
  { start, signature, sequence }: DrawnRead,
  first: number,
  last: number,
): string {
  let text = "", position = start, used = 0;
  walkCigar(signature, (code, length) => {
    if (takesReference(code)) {
      const skip = Math.max(0, first - position);
      const shown = Math.max(0, Math.min(length, last + 1 - position) - skip);
      if (code === DELETION) text += "-".repeat(shown);
      else if (code === SKIP) text += ".".repeat(shown);
      else text += sequence.slice(used + skip, used + skip + shown).padEnd(shown, "N");
      position += length;
    }
    if (takesQuery(code)) used += length;
  });
  return text;
}

/**
 * Packs reads into rows: in start order, each takes the first row that leaves a blank before it.
 * `trim` drops the columns at both ends that are blank in every row.
 */
export function packReads(
  reads: readonly DrawnRead[],
  first: number,
  last: number,
  trim: boolean,
): { alignment: string[]; rows: number[] } {
  const ends: number[] = [], rows: number[] = [];
  const order = [...reads.keys()].sort((a, b) => reads[a].start - reads[b].start);
  // Rows before this one were taken at this start already, which spares deep piles a search.
  let start = 0, from = 0;
  for (const i of order) {
    if (Math.max(reads[i].start, first) > start) {
      start = Math.max(reads[i].start, first);
      from = 0;
    }
    while (from < ends.length && ends[from] >= start) from++;
    rows[i] = from;
    ends[from] = reads[i].start + spanOf(reads[i].signature);
  }
  if (trim && reads.length > 0) {
    first = Math.max(first, reads[order[0]].start);
    last = Math.min(last, ends.reduce((a, b) => Math.max(a, b)) - 1);
  }
  checkPictureSize(ends.length, last + 1 - first);
  const texts = ends.map(() => "");
  for (const i of order) {
    texts[rows[i]] = texts[rows[i]].padEnd(reads[i].start - first) +
      drawRead(reads[i], first, last);
  }
  return { alignment: texts.map((text) => text.padEnd(last + 1 - first)), rows };
}
