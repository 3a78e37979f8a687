import { compareBytes, encodeText, isLetter, SPACE, TAB } from "../../core/bytes.ts";
import { quote } from "../../core/errors.ts";
import type { LineSplitter } from "../../io/lines.ts";
import { defineFormat, withTraits } from "../define.ts";
import type { EntryScanner, EntrySink, Format } from "../interpreter.ts";
import { isSdf, SkippedLines, TEXT_DEFAULTS, type TextSettings } from "../text_options.ts";
import { rawLines } from "../shared/first_line.ts";

interface Flat {
  token: Uint8Array;
  delimiter: Uint8Array;
  skipped: SkippedLines;
  leadingBlankLines: boolean;
  hasDataHeaders: boolean;
}

const DATA_HEADER = 62;

function isWordByte(byte: number): boolean {
  return isLetter(byte) || (byte - 48) >>> 0 < 10 || byte === 95;
}

class FlatScanner implements EntryScanner<LineSplitter> {
  readonly #entries: EntrySink;
  readonly #flat: Flat;
  #beforeEntries: boolean;
  /** Whether the open entry has only blank lines so far. */
  #isBlank = false;
  #wants: "token" | "word" | "nothing" = "nothing";

  constructor(entries: EntrySink, flat: Flat, fromStart: boolean) {
    this.#entries = entries;
    this.#flat = flat;
    this.#beforeEntries = fromStart;
  }

  scan(lines: LineSplitter): void {
    const entries = this.#entries, { delimiter, skipped, leadingBlankLines } = this.#flat;
    while (lines.next()) {
      const { bytes, start } = lines;
      if (compareBytes(bytes, start, lines.trimmedEnd(), delimiter, 0, delimiter.length) === 0) {
        if (this.#isBlank) entries.discard();
        entries.include();
        entries.end();
      } else if (skipped.has(lines, this.#beforeEntries)) entries.omit();
      else if (!lines.isBlank()) {
        if (!entries.isOpen) this.#begin();
        this.#isBlank = false;
        this.#beforeEntries = false;
        entries.include();
        if (this.#wants !== "nothing") this.#lookForKey(lines);
      } else if (leadingBlankLines && !entries.isOpen) this.#begin();
    }
  }

  finish(): void {
    if (this.#isBlank) this.#entries.discard();
  }

  #begin(): void {
    this.#entries.begin();
    this.#isBlank = true;
    this.#wants = this.#flat.token.length > 0 ? "token" : "word";
  }

  #lookForKey(lines: LineSplitter): void {
    const after = this.#wants === "token" ? this.#afterToken(lines) : lines.start;
    if (after < 0) return;
    const isHeader = this.#wants === "token" && this.#flat.hasDataHeaders &&
      lines.bytes[lines.start] === DATA_HEADER;
    const start = isHeader ? lines.end : lines.wordStart(after);
    this.#wants = start < lines.end ? "nothing" : "word";
    if (start < lines.end) this.#entries.key(lines.bytes, start, lines.wordEnd(start));
  }

  /** The position after the token, or -1. `ID` is not found inside `VALID` or `IDENT`. */
  #afterToken(lines: LineSplitter): number {
    const { token } = this.#flat, { bytes, start, end } = lines;
    const joins = (at: number) =>
      at > start && at < end && isWordByte(bytes[at - 1]) && isWordByte(bytes[at]);
    for (let at = start; (at = lines.indexOf(token[0], at)) + token.length <= end; at++) {
      const after = at + token.length;
      const same = compareBytes(bytes, at, after, token, 0, token.length) === 0;
      if (same && !joins(at) && !joins(after)) return after;
    }
    return -1;
  }
}

function afterDelimiter(bytes: Uint8Array, { delimiter }: Flat): number {
  for (const { text, next } of rawLines(bytes)) {
    const end = text.findLastIndex((byte) => byte !== SPACE && byte !== TAB) + 1;
    if (compareBytes(text, 0, end, delimiter, 0, delimiter.length) === 0) return next;
  }
  return -1;
}

function flatFormat(settings: TextSettings): Format {
  const flat: Flat = {
    token: encodeText(settings.keyToken),
    delimiter: encodeText(settings.entryDelimiter.trimEnd()),
    skipped: new SkippedLines(settings),
    leadingBlankLines: settings.leadingBlankLines ?? isSdf(settings),
    hasDataHeaders: settings.hasDataHeaders ?? false,
  };
  return withTraits(
    defineFormat({
      name: "flat",
      findEntryStart: (bytes) => afterDelimiter(bytes, flat),
      createScanner: (entries, { fromStart }) => new FlatScanner(entries, flat, fromStart),
    }),
    {
      withSettings: flatFormat,
      keyless: `no word follows the key token ${quote(settings.keyToken)} in this entry`,
    },
  );
}

export const flat: Format = flatFormat(TEXT_DEFAULTS);
