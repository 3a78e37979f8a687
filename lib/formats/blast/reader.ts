import { cellsFrom, cellsOf, decimal, integer } from "../shared/table/values.ts";

/** A hit in BLAST's tabular output, `-outfmt 6` or `7`. Positions count from 1, and are inclusive. */
export interface BlastRow {
  /** The query's id. */
  query: string;
  /** The id of the sequence that was found. */
  subject: string;
  /** The percentage of identical positions. */
  identity: number;
  /** The length of the alignment. */
  length: number;
  /** How many positions differ. */
  mismatches: number;
  /** How many gaps it has. */
  gapOpens: number;
  /** Where it begins in the query. */
  queryStart: number;
  /** Where it ends in the query. */
  queryEnd: number;
  /** Where it begins in the subject; after `subjectEnd` on the minus strand. */
  subjectStart: number;
  /** Where it ends in the subject. */
  subjectEnd: number;
  /** The expect value. */
  evalue: number;
  /** The bit score. */
  bitScore: number;
  /** The columns after the twelve usual ones. */
  extra: string[];
}

export function parseRow(text: string): BlastRow {
  const cells = cellsOf(text, 12);
  return {
    query: cells[0],
    subject: cells[1],
    identity: decimal("the identity", cells[2]),
    length: integer("the length", cells[3]),
    mismatches: integer("the number of mismatches", cells[4]),
    gapOpens: integer("the number of gaps", cells[5]),
    queryStart: integer("the query's start", cells[6]),
    queryEnd: integer("the query's end", cells[7]),
    subjectStart: integer("the subject's start", cells[8]),
    subjectEnd: integer("the subject's end", cells[9]),
    // blastall leaves out the 1 of 1e-100.
    evalue: decimal("the expect value", cells[10].replace(/^e/, "1e")),
    bitScore: decimal("the bit score", cells[11]),
    extra: cellsFrom(cells, 12),
  };
}
