import { ByteList, encodeText } from "../../core/bytes.ts";
import { NameTable } from "../../core/name_table.ts";

/** A reference that alignments may lie on, and how long it is. */
export interface ReferenceLength {
  /** Its name. */
  name: string;
  /** Its length in bases. */
  length: number;
}

/**
 * A file's references, by the numbers that its records have. A draft assembly has hundreds of
 * thousands, so names stay UTF-8 bytes, and are hashed only when one is looked up.
 */
export class ReferenceTable {
  readonly names: ByteList = new ByteList();
  readonly lengths: number[] = [];
  /** The distinct names so far, and for each the first reference that has it. */
  #lookup?: NameTable;
  readonly #ids: number[] = [];
  #hashed = 0;

  static of(references: readonly ReferenceLength[]): ReferenceTable {
    const table = new ReferenceTable();
    for (const { name, length } of references) table.add(name, length);
    return table;
  }

  get count(): number {
    return this.lengths.length;
  }

  add(name: string, length: number): number {
    this.names.pushText(name);
    return this.lengths.push(length) - 1;
  }

  addBytes(bytes: Uint8Array, start: number, end: number, length: number): void {
    this.names.pushAsUtf8(bytes, start, end);
    this.lengths.push(length);
  }

  encodedName(id: number): Uint8Array {
    const { bytes, bounds } = this.names;
    return bytes.subarray(bounds[id], bounds[id + 1]);
  }

  idOf(name: string): number | undefined {
    const bytes = encodeText(name);
    return this.find(bytes, 0, bytes.length);
  }

  find(bytes: Uint8Array, start: number, end: number): number | undefined {
    const lookup = this.#lookup ??= new NameTable(this.count), { names } = this;
    for (let id = this.#hashed; id < this.count; id++) {
      if (lookup.add(names.bytes, names.bounds[id], names.bounds[id + 1])) this.#ids.push(id);
    }
    this.#hashed = this.count;
    const number = lookup.find(bytes, start, end);
    return number < 0 ? undefined : this.#ids[number];
  }
}
