import type { Format } from "../interpreter.ts";
import { annotationFormat } from "../shared/table/annotation_format.ts";
import type { BedRow } from "./reader.ts";

const CHROMOSOME = /^(chr|scaffold|contig|([A-Z]{2}_\w+\.\d+|\d+[LR]?|[IVX]+|Y|MT?)$)/i;

/** A name and some whole numbers may as well be a table of counts, whose names do not repeat. */
export function mayBeCounts(head: string): boolean {
  const rows = head.match(/^[^#\s].*/gm)?.map((row) => row.trim().split(/\s+/)) ?? [];
  if (rows.some(([, start, end]) => Number(start) > Number(end))) return true;
  const isNumeric = rows.every((cells) => cells.slice(1).every((cell) => Number(cell) >= 0));
  const names = new Set(rows.map(([name]) => name));
  return isNumeric && names.size === rows.length && ![...names].some((n) => CHROMOSOME.test(n));
}

export const bed: Format<BedRow> = annotationFormat({
  name: "bed",
  title: "BED",
  extensions: ["bed"],
  comment: "#",
  columns: 3,
  // Few columns say little, so those that follow the name must fit too.
  row:
    /^\S+(\t\d+\t\d+(\t[^\t]*(\t[\d.eE+-]+(\t[-+.](\t.*)?)?)?)?| +\d+ +\d+( +\S+( +[\d.]+( +[-+.]( .*)?)?)?)?)\s*$/,
  allowsSpaces: true,
  directives: ["track", "browser"],
  reportKeys(cells) {
    const name = cells.text(3);
    cells.entries.key(name === "." ? "" : name);
  },
  reader: () => import("./reader.ts"),
});
