import { LF, TAB } from "../../core/bytes.ts";
import type { Lines } from "../../io/lines.ts";
import { refuse } from "../parse_entry.ts";
import { addHeaderLine, type SamHeader } from "../sam/header.ts";
import { ByteWriter } from "./byte_writer.ts";
import {
  AlignmentHeader,
  joinLines,
  MAX_HEADER_SIZE,
  type ReferenceLength,
  referenceLine,
} from "./header.ts";
import { ReferenceTable } from "./references.ts";

const COLON = 58, L = 76, N = 78, ZERO = 48;
const LINE_END = Uint8Array.of(LF);

/** Gathers and checks the header lines of SAM text. */
export class TextHeaderReader {
  readonly #text = new ByteWriter();
  readonly #table = new ReferenceTable();

  /** Throws a `FormatError` without a place. */
  add(lines: Lines): void {
    if (this.#text.length > MAX_HEADER_SIZE) {
      refuse(`the header is over ${MAX_HEADER_SIZE >> 20} MiB`);
    }
    if (!this.#addUsualReference(lines)) {
      const parsed: SamHeader = { text: "" };
      addHeaderLine(parsed, lines.text());
      for (const { name, length } of parsed.sequenceDictionary ?? []) this.#table.add(name, length);
    }
    this.#text.copy(lines.bytes, lines.start, lines.end).copy(LINE_END, 0, 1);
  }

  /** `fallback` is declared if no line has declared a reference. */
  finish(fallback: readonly ReferenceLength[] = []): AlignmentHeader {
    if (this.#table.count === 0) {
      for (const { name, length } of fallback) this.#table.add(name, length);
      this.#text.bytes(joinLines(fallback.map(referenceLine)));
    }
    return new AlignmentHeader(this.#text.written, this.#table);
  }

  /** Takes an @SQ line that begins with SN and LN, as nearly all do, without making a string. */
  #addUsualReference(lines: Lines): boolean {
    if (!lines.startsWith("@SQ\tSN:")) return false;
    const { bytes, start, end } = lines, nameEnd = lines.indexOf(TAB, start + 7);
    const first = nameEnd + 4;
    if (bytes[first - 3] !== L || bytes[first - 2] !== N || bytes[first - 1] !== COLON) {
      return false;
    }
    let at = first, length = 0;
    for (; at < end && (bytes[at] - ZERO) >>> 0 <= 9; at++) length = 10 * length + bytes[at] - ZERO;
    if (at === first || (at < end && bytes[at] !== TAB)) return false;
    this.#table.addBytes(bytes, start + 7, nameEnd, length);
    return true;
  }
}
