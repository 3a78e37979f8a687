import { ByteList, CR, LF, TAB } from "../core/bytes.ts";
import { damagedIndex } from "../core/errors.ts";
import { type FaiRecord, LONGEST_GAP } from "./fai.ts";
import { NameTable } from "../core/name_table.ts";

/** Length, offset, width and stride; for FASTQ also the offset of the qualities. */
const FASTA_FIELDS = 4, FASTQ_FIELDS = 5;
const ZERO = 48, NINE = 57;
/** Regions tend to name the same few records, and a `Map` finds those soonest. */
const MOST_REMEMBERED = 1 << 12;

/** A loaded `.fai`. Of records with the same name it has the first. */
export class FaiTable {
  readonly isFastq: boolean;
  readonly #fields: number;
  readonly #names: NameTable;
  readonly #numbers: Float64Array;
  readonly #name = new ByteList();
  readonly #remembered = new Map<string, FaiRecord>();

  constructor(bytes: Uint8Array, path: string) {
    const firstLine = bytes.subarray(0, bytes.indexOf(LF) + 1 || bytes.length);
    this.isFastq = firstLine.filter((byte) => byte === TAB).length === FASTQ_FIELDS;
    this.#fields = this.isFastq ? FASTQ_FIELDS : FASTA_FIELDS;
    let lines = 1;
    for (let at = 0; at < bytes.length; at++) if (bytes[at] === LF) lines++;
    // No sound line is shorter, so a file of line ends gets no large table.
    lines = Math.min(lines, Math.ceil(bytes.length / "\t0\t0\t0\t0\n".length) + 1);
    this.#names = new NameTable(lines);
    this.#numbers = new Float64Array(this.#fields * lines);
    for (let at = 0, line = 1; at < bytes.length; line++) at = this.#read(bytes, at, path, line);
    if (this.size === 0) throw damagedIndex(path, "it is empty", "faidx");
  }

  get size(): number {
    return this.#names.size;
  }

  has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  get(name: string): FaiRecord | undefined {
    // Most region texts are longer than any name, which is cheaper to see than to hash them.
    if (name.length > this.#names.longest) return undefined;
    let record = this.#remembered.get(name);
    if (record) return record;
    const key = this.#name;
    key.count = 0;
    key.pushText(name);
    const number = this.#names.find(key.bytes, 0, key.bounds[1]);
    if (number < 0) return undefined;
    record = this.#record(number, name);
    if (this.#remembered.size < MOST_REMEMBERED) this.#remembered.set(name, record);
    return record;
  }

  *keys(): Generator<string> {
    for (let number = 0; number < this.size; number++) yield this.#names.name(number);
  }

  *values(): Generator<FaiRecord> {
    for (let number = 0; number < this.size; number++) yield this.#record(number);
  }

  /** The record that lies furthest into the file. */
  last(): FaiRecord {
    const numbers = this.#numbers, fields = this.#fields;
    let last = 0;
    for (let number = 1; number < this.size; number++) {
      if (numbers[fields * number + 1] > numbers[fields * last + 1]) last = number;
    }
    return this.#record(last);
  }

  #record(number: number, name: string = this.#names.name(number)): FaiRecord {
    const numbers = this.#numbers, at = this.#fields * number;
    return {
      number,
      name,
      length: numbers[at],
      offset: numbers[at + 1],
      width: numbers[at + 2],
      stride: numbers[at + 3],
      qualityOffset: this.isFastq ? numbers[at + 4] : 0,
      isQuality: false,
    };
  }

  /** Takes the line that begins at `start`, and returns where the next does. */
  #read(bytes: Uint8Array, start: number, path: string, line: number): number {
    const numbers = this.#numbers, row = this.#fields * this.size;
    let at = start;
    while (at < bytes.length && bytes[at] !== TAB && bytes[at] !== LF) at++;
    const nameEnd = at;
    for (let field = 0; field < this.#fields; field++) {
      if (bytes[at] !== TAB) throw this.#badLine(path, line);
      at++;
      const first = at;
      let value = 0;
      for (; bytes[at] >= ZERO && bytes[at] <= NINE; at++) value = 10 * value + (bytes[at] - ZERO);
      if (at === first || value > Number.MAX_SAFE_INTEGER) throw this.#badLine(path, line);
      numbers[row + field] = value;
    }
    if (bytes[at] === CR) at++;
    if (at < bytes.length && bytes[at] !== LF) throw this.#badLine(path, line);

    const width = numbers[row + 2], gap = numbers[row + 3] - width;
    // A sequence on one line may have been given no room for a line end.
    if (!(numbers[row] <= width || (width > 0 && gap > 0 && gap <= LONGEST_GAP))) {
      throw damagedIndex(path, `the line widths in line ${line} are impossible`, "faidx");
    }
    const name = this.#name;
    name.count = 0;
    name.pushAsUtf8(bytes, start, nameEnd);
    this.#names.add(name.bytes, 0, name.bounds[1]);
    return at + 1;
  }

  #badLine(path: string, line: number): Error {
    const numbers = this.isFastq ? "five" : "four";
    return damagedIndex(path, `line ${line} is not a name and ${numbers} numbers`, "faidx");
  }
}
