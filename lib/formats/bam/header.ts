import { decodeLines, encodeText } from "../../core/bytes.ts";
import { FormatError, NotFoundError, quote } from "../../core/errors.ts";
import { suggestion } from "../../core/suggest.ts";
import { addHeaderLine, type SamHeader } from "../sam/header.ts";
import { type ReferenceLength, ReferenceTable } from "./references.ts";

export type { ReferenceLength };

export const MAX_HEADER_SIZE = 256 << 20;
export const MAX_NAME_LENGTH = 1 << 16;
/** BAM's positions are signed 32-bit numbers. */
export const MAX_POSITION = 2 ** 31 - 1;

export type SortOrder = "coordinate" | "queryname";

interface DeferredTable {
  count: number;
  make(): ReferenceTable;
}

/** The header of a SAM or BAM file, and the references by the numbers that records have. */
export class AlignmentHeader {
  /** References past this many were found in SAM records. Their length is their last stop. */
  readonly declared: number;
  readonly #makeText: () => Uint8Array;
  #text?: Uint8Array;
  #table: ReferenceTable | DeferredTable;
  readonly #references: ReferenceLength[] = [];
  readonly #names = new Map<number, string>();
  #alternativeNames?: Map<string, string>;

  /** Either part may be left to be made when it is first needed, which in a count is never. */
  constructor(
    text: Uint8Array | (() => Uint8Array),
    declared: ReferenceTable | DeferredTable | readonly ReferenceLength[],
  ) {
    this.#makeText = typeof text === "function" ? text : () => text;
    this.#table = "count" in declared ? declared : ReferenceTable.of(declared);
    this.declared = this.#table.count;
  }

  /** The header's lines, in the file's own encoding. */
  get text(): Uint8Array {
    if (this.#text) return this.#text;
    // Records get their references' names in UTF-8, and the header must agree with them.
    const text = this.#makeText(), { bytes, bounds } = this.table.names;
    let seen = 0;
    for (let at = bounds[this.declared] - 1; at >= 0; at--) seen |= bytes[at];
    this.#text = seen < 128 ? text : encodeText(decodeLines(text));
    return this.#text;
  }

  get table(): ReferenceTable {
    if (!(this.#table instanceof ReferenceTable)) this.#table = this.#table.make();
    return this.#table;
  }

  /** The number of references. */
  get count(): number {
    return this.#table.count;
  }

  /** An object for each reference. `count`, `nameOf` and `lengthOf` make none. */
  get references(): readonly ReferenceLength[] {
    for (let id = this.#references.length; id < this.count; id++) {
      this.#references.push({ name: this.table.names.text(id), length: this.lengthOf(id) });
    }
    return this.#references;
  }

  nameOf(id: number): string {
    let name = this.#names.get(id);
    if (name === undefined) {
      name = this.table.names.text(id);
      this.#names.set(id, name);
    }
    return name;
  }

  encodedName(id: number): Uint8Array {
    return this.table.encodedName(id);
  }

  lengthOf(id: number): number {
    return this.table.lengths[id];
  }

  /** For a reference that is not declared. */
  setLength(id: number, length: number): void {
    this.table.lengths[id] = length;
    if (id < this.#references.length) this.#references[id].length = length;
  }

  has(name: string): boolean {
    return this.idOf(name) !== undefined;
  }

  /** By a reference's name, or else by one of those in its AN field. */
  idOf(name: string): number | undefined {
    const id = this.table.idOf(name);
    if (id !== undefined) return id;
    const primary = (this.#alternativeNames ??= alternativeNamesIn(this.text)).get(name);
    return primary === undefined ? undefined : this.table.idOf(primary);
  }

  *keys(): Iterable<string> {
    for (let id = 0; id < this.count; id++) yield this.table.names.text(id);
  }

  /** The SO field of the @HD line. */
  get sortOrder(): string | undefined {
    return /\tSO:([^\t\r]*)/.exec(/^@HD\t.*/m.exec(decodeLines(this.text))?.[0] ?? "")?.[1];
  }

  /** The header's sections. `path` is for messages. */
  parse(path: string): SamHeader {
    const header: SamHeader = { text: "" };
    for (const [i, line] of this.lines().entries()) {
      try {
        addHeaderLine(header, line);
      } catch (error) {
        if (!(error instanceof FormatError)) throw error;
        const message = `Cannot read line ${i + 1} of the header of ${path}: ${error.message}`;
        throw new FormatError(message, { path, line: i + 1 });
      }
    }
    return header;
  }

  lines(): string[] {
    return decodeLines(this.text).split(/\r?\n/).filter((line) => line.trim() !== "");
  }

  /** A header that declares every reference and, given an order, says that records are in it. */
  completed(order?: SortOrder): AlignmentHeader {
    if (!order && this.declared === this.count) return this;
    let text = decodeLines(this.text);
    for (let id = this.declared; id < this.count; id++) {
      text += `${referenceLine({ name: this.nameOf(id), length: this.lengthOf(id) })}\n`;
    }
    const table = this.declared === this.count ? this.table : this.references;
    return new AlignmentHeader(encodeText(order ? withOrder(text, order) : text), table);
  }
}

/** Some aligners put the @HD line after others, but there may be only one, and it comes first. */
function withOrder(text: string, order: SortOrder): string {
  const found = /^@HD\t.*/m.exec(text)?.[0] ?? "@HD\tVN:1.6", field = `\tSO:${order}`;
  const line = found.replace(/\t(GO|SS):[^\t]*/g, "");
  const first = line.includes("\tSO:") ? line.replace(/\tSO:[^\t]*/g, field) : line + field;
  return `${first}\n${text.replace(/^@HD(\t.*)?\r?\n/gm, "")}`;
}

/** By each name in an AN field, the SN of its line. */
function alternativeNamesIn(bytes: Uint8Array): Map<string, string> {
  const names = new Map<string, string>(), text = decodeLines(bytes);
  if (!text.includes("\tAN:")) return names;
  for (const [line, list] of text.matchAll(/^@SQ(?=\t).*?\tAN:([^\t\r\n]*).*/gm)) {
    const primary = /\tSN:([^\t]*)/.exec(line)?.[1];
    if (primary === undefined) continue;
    for (const name of list.split(",")) if (name && !names.has(name)) names.set(name, primary);
  }
  return names;
}

export function referenceLine({ name, length }: ReferenceLength): string {
  return `@SQ\tSN:${name}\tLN:${length}`;
}

export function joinLines(lines: string[]): Uint8Array {
  return encodeText(lines.map((line) => `${line}\n`).join(""));
}

export function unknownReference(name: string, known: Iterable<string>, path?: string): Error {
  const message = `No reference${path ? ` of ${path}` : ""} is named ${quote(name)}`;
  return new NotFoundError(message + suggestion(name, known), { path, record: name });
}
