import { decodeText } from "../../../core/bytes.ts";
import { describeByte, lineAt, refuse } from "../../parse_entry.ts";

const SPACE = 32, HYPHEN = 45;

/** A cursor over the lines of one entry's text, which makes strings only on request. */
export class EntryLines {
  readonly text: string;
  start = 0;
  /** Position of the line end, or of the text's end. */
  end = -1;
  #sawResidues = false;

  constructor(text: string) {
    this.text = text;
  }

  next(): boolean {
    if (this.end + 1 >= this.text.length) return false;
    this.start = this.end + 1;
    this.end = this.text.indexOf("\n", this.start);
    if (this.end < 0) this.end = this.text.length;
    return true;
  }

  /** Moves to the line that opens the entry. */
  seek(word: string): void {
    while (this.next()) if (this.text.startsWith(word, this.start)) return;
    refuse(`no line begins with ${word}`);
  }

  /** The first two characters, as {@link codeOf} gives them. */
  get code(): number {
    return this.text.charCodeAt(this.start) << 16 | this.text.charCodeAt(this.start + 1);
  }

  /** Moves on only if the next line begins with the same two characters. */
  nextOfCode(): boolean {
    const { text, start, end } = this;
    return end + 2 < text.length && text.charCodeAt(end + 1) === text.charCodeAt(start) &&
      text.charCodeAt(end + 2) === text.charCodeAt(start + 1) && this.next();
  }

  /** The position of the first character from a column on that is not blank, or `end`. */
  firstFrom(column: number): number {
    let at = this.start + column;
    while (at < this.end && this.text.charCodeAt(at) <= SPACE) at++;
    return at < this.end ? at : this.end;
  }

  /** The line from a position on, less the blanks at its end. */
  from(at: number): string {
    let end = this.end;
    while (end > at && this.text.charCodeAt(end - 1) <= SPACE) end--;
    return end > at ? this.text.slice(at, end) : "";
  }

  /** The line from a column on, trimmed. */
  value(column: number): string {
    return this.from(this.firstFrom(column));
  }

  /** The values of this line and the following ones of its code, as running text. */
  joined(hyphenates = false): string {
    let last = this.value(2), text = last;
    while (this.nextOfCode()) {
      const glue = text === "" || (hyphenates && endsInHyphen(last)) ? "" : " ";
      last = this.value(2);
      if (last !== "") text += glue + last;
    }
    return text;
  }

  fail(cause: string, at: number = this.start): never {
    refuse(cause, lineAt(this.text, at));
  }

  /**
   * The residues from the next line up to the entry's end mark. If they are not as many as
   * declared, a line that `stop` matches ends them, and the cursor is left before it.
   */
  residues(declared: number | undefined, stop: RegExp, wanted = true): string {
    if (this.#sawResidues) this.fail("a second sequence begins; is the end of an entry missing?");
    this.#sawResidues = true;
    const { text } = this, from = this.end, mark = text.lastIndexOf("\n//");
    let to = mark >= from ? mark : text.length;
    let residues = wanted ? bareResidues(text, from, to) : "";
    if (residues?.length !== declared) {
      const other = text.slice(from, to).search(stop);
      if (other >= 0) to = from + other;
      if (other >= 0 && wanted) residues = bareResidues(text, from, to);
    }
    this.end = to;
    if (residues !== undefined) return residues;
    const wrong = from + text.slice(from, to).search(NOT_RESIDUE);
    this.fail(`${describeByte(text.charCodeAt(wrong))} in the sequence`, wrong);
  }
}

export function codeOf(letters: string): number {
  return letters.charCodeAt(0) << 16 | letters.charCodeAt(1);
}

/** UniProt breaks lines after a hyphen within a word. */
export function endsInHyphen(line: string): boolean {
  const { length } = line;
  return length > 1 && line.charCodeAt(length - 1) === HYPHEN &&
    line.charCodeAt(length - 2) !== SPACE;
}

export const NOT_RESIDUE = /[^ \t\n\dA-Za-z*.=?~-]/;
const KEPT = 1, WRONG = 2;
const KINDS = new Uint8Array(256).map((_, byte) => {
  const char = String.fromCharCode(byte);
  return NOT_RESIDUE.test(char) ? WRONG : /[\s\d]/.test(char) ? 0 : KEPT;
});
const PIECE = 1 << 16;
const buffer = new Uint8Array(3 * PIECE), encoder = new TextEncoder();

/** Drops blanks and numbering, several times faster than a regex. Undefined at any other non-residue. */
export function bareResidues(text: string, from: number, to: number): string | undefined {
  let residues = "", seen = 0;
  for (let at = from; at < to; at += PIECE) {
    const { written } = encoder.encodeInto(text.slice(at, Math.min(to, at + PIECE)), buffer);
    let count = 0;
    for (let i = 0; i < written; i++) {
      const byte = buffer[i], kind = KINDS[byte];
      buffer[count] = byte;
      count += kind & KEPT;
      seen |= kind;
    }
    residues += decodeText(buffer, 0, count);
  }
  return seen & WRONG ? undefined : residues;
}
