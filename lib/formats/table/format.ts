import { ByteList, compareBytes, decodeText, encodeText, SPACE, TAB } from "../../core/bytes.ts";
import { quote } from "../../core/errors.ts";
import { declaredDelimiter, unquoted } from "../../io/cells.ts";
import type { LineSplitter } from "../../io/lines.ts";
import { defineFormat, withTraits } from "../define.ts";
import type { EntrySink, Format } from "../interpreter.ts";
import { TEXT_DEFAULTS, type TextSettings } from "../text_options.ts";
import { QUOTE, RowRules, RowScanner } from "../shared/table/row_scanner.ts";
import { firstLine } from "../shared/first_line.ts";
import { DELIMITER_OPTION, SKIPPING, USUAL_DELIMITERS } from "./guess.ts";

interface Table {
  keyColumn: number;
  rules: RowRules;
  /** Whether adjacent rows with one key are one entry. */
  joinsRuns: boolean;
}

class TableScanner extends RowScanner {
  readonly #table: Table;
  #mayHaveQuotes = false;
  #runKey?: ByteList;
  #sawEmptyKey = false;
  #sawOpenQuote = false;
  /** While rows have one cell from the first on, as titles do, the line of the first. */
  #titleLine = 0;

  constructor(entries: EntrySink, table: Table, fromStart: boolean) {
    super(entries, table.rules, fromStart);
    this.#table = table;
  }

  override scan(lines: LineSplitter): void {
    this.#mayHaveQuotes = lines.holdsAhead(QUOTE);
    super.scan(lines);
  }

  protected row(lines: LineSplitter): void {
    const hasQuote = this.#mayHaveQuotes && lines.indexOf(QUOTE, lines.start) < lines.end;
    // Spreadsheets quote what holds the delimiter. In tab-separated data a quote is just text.
    const quoted = hasQuote && this.rules.delimiter !== TAB;
    if (hasQuote && !quoted && !this.#sawOpenQuote) this.#warnOfOpenQuote(lines);
    let start = lines.start, end = this.#fieldEnd(lines, start, quoted);
    if (this.beforeRows || this.#titleLine > 0) this.#warnOfTitle(lines, end);
    for (let column = 1; column < this.#table.keyColumn; column++) {
      if (end === lines.end) this.#failShortRow(lines, column);
      start = end + 1;
      end = this.#fieldEnd(lines, start, quoted);
    }
    // A later field that runs over the line end would make rows out of its text.
    for (let at = end; quoted && at < lines.end;) at = this.#fieldEnd(lines, at + 1, true);
    this.#reportKey(lines.bytes, start, end);
  }

  /** With the key in the first column, a title passes for a row. */
  #warnOfTitle(lines: LineSplitter, firstEnd: number): void {
    if (this.isEmptyFrom(lines, firstEnd)) this.#titleLine ||= lines.number;
    else if (this.#titleLine > 0) {
      const cause = `this row has several cells, but line ${this.#titleLine} has one, ` +
        `and is taken for a row too. ${SKIPPING}`;
      this.entries.warn("title-row", cause);
      this.#titleLine = 0;
    }
  }

  #warnOfOpenQuote(lines: LineSplitter): void {
    const { bytes, start, end } = lines;
    // A cell that is broken at a line end is the last one of its line.
    let cell = end;
    while (cell > start && bytes[cell - 1] !== TAB) cell--;
    if (cell === end || bytes[cell] !== QUOTE) return;
    let quotes = 0;
    for (let at = cell; at < end; at++) quotes += Number(bytes[at] === QUOTE);
    if (quotes % 2 === 0) return;
    this.#sawOpenQuote = true;
    const cause = "the last field has no closing quote. If it is a cell with a line break, " +
      "the rest of it is taken for a row; a row must be one line";
    this.entries.warn("open-quote", cause);
  }

  #fieldEnd(lines: LineSplitter, start: number, quoted: boolean): number {
    const { delimiter } = this.rules;
    let at = quoted && delimiter !== SPACE ? lines.wordStart(start) : start;
    if (!quoted || at === lines.end || lines.bytes[at] !== QUOTE) {
      return lines.indexOf(delimiter, start);
    }
    do {
      at = lines.indexOf(QUOTE, at + 1) + 1;
      if (at > lines.end) {
        this.entries.end();
        this.entries.fail("a quoted field has no closing quote; a row must be one line");
      }
    } while (at < lines.end && lines.bytes[at] === QUOTE);
    return lines.indexOf(delimiter, at);
  }

  #reportKey(bytes: Uint8Array, start: number, end: number): void {
    while (start < end && bytes[start] === SPACE) start++;
    while (end > start && bytes[end - 1] === SPACE) end--;
    if (end - start >= 2 && bytes[start] === QUOTE && bytes[end - 1] === QUOTE) {
      bytes = encodeText(unquoted(decodeText(bytes, start, end)));
      start = 0;
      end = bytes.length;
    }
    const entries = this.entries;
    if (this.#table.joinsRuns) {
      const run = this.#runKey ??= new ByteList();
      if (entries.isOpen && compareBytes(run.bytes, 0, run.bounds[1], bytes, start, end) === 0) {
        return entries.include();
      }
      run.count = 0;
      run.push(bytes, start, end);
    }
    entries.begin();
    if (start === end && !this.#sawEmptyKey) entries.warn("empty-key", "the key field is empty");
    this.#sawEmptyKey ||= start === end;
    entries.key(bytes, start, end);
  }

  #failShortRow(lines: LineSplitter, columns: number): never {
    const row = lines.text(), { keyColumn } = this.#table, { delimiter } = this.rules;
    const likely = USUAL_DELIMITERS.find((other) =>
      other.charCodeAt(0) !== delimiter && row.split(other).length >= keyColumn
    );
    this.entries.end();
    this.entries.fail(
      `the key is in column ${keyColumn}, but the row has ${columns}. ` +
        (likely ? `If its delimiter is ${quote(likely)}, set ${DELIMITER_OPTION}. ` : "") +
        SKIPPING,
    );
  }
}

/** With the wrong delimiter, column 1 is still there, and holds far more than the key. */
function objectTo(head: string, settings: TextSettings): string | undefined {
  const { tableDelimiter, headerPrefix, commentPrefix } = settings;
  const lines = head.split("\n"), declared = declaredDelimiter(lines[0]);
  if (declared === tableDelimiter) return;
  if (declared !== undefined) {
    return `its first line says that its columns are separated by ${quote(declared)}. ` +
      `Set ${DELIMITER_OPTION}`;
  }
  const rows = lines
    .filter((row) =>
      row.trim() && ![headerPrefix, commentPrefix].some((p) => p && row.startsWith(p))
    )
    .slice(0, 50)
    .map((row) => row.replace(/"[^"]*"/g, ""));
  const count = (row: string, delimiter: string) => row.split(delimiter).length - 1;
  // Tabs are never there by chance, whereas a comma may be a decimal sign.
  if (rows.length === 0 || (tableDelimiter === "\t" && rows.some((row) => row.includes("\t")))) {
    return;
  }
  const hasOwn = rows.some((row) => row.includes(tableDelimiter));
  // Most rows, not all, since a title may come first.
  const fitsMostRows = (other: string) => {
    const split = rows.filter((row) => row.split(tableDelimiter, 1)[0].includes(other));
    const byWidth = Map.groupBy(split, (row) => count(row, other));
    return byWidth.values().some(({ length }) => length > rows.length / 2);
  };
  const likely = (hasOwn ? ["\t", ";"] : ["\t", ";", ","]).find((other) =>
    other !== tableDelimiter && fitsMostRows(other)
  );
  if (likely === undefined) return;
  return `its columns seem to be separated by ${quote(likely)}, not ${quote(tableDelimiter)}. ` +
    `Set ${DELIMITER_OPTION}, or put the first column in double quotes`;
}

/** A scanner that begins within the file would take header lines for rows. */
function mayBeRow(bytes: Uint8Array, { skipped, quotedHeader }: RowRules): boolean {
  const line = { bytes, start: 0, end: bytes.length };
  return bytes.length > 0 && !skipped.has(line, true) && !quotedHeader.has(line, true);
}

function tableFormat(name: "table" | "mrtab", settings: TextSettings): Format {
  const table: Table = {
    keyColumn: settings.keyColumn,
    rules: new RowRules(settings),
    joinsRuns: name === "mrtab",
  };
  return withTraits(
    defineFormat({
      name,
      findEntryStart: (bytes) => firstLine(bytes, (text) => mayBeRow(text, table.rules)),
      createScanner: (entries, { fromStart }) => new TableScanner(entries, table, fromStart),
    }),
    {
      withSettings: (settings) => tableFormat(name, settings),
      selfContained: !table.joinsRuns,
      objectTo: (head) => objectTo(head, settings),
    },
  );
}

export const table: Format = tableFormat("table", TEXT_DEFAULTS);
export const mrtab: Format = tableFormat("mrtab", TEXT_DEFAULTS);
