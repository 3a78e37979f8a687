// Turns the cells of an annotation row into values.
import { quote } from "../../../core/errors.ts";
import { unquoted } from "../../../io/cells.ts";
import { refuse } from "../../parse_entry.ts";
import { tooFewColumns } from "./annotation_format.ts";

export const INTEGER: RegExp = /^[+-]?\d{1,15}$/;
export const DECIMAL: RegExp = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

export function cellsOf(row: string, least: number, delimiter: string | RegExp = "\t"): string[] {
  const cells = row.split(delimiter).map(unquoted);
  if (cells.length < least) refuse(tooFewColumns(cells.length, least));
  return cells;
}

/** The cells from `first` on, less the empty ones with which spreadsheets pad a row. */
export function cellsFrom(cells: string[], first: number): string[] {
  return cells.slice(first, cells.findLastIndex((cell) => cell !== "") + 1);
}

export function integer(name: string, cell: string): number {
  if (!INTEGER.test(cell)) refuse(`${name} must be a whole number, not ${quote(cell)}`);
  return Number(cell);
}

export function decimal(name: string, cell: string): number {
  if (!DECIMAL.test(cell)) refuse(`${name} must be a number, not ${quote(cell)}`);
  return Number(cell);
}

/** A dot stands for no value. */
export function decimalOrNull(name: string, cell: string): number | null {
  return cell === "." ? null : decimal(name, cell);
}

export function listIn(cell: string | undefined, separator: string): string[] {
  return cell ? cell.split(separator).filter((item) => item !== "") : [];
}

/** The number in `taxon:9606` or `NCBITaxon:9606`. */
export function taxonId(text: string): number {
  const digits = /^(?:NCBI)?taxon:(\d{1,15})$/i.exec(text)?.[1];
  return digits ? Number(digits) : refuse(`${quote(text)} is not a taxon, such as taxon:9606`);
}

/** Gathers the values of each name. The names come from the file, so `__proto__` may be one. */
export function byName(pairs: Iterable<[name: string, value: string]>): Record<string, string[]> {
  const values = new Map<string, string[]>();
  for (const [name, value] of pairs) {
    if (values.has(name)) values.get(name)!.push(value);
    else values.set(name, [value]);
  }
  return Object.fromEntries(values);
}
