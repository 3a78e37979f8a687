export const TAB = 9;
export const LF = 10;
export const CR = 13;
export const SPACE = 32;

const encoder = new TextEncoder();
const strictDecoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
/** Several times faster than the strict one. */
const lenientDecoder = new TextDecoder("utf-8", { ignoreBOM: true });

export function isLetter(byte: number): boolean {
  return ((byte | 32) - 97) >>> 0 < 26;
}

export function encodeText(text: string): Uint8Array {
  return encoder.encode(text);
}

/** Decodes UTF-8, or Latin-1 (as Windows extends it) when the bytes are not valid UTF-8. */
export function decodeText(bytes: Uint8Array, start = 0, end: number = bytes.length): string {
  const part = bytes.subarray(start, end), text = lenientDecoder.decode(part);
  if (!text.includes("\ufffd")) return text;
  try {
    return strictDecoder.decode(part);
  } catch {
    return new TextDecoder("windows-1252").decode(part);
  }
}

/** Like {@link decodeText}, but line by line where that matters: one line's encoding is not another's. */
export function decodeLines(bytes: Uint8Array): string {
  const whole = lenientDecoder.decode(bytes);
  if (!whole.includes("\ufffd")) return whole;
  let text = "";
  for (let start = 0; start < bytes.length;) {
    const end = bytes.indexOf(LF, start) + 1 || bytes.length;
    text += decodeText(bytes, start, end);
    start = end;
  }
  return text;
}

export function compareBytes(
  a: Uint8Array,
  aStart: number,
  aEnd: number,
  b: Uint8Array,
  bStart: number,
  bEnd: number,
): number {
  const shared = Math.min(aEnd - aStart, bEnd - bStart);
  for (let i = 0; i < shared; i++) {
    const difference = a[aStart + i] - b[bStart + i];
    if (difference !== 0) return difference;
  }
  return aEnd - aStart - (bEnd - bStart);
}

/** Copies a few bytes without making a view, and returns the position after them. */
export function copyBytes(
  from: Uint8Array,
  start: number,
  end: number,
  to: Uint8Array,
  at: number,
): number {
  for (let i = start; i < end; i++) to[at++] = from[i];
  return at;
}

export function concatBytes(parts: readonly Uint8Array[]): Uint8Array {
  if (parts.length === 1) return parts[0];
  const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}

export function decimalWidth(value: number): number {
  if (value < 1e4) return value < 100 ? (value < 10 ? 1 : 2) : value < 1e3 ? 3 : 4;
  if (value < 1e8) return value < 1e6 ? (value < 1e5 ? 5 : 6) : value < 1e7 ? 7 : 8;
  let width = 9;
  for (let limit = 1e9; value >= limit; limit *= 10) width++;
  return width;
}

/** Writes a whole number, zero-padded to `width`, and returns the position after it. */
export function writeDecimal(
  to: Uint8Array,
  at: number,
  value: number,
  width: number = decimalWidth(value),
): number {
  if (value < 1e9) writeDigits(to, at, value, width);
  else {
    const high = Math.floor(value / 1e9);
    writeDigits(to, at, high, width - 9);
    writeDigits(to, at + width - 9, value - high * 1e9, 9);
  }
  return at + width;
}

/** Kept to 32-bit integers, whose division is several times faster. */
function writeDigits(to: Uint8Array, at: number, value: number, width: number): void {
  for (let i = at + width - 1, left = value | 0; i >= at; i--) {
    const rest = (left / 10) | 0;
    to[i] = 48 + left - Math.imul(rest, 10);
    left = rest;
  }
}

/** Short byte strings, packed end to end. Item `i` is `bounds[i]` up to `bounds[i + 1]`. */
export class ByteList {
  bytes: Uint8Array = new Uint8Array(256);
  readonly bounds: number[] = [0];
  count = 0;

  push(from: Uint8Array, start: number, end: number): void {
    const at = this.#reserve(end - start);
    this.bounds[++this.count] = copyBytes(from, start, end, this.bytes, at);
  }

  /** Adds text as UTF-8, whatever {@link decodeText} finds it to be in, so that a string finds it. */
  pushAsUtf8(from: Uint8Array, start: number, end: number): void {
    let at = this.#reserve(end - start), seen = 0;
    const bytes = this.bytes;
    for (let i = start; i < end; i++) seen |= bytes[at++] = from[i];
    if (seen < 128) this.bounds[++this.count] = at;
    else this.pushText(decodeText(from, start, end));
  }

  pushText(text: string): void {
    let at = this.#reserve(text.length * 3);
    let i = 0;
    for (; i < text.length && text.charCodeAt(i) < 128; i++) this.bytes[at++] = text.charCodeAt(i);
    if (i < text.length) at += encoder.encodeInto(text.slice(i), this.bytes.subarray(at)).written;
    this.bounds[++this.count] = at;
  }

  text(index: number): string {
    return decodeText(this.bytes, this.bounds[index], this.bounds[index + 1]);
  }

  equalsText(index: number, text: string): boolean {
    const start = this.bounds[index];
    if (this.bounds[index + 1] - start === text.length) {
      let i = 0;
      while (i < text.length && this.bytes[start + i] === text.charCodeAt(i)) i++;
      if (i === text.length) return true;
    }
    return this.text(index) === text;
  }

  #reserve(length: number): number {
    const used = this.bounds[this.count];
    if (used + length > this.bytes.length) {
      const larger = new Uint8Array(2 * (used + length));
      larger.set(this.bytes.subarray(0, used));
      this.bytes = larger;
    }
    return used;
  }
}
