// SAM lines to BAM records, straight from the bytes. `parseSamRecord` words the complaints.
import { decodeText, SPACE, TAB } from "../../core/bytes.ts";
import { quote } from "../../core/errors.ts";
import { refuse } from "../parse_entry.ts";
import { OPERATION_LETTERS, SKIP, SOFT_CLIP, takesQuery, takesReference } from "../sam/cigar.ts";
import { ARRAY_RANGES, float, parseSamRecord, reference } from "../sam/record.ts";
import { MAX_RECORD_SIZE, UNMAPPED } from "../../kernels/bam.ts";
import type { Batch } from "./batch.ts";
import { BAI_BINNING, binOf } from "./bins.ts";
import { MAX_NAME_LENGTH, MAX_POSITION } from "./header.ts";

const STAR = 42, PLUS = 43, COMMA = 44, MINUS = 45, COLON = 58, EQUALS = 61;
const MAX_OPERATIONS = 0xffff, MAX_OPERATION_LENGTH = 2 ** 28 - 1;

/** Each character's place in `symbols`; `others` may give more characters one. 255 for the rest. */
function codeTable(symbols: string, others = "", code = 0): Uint8Array {
  const table = new Uint8Array(256).fill(255);
  for (const char of others) table[char.charCodeAt(0)] = code;
  [...symbols].forEach((char, i) => table[char.charCodeAt(0)] = i);
  return table;
}

const OPERATION_CODES = codeTable(OPERATION_LETTERS);
const BASE_CODES = codeTable("=ACMGRSVTWYHKDBN", ".EFIJLOPQUXZ", 15);
BASE_CODES.copyWithin(97, 65, 91);
const ARRAY_SIZES: Record<string, number> = { c: 1, C: 1, s: 2, S: 2, i: 4, I: 4, f: 4 };

/** Appends records to a batch, as samtools encodes them, and adds new references to its header. */
export class SamEncoder {
  readonly #batch: Batch;
  readonly #onUndeclared?: (name: string) => void;
  #line!: Uint8Array;
  #start = 0;
  #end = 0;
  /** The next byte to read, and to write. */
  #from = 0;
  #to = 0;
  #lastReference = -1;
  /** What the CIGAR takes up of the reference and of the read. */
  #span = 0;
  #readLength = 0;

  constructor(batch: Batch, onUndeclared?: (name: string) => void) {
    this.#batch = batch;
    this.#onUndeclared = onUndeclared;
  }

  /** Throws a `FormatError` without a place if the line is no alignment that BAM can hold. */
  add(line: Uint8Array, start: number, end: number): void {
    const batch = this.#batch, at = batch.reserve(2 * (end - start) + 64), { bytes, view } = batch;
    this.#line = line;
    this.#from = this.#start = start;
    this.#end = end;
    this.#to = at + 36;

    this.#copyText();
    const nameLength = this.#to - at - 36;
    if (nameLength < 2 || nameLength > 255) this.#fail("QNAME is empty or too long");
    this.#endField();
    let flag = this.#field(0, 0xffff), id = this.#reference();
    const position = this.#field(0, MAX_POSITION) - 1;
    bytes[at + 13] = this.#field(0, 255);
    const cigarAt = this.#to, operations = this.#cigar(), span = this.#span;
    if (position < 0) id = -1;
    if (id < 0 || operations === 0) flag |= UNMAPPED;
    const mate = this.#skipAlone(EQUALS) ? id : this.#reference();
    const matePosition = this.#field(0, MAX_POSITION) - 1;
    view.setInt32(at + 32, this.#field(-MAX_POSITION - 1, MAX_POSITION), true);

    const longCigar = operations > MAX_OPERATIONS ? bytes.slice(cigarAt, this.#to) : undefined;
    if (longCigar) this.#to = cigarAt + 8;
    const length = this.#bases();
    if (length > 0 && operations > 0 && length !== this.#readLength) this.#fail();
    this.#qualities(length);
    while (this.#hasAnotherField()) this.#tag();
    if (longCigar) this.#moveToTag(longCigar, cigarAt, length);
    if (this.#to - at > MAX_RECORD_SIZE) refuse(`the record is over ${MAX_RECORD_SIZE >> 20} MiB`);

    const stop = Math.min(MAX_POSITION, position + Math.max(span, 1));
    view.setInt32(at, this.#to - at - 4, true);
    view.setInt32(at + 4, id, true);
    view.setInt32(at + 8, position, true);
    bytes[at + 12] = nameLength;
    view.setUint16(
      at + 14,
      binOf(position, flag & UNMAPPED ? position + 1 : stop, BAI_BINNING),
      true,
    );
    view.setUint16(at + 16, longCigar ? 2 : operations, true);
    view.setUint16(at + 18, flag, true);
    view.setInt32(at + 20, length, true);
    view.setInt32(at + 24, matePosition < 0 ? -1 : mate, true);
    view.setInt32(at + 28, matePosition, true);
    batch.commit(this.#to);
    this.#reach(id, stop);
    this.#reach(mate, matePosition + 1);
  }

  #fail(cause = "the line has a control character, or is no alignment"): never {
    parseSamRecord(decodeText(this.#line, this.#start, this.#end));
    refuse(cause);
  }

  /** An undeclared reference is as long as the records show it to be. */
  #reach(id: number, stop: number): void {
    const { declared, references } = this.#batch.header;
    if (id >= declared && references[id].length < stop) references[id].length = stop;
  }

  #endField(): void {
    if (this.#from >= this.#end || this.#line[this.#from++] !== TAB) this.#fail();
  }

  /** Passes a field that is this one character, if it is. */
  #skipAlone(char: number): boolean {
    const isAlone = this.#line[this.#from] === char && this.#line[this.#from + 1] === TAB;
    if (isAlone) this.#from += 2;
    return isAlone;
  }

  #fieldEnd(): number {
    let at = this.#from;
    while (at < this.#end && this.#line[at] !== TAB) at++;
    return at;
  }

  #copyText(): void {
    const line = this.#line, end = this.#end, { bytes } = this.#batch;
    let from = this.#from, to = this.#to;
    for (let byte; from < end && (byte = line[from]) !== TAB && byte !== 0; from++) {
      bytes[to++] = byte;
    }
    bytes[to] = 0;
    this.#from = from;
    this.#to = to + 1;
  }

  #integer(least: number, most: number): number {
    const line = this.#line, end = this.#end, sign = line[this.#from];
    const first = sign === MINUS || sign === PLUS ? this.#from + 1 : this.#from;
    let at = first, value = 0;
    for (let digit; at < end && (digit = line[at] - 48) >= 0 && digit <= 9; at++) {
      value = 10 * value + digit;
    }
    if (sign === MINUS) value = 0 - value;
    if (at === first || value < least || value > most) {
      this.#fail(`${value} is beyond ${MAX_POSITION}, the limit of positions and lengths`);
    }
    this.#from = at;
    return value;
  }

  #field(least: number, most: number): number {
    const value = this.#integer(least, most);
    this.#endField();
    return value;
  }

  #reference(): number {
    if (this.#skipAlone(STAR)) return -1;
    const { header } = this.#batch, line = this.#line, start = this.#from;
    const end = this.#from = this.#fieldEnd();
    this.#endField();
    if (this.#lastReference >= 0) {
      const last = header.encodedName(this.#lastReference);
      let same = 0;
      while (same < last.length && last[same] === line[start + same]) same++;
      if (same === last.length && same === end - start) return this.#lastReference;
    }
    const name = reference("The reference", decodeText(line, start, end));
    if (end - start >= MAX_NAME_LENGTH || name.includes("\0")) {
      this.#fail(`the reference ${quote(name)} is over 64 KiB long, or holds a NUL`);
    }
    if (!header.has(name)) this.#onUndeclared?.(name);
    return this.#lastReference = header.idOf(name) ?? header.add(name, 1);
  }

  #cigar(): number {
    this.#span = this.#readLength = 0;
    if (this.#skipAlone(STAR)) return 0;
    const line = this.#line, { view } = this.#batch, first = this.#to;
    do {
      if (line[this.#from] < 48) this.#fail();
      const length = this.#integer(0, Infinity), code = OPERATION_CODES[line[this.#from++]];
      if (!(code < 255) || length > MAX_OPERATION_LENGTH) {
        this.#fail(`CIGAR has an operation of more than ${MAX_OPERATION_LENGTH} bases`);
      }
      view.setInt32(this.#to, length << 4 | code, true);
      this.#to += 4;
      if (takesReference(code)) this.#span += length;
      if (takesQuery(code)) this.#readLength += length;
    } while (this.#from < this.#end && line[this.#from] !== TAB);
    this.#endField();
    return (this.#to - first) / 4;
  }

  #bases(): number {
    if (this.#skipAlone(STAR)) return 0;
    const line = this.#line, end = this.#end, { bytes } = this.#batch, start = this.#from;
    let from = start, to = this.#to;
    for (; from + 1 < end; from += 2) {
      const high = BASE_CODES[line[from]], low = BASE_CODES[line[from + 1]];
      if ((high | low) === 255) break;
      bytes[to++] = high << 4 | low;
    }
    if (from < end && BASE_CODES[line[from]] < 255) bytes[to++] = BASE_CODES[line[from++]] << 4;
    if (from === start) this.#fail();
    this.#from = from;
    this.#to = to;
    this.#endField();
    return from - start;
  }

  #qualities(length: number): void {
    const line = this.#line, from = this.#from, to = this.#to, { bytes } = this.#batch;
    this.#to += length;
    if (
      from < this.#end && line[from] === STAR && (from + 1 === this.#end || line[from + 1] <= SPACE)
    ) {
      bytes.fill(255, to, to + length);
      this.#from++;
      return;
    }
    if (length === 0 || from + length > this.#end) this.#fail();
    let outside = 0;
    for (let i = 0; i < length; i++) {
      const score = line[from + i] - 33;
      outside |= score | 93 - score;
      bytes[to + i] = score;
    }
    if (outside < 0) this.#fail();
    this.#from += length;
  }

  /** Spaces may follow a field, and one tab the last. */
  #hasAnotherField(): boolean {
    const line = this.#line, end = this.#end;
    while (this.#from < end && line[this.#from] === SPACE) this.#from++;
    if (this.#from === end) return false;
    this.#endField();
    let at = this.#from;
    while (at < end && line[at] === SPACE) at++;
    return at < end;
  }

  #tag(): void {
    const line = this.#line, from = this.#from, to = this.#to, { bytes } = this.#batch;
    const isNamed = line[from] > 10 && line[from + 1] > 10;
    if (from + 5 > this.#end || !isNamed || line[from + 2] !== COLON || line[from + 4] !== COLON) {
      this.#fail();
    }
    bytes[to] = line[from];
    bytes[to + 1] = line[from + 1];
    const type = String.fromCharCode(bytes[to + 2] = line[from + 3]);
    this.#from += 5;
    this.#to += 3;
    if (type === "i") {
      const value = this.#integer(-(2 ** 31), 2 ** 32 - 1);
      const signed = value < 0, size = signed ? -2 * value - 1 : value;
      const rank = size < 2 ** 8 ? 0 : size < 2 ** 16 ? 1 : 2;
      bytes[to + 2] = (signed ? "csi" : "CSI").charCodeAt(rank);
      this.#write(value, 1 << rank);
    } else if (type === "Z") this.#copyText();
    else if (type === "f") this.#float();
    else if (type === "B") this.#array();
    else {
      const text = decodeText(line, this.#from, this.#from = this.#fieldEnd()).trimEnd();
      if (!(type === "A" ? /^[!-~]$/ : /^([\dA-F]{2})*$/i).test(text)) this.#fail();
      if (type !== "A" && type !== "H") this.#fail();
      for (let i = 0; i < text.length; i++) this.#write(text.charCodeAt(i), 1);
      if (type === "H") this.#write(0, 1);
    }
  }

  #write(value: number, size: number): void {
    this.#batch.view.setInt32(this.#to, value, true);
    this.#to += size;
  }

  #float(): void {
    const line = this.#line, start = this.#from;
    while (this.#from < this.#end && line[this.#from] > SPACE && line[this.#from] !== COMMA) {
      this.#from++;
    }
    const value = float("A tag of type f", decodeText(line, start, this.#from));
    this.#batch.view.setFloat32(this.#to, value, true);
    this.#to += 4;
  }

  #array(): void {
    const line = this.#line, type = String.fromCharCode(line[this.#from]), size = ARRAY_SIZES[type];
    if (this.#from === this.#end || !size) this.#fail();
    this.#write(line[this.#from++], 5);
    const first = this.#to, [least, most] = ARRAY_RANGES[type] ?? [];
    while (this.#from < this.#end && line[this.#from] === COMMA) {
      this.#from++;
      if (type === "f") this.#float();
      else this.#write(this.#integer(least, most), size);
    }
    this.#batch.view.setInt32(first - 4, (this.#to - first) / size, true);
  }

  /** The field gets a stand-in of the same lengths, and the tag `CG:B:I` the real operations. */
  #moveToTag(cigar: Uint8Array, cigarAt: number, length: number): void {
    const { bytes, view } = this.#batch;
    if (this.#span > MAX_OPERATION_LENGTH) refuse("CIGAR is too long for BAM");
    view.setInt32(cigarAt, length << 4 | SOFT_CLIP, true);
    view.setInt32(cigarAt + 4, this.#span << 4 | SKIP, true);
    for (const char of "CGBI") this.#write(char.charCodeAt(0), 1);
    this.#write(cigar.length / 4, 4);
    bytes.set(cigar, this.#to);
    this.#to += cigar.length;
  }
}
