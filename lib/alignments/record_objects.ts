// Plain objects for the records of a batch. The kernel has checked them and printed their text
// fields, so those need only be cut out.
import { decodeLines } from "../core/bytes.ts";
import type { Batch } from "../formats/bam/batch.ts";
import { type SamRecord, type SamTagValue, tagValue, typedFields } from "../formats/sam/record.ts";
import { AT, ROW } from "../kernels/bam.ts";

/** A slice keeps the whole string alive, so this is what one record can hold of its neighbours. */
const SHARED_TEXT = 16 << 10;
const LF = 10, TAB = 9, MINUS = 45, ZERO = 48, TEXT = 90, INTEGER = 105;

/** By their two ASCII codes. Using one string for each name keeps property look-ups fast. */
const TAG_NAMES: (string | undefined)[] = new Array(1 << 14);

/** Cuts the fields off brief lines, in turn. */
export class BriefLines {
  readonly #text: string;
  #at = 0;

  constructor(text: string) {
    this.#text = text;
  }

  get hasMore(): boolean {
    return this.#at < this.#text.length;
  }

  field(): string {
    const start = this.#at, end = this.#text.indexOf("\t", start);
    this.#at = end + 1;
    return this.#text.slice(start, end);
  }

  skipTags(): void {
    this.#at = this.#text.indexOf("\n", this.#at) + 1;
  }

  tags(): Record<string, SamTagValue> {
    const text = this.#text, tags: Record<string, SamTagValue> = {};
    let typed: string[] | undefined;
    while (text.charCodeAt(this.#at) !== LF) {
      const start = this.#at, type = text.charCodeAt(start + 3), name = tagName(text, start);
      if (type === INTEGER) tags[name] = this.#integer(start + 5);
      else if (type === TEXT) {
        this.#at += 5;
        tags[name] = this.field();
      } else {
        const field = this.field();
        tags[name] = tagValue(`tag ${name}`, field[3], field.slice(5));
        (typed ??= []).push(field);
      }
    }
    this.#at++;
    if (typed) typedFields.set(tags, typed);
    return tags;
  }

  #integer(start: number): number {
    const text = this.#text, isNegative = text.charCodeAt(start) === MINUS;
    let at = isNegative ? start + 1 : start, value = 0;
    for (let code; (code = text.charCodeAt(at)) !== TAB; at++) value = 10 * value + code - ZERO;
    this.#at = at + 1;
    return isNegative ? -value : value;
  }
}

function tagName(text: string, at: number): string {
  const first = text.charCodeAt(at), second = text.charCodeAt(at + 1);
  if ((first | second) > 127) return text.slice(at, at + 2);
  return TAG_NAMES[first << 7 | second] ??= String.fromCharCode(first, second);
}

/** Makes an object of each record, given its address and the lines at its QNAME. In small arrays, which die young. */
export function* recordsIn<Made extends Pick<SamRecord, "tags">>(
  batch: Batch,
  withTags: boolean,
  make: (lines: BriefLines, view: DataView, at: number) => Made,
): Generator<Made[]> {
  let row = 0;
  for (const piece of batch.briefText(SHARED_TEXT)) {
    const lines = new BriefLines(decodeLines(piece)), { rows, view } = batch, records: Made[] = [];
    for (; lines.hasMore; row += ROW) {
      const record = make(lines, view, rows[row + AT]);
      if (withTags) record.tags = lines.tags();
      else lines.skipTags();
      records.push(record);
    }
    yield records;
  }
}
