import { quote } from "../../core/errors.ts";
import { refuse } from "../parse_entry.ts";
import { percentDecoded } from "../shared/table/percent.ts";
import { cellsFrom, cellsOf, DECIMAL, decimalOrNull, integer } from "../shared/table/values.ts";
import { itemsIn } from "./format.ts";

/**
 * A value of INFO or of a sample: a list if it has commas, and null for a dot. A row is parsed
 * without the header, so whatever is written as a number is one.
 */
export type VcfValue = number | string | null | (number | string | null)[];

/** A row of a VCF file. A list is empty where the file has a dot. */
export interface VcfRow {
  /** The sequence that the variant lies on. */
  chrom: string;
  /** The position of the first base of `ref`, counted from 1. */
  pos: number;
  /** Such as `rs6054257`. */
  ids: string[];
  /** The reference's bases. */
  ref: string;
  /** The other alleles. */
  alt: string[];
  /** The Phred-scaled quality. */
  qual: number | null;
  /** `PASS`, or the filters that it failed. */
  filter: string[];
  /** A flag is `true`. */
  info: Record<string, VcfValue | true>;
  /** The fields of each sample, in the order of the columns. `GT` is always text. */
  samples: Record<string, VcfValue>[];
}

function scalar(text: string): number | string | null {
  if (text === ".") return null;
  // Digits that a number would not give back, as in 007, are an id.
  const isId = /^(0\d+|\d{16,})$/.test(text);
  const isNumber = DECIMAL.test(text) && !isId && Number.isFinite(Number(text));
  return isNumber ? Number(text) : percentDecoded(text);
}

function valueOf(text: string): VcfValue {
  return text.includes(",") ? text.split(",").map(scalar) : scalar(text);
}

function infoField(field: string): [string, VcfValue | true] {
  const equals = field.indexOf("=");
  return equals < 0 ? [field, true] : [field.slice(0, equals), valueOf(field.slice(equals + 1))];
}

/** A sample may leave out its last fields. */
function sampleIn(cell: string, names: string[]): Record<string, VcfValue> {
  const texts = cell.split(":");
  if (texts.length > names.length) {
    refuse(`the sample ${quote(cell)} has more fields than FORMAT names`);
  }
  const fields = texts.map((text, i) => [names[i], names[i] === "GT" ? text : valueOf(text)]);
  return Object.fromEntries(fields);
}

export function parseRow(text: string): VcfRow {
  const cells = cellsOf(text, 8), names = cells[8]?.split(":") ?? [];
  return {
    chrom: cells[0],
    pos: integer("POS", cells[1]),
    ids: itemsIn(cells[2], ";"),
    ref: cells[3],
    alt: itemsIn(cells[4], ","),
    qual: /^[+-]?(inf(inity)?|nan)$/i.test(cells[5])
      ? Number(cells[5].replace(/inf.*/i, "Infinity"))
      : decimalOrNull("QUAL", cells[5]),
    filter: itemsIn(cells[6], ";"),
    info: Object.fromEntries(itemsIn(cells[7], ";").map(infoField)),
    samples: cellsFrom(cells, 9).map((cell) => sampleIn(cell, names)),
  };
}
