import { compareBytes, encodeText } from "../core/bytes.ts";
import { POSITIVE_INTEGER, type Rule } from "../core/options.ts";
import type { Lines } from "../io/lines.ts";

/** How to read the formats `table`, `mrtab` and `flat`. Other formats refuse these options. */
export interface TextFormatOptions {
  /** The column of the key in a table, the first being 1. Default: 1. */
  keyColumn?: number;
  /** In `flat`, the text before the key. Default: none, and the key is the entry's first word. */
  keyToken?: string;
  /** Lines before the first entry that begin with this are skipped. Default: none. */
  headerPrefix?: string;
  /** Lines that begin with this are skipped wherever they are. Default: none. */
  commentPrefix?: string;
  /** Accepted for MATLAB's sake. Blank and comment lines are skipped whatever it says. */
  contiguousEntries?: boolean;
  /** The ASCII character between a table's columns. Default: a tab. */
  tableDelimiter?: string;
  /** The line that ends a `flat` entry. Default: `//`. */
  entryDelimiter?: string;
  /**
   * In `flat`, whether blank lines after a delimiter begin the next entry. Default: only when the
   * delimiter is SDF's `$$$$`, where the first line is a name that may be empty.
   */
  leadingBlankLines?: boolean;
}

/** The options that decide what the entries are. */
export type TextSettings =
  & Required<Omit<TextFormatOptions, "contiguousEntries" | "leadingBlankLines">>
  & Pick<TextFormatOptions, "leadingBlankLines">
  & {
    /**
     * The key is on the line after SDF's `> <NAME> (1)`. An index that does not record this has the
     * `(1)` for its key.
     */
    hasDataHeaders?: true;
  };

export function isSdf({ entryDelimiter }: TextSettings): boolean {
  return entryDelimiter.trimEnd() === "$$$$";
}

export const TEXT_DEFAULTS: TextSettings = {
  keyColumn: 1,
  keyToken: "",
  headerPrefix: "",
  commentPrefix: "",
  tableDelimiter: "\t",
  entryDelimiter: "//",
};

const text = (expected: string, pattern: RegExp): Rule => [
  expected,
  (value) => typeof value === "string" && pattern.test(value),
];
const ONE_LINE = text("one line of text", /^[^\r\n]*$/);

export const TEXT_RULES: Record<keyof TextFormatOptions, Rule> = {
  keyColumn: POSITIVE_INTEGER,
  keyToken: ONE_LINE,
  headerPrefix: ONE_LINE,
  commentPrefix: ONE_LINE,
  contiguousEntries: "boolean",
  tableDelimiter: text("one ASCII character", /^[^\0\r\n\x80-\uffff]$/),
  entryDelimiter: ONE_LINE,
  leadingBlankLines: "boolean",
};

type Line = Pick<Lines, "bytes" | "start" | "end">;

/** Tells the header and comment lines of a table or flat file. */
export class SkippedLines {
  readonly #header: Uint8Array;
  readonly #comment: Uint8Array;

  constructor(settings: Pick<TextSettings, "headerPrefix" | "commentPrefix">) {
    this.#header = encodeText(settings.headerPrefix);
    this.#comment = encodeText(settings.commentPrefix);
  }

  has(lines: Line, beforeEntries: boolean): boolean {
    return beginsWith(lines, this.#comment) || (beforeEntries && beginsWith(lines, this.#header));
  }
}

function beginsWith({ bytes, start, end }: Line, prefix: Uint8Array): boolean {
  if (prefix.length === 0 || prefix.length > end - start) return false;
  return compareBytes(bytes, start, start + prefix.length, prefix, 0, prefix.length) === 0;
}
