import { TAB } from "../../core/bytes.ts";
import { FormatError } from "../../core/errors.ts";
import type { LineSplitter } from "../../io/lines.ts";
import { defineFormat, withTraits } from "../define.ts";
import type { EntryScanner, Format, RunSink } from "../interpreter.ts";
import { firstLineLike } from "../shared/first_line.ts";
import { parseSamRecord, type SamRecord, tooFewFields } from "./record.ts";

export const LATE_HEADER_LINE = 'a line that begins with "@" comes after the first alignment';
const AT = 64;
const ALIGNMENT_SHAPE = { lines: 1, skip: 0, tabs: 10 };
/** A header line, or an alignment as far as SEQ, which may be longer than the head. */
const FIRST_LINE =
  /^(@(HD|SQ|RG|PG|CO)\t|[^\t\n]+(\t\S+){4}\t(\*|(\d+[A-Z=])+)\t\S+\t\S+\t[-+]?\d+\t[*A-Za-z=.])/;

class SamScanner implements EntryScanner<LineSplitter> {
  readonly #entries: RunSink;
  #inHeader: boolean;

  constructor(entries: RunSink, fromStart: boolean) {
    this.#entries = entries;
    this.#inHeader = fromStart;
  }

  scan(lines: LineSplitter): void {
    const entries = this.#entries;
    while (lines.next()) {
      if (lines.isBlank()) continue;
      if (lines.bytes[lines.start] === AT) {
        if (this.#inHeader) continue;
        entries.fail(LATE_HEADER_LINE);
      }
      this.#inHeader = false;
      const fields = lines.countWithin(TAB, TAB) + 1;
      if (fields < 11) entries.fail(tooFewFields(fields));
      const nameEnd = lines.indexOf(TAB, lines.start);
      if (nameEnd === lines.start) entries.fail("QNAME is empty");
      entries.begin();
      entries.key(lines.bytes, lines.start, nameEnd);
      if (!lines.hasLineEnd) this.#checkNotCut(lines.text());
      entries.end();
      entries.takeKeyed?.(lines, lines.linesAhead, ALIGNMENT_SHAPE);
    }
  }

  #checkNotCut(lastLine: string): void {
    try {
      parseSamRecord(lastLine);
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      this.#entries.fail(`${error.message}; the file may be truncated`);
    }
  }
}

export const sam: Format<SamRecord> = withTraits(
  defineFormat({
    name: "sam",
    title: "SAM",
    extensions: ["sam"],
    detect: (head) => FIRST_LINE.test(head.trimStart()),
    findEntryStart: firstLineLike(/^[^@\s]/),
    createScanner: (entries, { fromStart }) => new SamScanner(entries, fromStart),
    parse: (text) => parseSamRecord(text),
    toSequence(text) {
      const record = parseSamRecord(text);
      const sequence = record.sequence === "*" ? "" : record.sequence;
      return { name: record.queryName, accessions: [], description: "", ...record, sequence };
    },
  }),
  {
    selfContained: true,
    holdsAlignments: true,
    toRead(text) {
      const { queryName, sequence, quality } = parseSamRecord(text);
      return {
        header: queryName,
        sequence: sequence === "*" ? "" : sequence,
        quality: quality === "*" ? "" : quality,
      };
    },
  },
);
