// Tells a table, its delimiter and its comments from the beginning of a file.
import { quote } from "../../core/errors.ts";
import { declaredDelimiter } from "../../io/cells.ts";
import type { TextSettings } from "../text_options.ts";

export const DELIMITER_OPTION = "--table-delimiter (tableDelimiter)";
export const SKIPPING = "To skip title or comment lines, set --header-prefix (headerPrefix) or " +
  "--comment-prefix (commentPrefix)";
export const USUAL_DELIMITERS: readonly string[] = ["\t", ";", ",", "|"];

/** One or neither: the settings of a table, or why the file may be one and what would settle it. */
export interface TableGuess {
  settings?: Partial<TextSettings>;
  doubt?: string;
}

const linesOf = (head: string): string[] => head.split("\n").filter((line) => line.trim());

function widthOf(row: string, delimiter: string): number {
  // In tab-separated data a quote is just text.
  return (delimiter === "\t" ? row : row.replace(/"[^"]*"/g, "")).split(delimiter).length;
}

function isRectangle(rows: string[], delimiter: string): boolean {
  const widths = new Set(rows.map((row) => widthOf(row, delimiter)));
  return widths.size === 1 && !widths.has(1);
}

/** Whether all lines have the same number of tabs, whatever they begin with. */
export function isPlainTable(head: string): boolean {
  return isRectangle(linesOf(head), "\t");
}

/** A mark that only lines before the rows have leaves later rows free to begin with it. */
function prefixesIn(lines: string[]): { headerPrefix: string; commentPrefix: string } {
  const firstRow = lines.findIndex((line) => !/^[#!]/.test(line));
  const markOf = (some: string[]) => some.find((line) => /^[#!]/.test(line))?.[0] ?? "";
  const header = firstRow < 0 ? [] : lines.slice(0, firstRow);
  const headerPrefix = markOf(header);
  const later = headerPrefix && markOf(lines.slice(firstRow));
  return {
    headerPrefix,
    commentPrefix: later || markOf(header.filter((l) => l[0] !== headerPrefix)),
  };
}

export function guessTable(head: string): TableGuess {
  const lines = linesOf(head), declared = declaredDelimiter(lines[0] ?? "");
  if (declared !== undefined) return { settings: { tableDelimiter: declared } };
  if (lines.length > 0 && lines.every((line) => /^[#!]/.test(line))) {
    return {
      doubt:
        `it begins with comments only. If it is a table, set --format (format) to table. ${SKIPPING}`,
    };
  }
  const prefixes = prefixesIn(lines), marks = Object.values(prefixes);
  const rows = lines.filter((line) => !marks.includes(line[0]));
  // Tabs are never there by chance, whereas a comma may be a decimal sign or part of a sentence.
  const hasTabs = rows.some((row) => row.includes("\t"));
  const candidates = hasTabs ? ["\t"] : USUAL_DELIMITERS.slice(1);
  const fitting = candidates.filter((delimiter) => isRectangle(rows, delimiter));
  const isSure = fitting.length === 1 && (hasTabs || rows.length > 1);
  if (isSure) return { settings: { ...prefixes, tableDelimiter: fitting[0] } };
  if (fitting.length > 0) {
    const choices = fitting.map((delimiter) => quote(delimiter)).join(" or ");
    return {
      doubt: `it may be a table with ${choices} between its columns. Set ${DELIMITER_OPTION}`,
    };
  }
  const inMostRows = candidates.find((delimiter) =>
    rows.filter((row) => widthOf(row, delimiter) > 1).length > rows.length / 2
  );
  if (inMostRows === undefined) return {};
  return {
    doubt: `it may be a table with ${quote(inMostRows)} between its columns, but its rows differ ` +
      `in their number. If it is one, set --format (format) to table, and ${DELIMITER_OPTION}. ` +
      SKIPPING,
  };
}
