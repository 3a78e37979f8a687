import { quote } from "../../../core/errors.ts";
import { refuse } from "../../parse_entry.ts";
import { decimalOrNull, integer } from "./values.ts";

/** A row of GFF3 or GTF. */
export interface FeatureRow {
  /** The sequence that the feature lies on. */
  seqid: string;
  /** The program or database that it comes from. */
  source: string;
  /** Such as `gene` or `exon`. */
  type: string;
  /** Its first position, counted from 1. */
  start: number;
  /** Its last position. */
  end: number;
  /** Null where the file has a dot. */
  score: number | null;
  /** A dot if it has none, and `?` if it is unknown. */
  strand: "+" | "-" | "." | "?";
  /** For a CDS, the bases to skip before the first whole codon. */
  phase: number | null;
  /** The values of each attribute, decoded. Any may have several, so all are lists. */
  attributes: Record<string, string[]>;
}

/** The eight columns that the two formats share. */
export function featureRow(cells: string[], attributes: FeatureRow["attributes"]): FeatureRow {
  const [seqid, source, type, , , score, strand, phase] = cells;
  const start = integer("the start", cells[3]), end = integer("the end", cells[4]);
  if (start > end) refuse(`the start ${start} is after the end ${end}`);
  if (!/^[-+.?]$/.test(strand)) refuse(`the strand must be +, -, . or ?, not ${quote(strand)}`);
  if (!/^[012.]$/.test(phase)) refuse(`the phase must be 0, 1, 2 or a dot, not ${quote(phase)}`);
  return {
    seqid,
    source,
    type,
    start,
    end,
    score: decimalOrNull("the score", score),
    strand: strand as FeatureRow["strand"],
    phase: phase === "." ? null : Number(phase),
    attributes,
  };
}
