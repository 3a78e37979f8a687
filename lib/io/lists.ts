// Lists with one item a line: keys, regions, the rows of a BED file.
import { concatBytes, CR, decodeLines, LF } from "../core/bytes.ts";
import { FormatError } from "../core/errors.ts";
import { nameOf } from "../core/locations.ts";
import { checkOptions, HTTP_RULE, type Rule, TASK_RULES } from "../core/options.ts";
import { declaredDelimiter, unquoted } from "./cells.ts";
import { checkInput, type Input, readText } from "./input.ts";
import type { RemoteOptions } from "./locations.ts";
import { withLfLineEnds } from "./sniff.ts";

/** Options of {@link readBed} and {@link readList}. */
export interface ListOptions extends RemoteOptions {
  /** Stops the reading, which then throws the signal's reason. */
  signal?: AbortSignal;
}

/** Options of {@link readList}. */
export interface ReadListOptions extends ListOptions {
  /**
   * Gets the lines that look like a spreadsheet's rows, and gives those that are not names as they
   * stand. The others are kept whole, since a name may hold quotes or end in `;`. Default: all are rows.
   */
  unknownAmong?: (lines: string[]) => Iterable<string> | Promise<Iterable<string>>;
}

export const LIST_RULES: Record<keyof ListOptions, Rule> = {
  signal: TASK_RULES.signal,
  http: HTTP_RULE,
};

const BATCH_SIZE = 4 << 20;
const SPACE = 32, TAB = 9, BYTE_ORDER_MARK = 0xfeff;

/** Shows that some line of a text may differ from its {@link firstCell}. */
const SPREADSHEET_MARKS = /["\u00a0]|[,;][ \t]*$|^#/m;

/**
 * Reads a list of keys or regions, one a line, in batches that suit the calls which take many.
 * The list may be gzip and have any line ends. Blank lines and white space around an item are left
 * out. So is what a spreadsheet adds: double quotes, empty columns, `sep=,` and `# comments`.
 *
 * @throws {IoError} If the input cannot be read.
 * @throws {FormatError} If it is not text, or has a line of over 4 MiB.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { readList } from "@flatdex/flatdex";
 *
 * const list = new TextEncoder().encode('# wanted\r\nP69905\r\n\r\n"P68871",,\r\n');
 * for await (const keys of readList(list)) assert.deepEqual(keys, ["P69905", "P68871"]);
 * ```
 */
export async function* readList(
  input: Input,
  options: ReadListOptions = {},
): AsyncGenerator<string[]> {
  checkInput(input);
  checkOptions(options, { unknownAmong: "function", ...LIST_RULES });
  const { unknownAmong = (lines) => lines, signal, http } = options;
  for await (const text of readWholeLines(input, { signal, http })) {
    let lines = linesIn(text);
    if (SPREADSHEET_MARKS.test(text)) {
      const rows = new Set(lines.filter((line) => firstCell(line) !== line));
      const unknown = new Set(await unknownAmong([...rows]));
      lines = lines.map((line) => unknown.has(line) ? firstCell(line) : line);
    }
    const items = lines.filter((line) => line !== "");
    if (items.length > 0) yield items;
  }
}

/** A row without its quotes and its empty columns; nothing for a comment. */
function firstCell(line: string): string {
  if (/^#(\s|$)/.test(line) || declaredDelimiter(line)) return "";
  let end = line.length;
  while (end > 0) {
    const empty = /[,;\t]""$|[,;\t ]$/.exec(line.slice(Math.max(0, end - 3), end));
    if (!empty) break;
    end -= empty[0].length;
  }
  return unquoted(line.slice(0, end));
}

/** An input's text in pieces of whole lines, with LF line ends. */
export async function* readWholeLines(input: Input, options: ListOptions): AsyncGenerator<string> {
  const path = nameOf(input);
  let held: Uint8Array[] = [], size = 0;
  for await (const chunk of readText(input, path, options)) {
    held.push(new Uint8Array(chunk));
    size += chunk.length;
    if (size < BATCH_SIZE) continue;
    const bytes = concatBytes(held);
    // A CR at the very end may be half of a CRLF.
    const end = Math.max(bytes.lastIndexOf(LF), bytes.lastIndexOf(CR, -2)) + 1;
    if (end === 0) {
      const message = `Cannot read ${path}: it has a line of over ${BATCH_SIZE >> 20} MiB`;
      throw new FormatError(message, { path });
    }
    yield withLfLineEnds(decodeLines(bytes.subarray(0, end)));
    held = [bytes.subarray(end)];
    size = held[0].length;
  }
  yield withLfLineEnds(decodeLines(concatBytes(held)));
}

/** Every line, blank ones included, without the white space around it. */
export function linesIn(text: string): string[] {
  const lines: string[] = [];
  for (let start = 0; start < text.length;) {
    const newline = text.indexOf("\n", start);
    let end = newline < 0 ? text.length : newline;
    const next = end + 1;
    while (start < end && isPadding(text.charCodeAt(start))) start++;
    while (end > start && isPadding(text.charCodeAt(end - 1))) end--;
    lines.push(text.slice(start, end));
    start = next;
  }
  return lines;
}

/** Not all that `trim` takes: a key may end in a no-break space. */
function isPadding(code: number): boolean {
  return code === SPACE || code === TAB || code === BYTE_ORDER_MARK;
}
