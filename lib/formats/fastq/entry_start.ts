import { compareBytes, SPACE } from "../../core/bytes.ts";
import { firstLine, rawLines } from "../shared/first_line.ts";

const AT = 64, PLUS = 43;
/** Wrapped qualities can happen to look like one record, or two. */
const RECORDS_TO_CONFIRM = 4;

/** Qualities may begin with "@" too, so a header is known by the whole records that follow it. */
export function findReadStart(bytes: Uint8Array): number {
  return firstLine(bytes, (text, { start }) => text[0] === AT && beginsRecords(bytes, start));
}

function beginsRecords(bytes: Uint8Array, start: number): boolean {
  let header: Uint8Array | undefined, bases = 0, scores: number | undefined, whole = 0;
  for (const line of rawLines(bytes, start)) {
    const text = trimmed(line.text);
    if (!header) {
      if (text.length === 0) continue;
      if (text[0] !== AT) return false;
      header = text;
      bases = 0;
      scores = undefined;
    } else if (scores !== undefined) scores += text.length;
    else if (text[0] === PLUS && repeats(text, header)) scores = 0;
    else if (text[0] === AT || text[0] === PLUS) return false;
    else bases += text.length;

    if (scores === undefined || scores < bases) continue;
    if (scores > bases) return false;
    if (++whole === RECORDS_TO_CONFIRM) return true;
    header = undefined;
  }
  return whole > 0;
}

/** Whether a "+" line is bare, or has the header's first words. */
function repeats(plus: Uint8Array, header: Uint8Array): boolean {
  const { length } = plus;
  if (length === 1) return true;
  if (length > header.length || header[length] > SPACE) return false;
  return compareBytes(plus, 1, length, header, 1, length) === 0;
}

function trimmed(text: Uint8Array): Uint8Array {
  return text.subarray(0, text.findLastIndex((byte) => byte > SPACE) + 1);
}
