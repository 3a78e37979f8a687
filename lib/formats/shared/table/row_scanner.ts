import { SPACE, TAB } from "../../../core/bytes.ts";
import { declaredDelimiter } from "../../../io/cells.ts";
import type { LineSplitter } from "../../../io/lines.ts";
import type { EntryScanner, EntrySink } from "../../interpreter.ts";
import { SkippedLines, type TextSettings } from "../../text_options.ts";

export const QUOTE = 34;

/** What tells a table's rows from its other lines. */
export class RowRules {
  readonly delimiter: number;
  readonly skipped: SkippedLines;
  /** Spreadsheets may put a title or the column names in quotes. */
  readonly quotedHeader: SkippedLines;

  constructor(settings: Pick<TextSettings, "tableDelimiter" | "headerPrefix" | "commentPrefix">) {
    this.delimiter = settings.tableDelimiter.charCodeAt(0);
    this.skipped = new SkippedLines(settings);
    this.quotedHeader = new SkippedLines({
      headerPrefix: settings.headerPrefix && `"${settings.headerPrefix}`,
      commentPrefix: "",
    });
  }
}

/** Passes over the blank, header and comment lines of a table, and hands each row to `row`. */
export abstract class RowScanner implements EntryScanner<LineSplitter> {
  protected readonly entries: EntrySink;
  protected readonly rules: RowRules;
  /** True from the start of the file until its first row has been handled. */
  protected beforeRows: boolean;

  constructor(entries: EntrySink, rules: RowRules, fromStart: boolean) {
    this.entries = entries;
    this.rules = rules;
    this.beforeRows = fromStart;
  }

  scan(lines: LineSplitter): void {
    while (lines.next()) {
      if (this.isRow(lines)) {
        this.row(lines);
        this.beforeRows = false;
      } else this.entries.omit();
    }
  }

  protected abstract row(lines: LineSplitter): void;

  protected isRow(lines: LineSplitter): boolean {
    if (this.isEmptyFrom(lines, lines.start)) return false;
    if (this.rules.skipped.has(lines, this.beforeRows)) return false;
    return !(this.beforeRows && this.#isSpreadsheetHeader(lines));
  }

  /** Whether the rest of the line has only empty cells. */
  protected isEmptyFrom({ bytes, end }: LineSplitter, start: number): boolean {
    for (let at = start; at < end; at++) {
      const byte = bytes[at];
      if (byte === QUOTE && at + 1 < end && bytes[at + 1] === QUOTE) at++;
      else if (byte !== this.rules.delimiter && byte !== SPACE && byte !== TAB) return false;
    }
    return true;
  }

  #isSpreadsheetHeader(lines: LineSplitter): boolean {
    return this.rules.quotedHeader.has(lines, true) ||
      (lines.number === 1 && declaredDelimiter(lines.text()) !== undefined);
  }
}
