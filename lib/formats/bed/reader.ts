import { refuse } from "../parse_entry.ts";
import { cellsFrom, cellsOf, DECIMAL, INTEGER, integer, listIn } from "../shared/table/values.ts";

/** A row of a BED file. It has the standard fields as far as the file's columns fit them. */
export interface BedRow {
  /** The sequence that the feature lies on. */
  chrom: string;
  /** Its first position, counted from 0 as in the file. */
  chromStart: number;
  /** The position after it, counted from 0: its last one, counted from 1. */
  chromEnd: number;
  /** Its name. */
  name?: string;
  /** Null where the file has a dot. */
  score?: number | null;
  /** A dot if it has none. */
  strand?: "+" | "-" | ".";
  /** Where the coding part begins, counted as `chromStart` is. */
  thickStart?: number;
  /** Where it ends, counted as `chromEnd` is. */
  thickEnd?: number;
  /** Its colour, such as `255,0,0`. */
  itemRgb?: string;
  /** The length of each block, or exon. */
  blockSizes?: number[];
  /** How far each block begins after `chromStart`. */
  blockStarts?: number[];
  /** The columns after those, such as narrowPeak's. */
  extra: string[];
}

const NUMBERS = /^\d+(,\d+)*,?$/;

/** Adds the optional fields up to the first that does not fit, and says how many columns are used. */
function addOptionalFields(row: BedRow, cells: string[]): number {
  const [, , , name, score = "", strand = "", thickStart = "", thickEnd = "", itemRgb = ""] = cells;
  if (name === undefined) return 3;
  row.name = name;
  if (score !== "." && !DECIMAL.test(score)) return 4;
  row.score = score === "." ? null : Number(score);
  if (strand !== "+" && strand !== "-" && strand !== ".") return 5;
  row.strand = strand;
  // Files without coding parts often have zeros here.
  const isInside = (cell: string) =>
    cell === "0" || (INTEGER.test(cell) && +cell >= row.chromStart && +cell <= row.chromEnd);
  if (!isInside(thickStart) || !isInside(thickEnd)) return 6;
  row.thickStart = Number(thickStart);
  row.thickEnd = Number(thickEnd);
  if (itemRgb !== "." && !NUMBERS.test(itemRgb)) return 8;
  row.itemRgb = itemRgb;
  return addBlocks(row, cells.slice(9, 12)) ? 12 : 9;
}

function addBlocks(row: BedRow, [count = "", sizes = "", starts = ""]: string[]): boolean {
  if (!INTEGER.test(count) || !NUMBERS.test(sizes) || !NUMBERS.test(starts)) return false;
  row.blockSizes = listIn(sizes, ",").map(Number);
  row.blockStarts = listIn(starts, ",").map(Number);
  if (row.blockSizes.length !== +count || row.blockStarts.length !== +count) {
    refuse(`it has ${count} blocks, but not as many sizes and starts`);
  }
  return true;
}

export function parseRow(text: string): BedRow {
  const cells = cellsFrom(cellsOf(text, 3, text.includes("\t") ? "\t" : / +/), 0);
  const chromStart = integer("the start", cells[1] ?? "");
  const chromEnd = integer("the end", cells[2] ?? "");
  if (chromStart < 0) refuse(`the start ${chromStart} is negative`);
  if (chromStart > chromEnd) refuse(`the start ${chromStart} is after the end ${chromEnd}`);
  const row: BedRow = { chrom: cells[0], chromStart, chromEnd, extra: [] };
  row.extra = cells.slice(addOptionalFields(row, cells));
  return row;
}
