import { decodeLines, decodeText, encodeText } from "../../core/bytes.ts";
import { FormatError, NotFoundError, quote } from "../../core/errors.ts";
import { suggestion } from "../../core/suggest.ts";
import { addHeaderLine, type SamHeader } from "../sam/header.ts";
import { ByteWriter, viewOf } from "./byte_writer.ts";

export const MAX_HEADER_SIZE = 256 << 20;
export const MAX_NAME_LENGTH = 1 << 16;
/** BAM's positions are signed 32-bit numbers. */
export const MAX_POSITION = 2 ** 31 - 1;
const MAGIC = 0x014d4142;

/** A reference that alignments may lie on, and how long it is. */
export interface ReferenceLength {
  /** Its name. */
  name: string;
  /** Its length in bases. */
  length: number;
}

/** The header of a SAM or BAM file, and the references by the numbers that records have. */
export class AlignmentHeader {
  /** The header's lines, in the file's own encoding. */
  readonly text: Uint8Array;
  readonly references: ReferenceLength[] = [];
  /** References past this many were found in SAM records. Their length is their last stop. */
  readonly declared: number;
  readonly #ids = new Map<string, number>();
  readonly #encodedNames: Uint8Array[] = [];

  constructor(text: Uint8Array, declared: readonly ReferenceLength[]) {
    // Records get their references' names in UTF-8, and the header must agree with them.
    const hasWideName = declared.some(({ name }) => /\P{ASCII}/u.test(name));
    this.text = hasWideName ? encodeText(decodeLines(text)) : text;
    this.declared = declared.length;
    for (const { name, length } of declared) this.add(name, length);
  }

  add(name: string, length: number): number {
    if (!this.#ids.has(name)) this.#ids.set(name, this.references.length);
    return this.references.push({ name, length }) - 1;
  }

  has(name: string): boolean {
    return this.#ids.has(name);
  }

  idOf(name: string): number | undefined {
    return this.#ids.get(name);
  }

  keys(): Iterable<string> {
    return this.#ids.keys();
  }

  encodedName(id: number): Uint8Array {
    return this.#encodedNames[id] ??= encodeText(this.references[id].name);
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

  /** A header that declares every reference and, if `sorted`, says so. */
  completed(sorted = false): AlignmentHeader {
    if (!sorted && this.declared === this.references.length) return this;
    const lines = this.lines().concat(this.references.slice(this.declared).map(referenceLine));
    if (sorted) {
      if (!lines[0]?.startsWith("@HD")) lines.unshift("@HD\tVN:1.6");
      const line = lines[0].replace(/\t(GO|SS):[^\t]*/g, ""), order = "\tSO:coordinate";
      lines[0] = line.includes("\tSO:") ? line.replace(/\tSO:[^\t]*/, order) : line + order;
    }
    return new AlignmentHeader(joinLines(lines), this.references);
  }

  toBam(): Uint8Array {
    const out = new ByteWriter().uint32(MAGIC).uint32(this.text.length).bytes(this.text);
    out.uint32(this.references.length);
    for (const { name, length } of this.references) {
      const bytes = encodeText(`${name}\0`);
      out.uint32(bytes.length).bytes(bytes).uint32(length);
    }
    return out.written;
  }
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

export function badHeader(path: string, cause: string): FormatError {
  return new FormatError(`Cannot read the BAM header of ${path}: ${cause}`, { path });
}

/** Reads the header that BAM data begin with, or gives `undefined` if more bytes are needed. */
export function parseBamHeader(
  bytes: Uint8Array,
  path: string,
): { header: AlignmentHeader; size: number } | undefined {
  const view = viewOf(bytes);
  const reaches = (end: number) => {
    if (end <= MAX_HEADER_SIZE) return end <= bytes.length;
    throw badHeader(path, `it claims to be over ${MAX_HEADER_SIZE >> 20} MiB long`);
  };
  if (!reaches(8)) return undefined;
  const textEnd = 8 + view.getUint32(4, true), references: ReferenceLength[] = [];
  if (!reaches(textEnd + 4)) return undefined;
  const count = view.getUint32(textEnd, true);
  const unnamed = (id: number) => badHeader(path, `reference ${id} has no proper name`);
  // A long header comes in many chunks, so no name is decoded until all of it is there.
  for (let id = 0, at = textEnd + 4; id < count; id++) {
    if (!reaches(at + 9 * (count - id))) return undefined;
    const size = view.getUint32(at, true);
    if (size < 2 || size > MAX_NAME_LENGTH) throw unnamed(id);
    if (!reaches(at += 8 + size)) return undefined;
  }
  let at = textEnd + 4;
  for (let id = 0; id < count; id++) {
    const end = at + 4 + view.getUint32(at, true), name = decodeText(bytes, at + 4, end - 1);
    if (bytes[end - 1] !== 0 || /[\0\t\n]/.test(name)) throw unnamed(id);
    references.push({ name, length: view.getUint32(end, true) });
    at = end + 4;
  }
  const text = completeText(bytes.subarray(8, textEnd), references);
  return { header: new AlignmentHeader(text, references), size: at };
}

/** The text may be padded with NULs, and need not end its last line or list the references. */
function completeText(padded: Uint8Array, references: ReferenceLength[]): Uint8Array {
  const nul = padded.indexOf(0), text = padded.subarray(0, nul < 0 ? undefined : nul);
  const out = new ByteWriter().bytes(text);
  if (text.length > 0 && text.at(-1) !== 10) out.bytes(encodeText("\n"));
  if (!/^@SQ\t/m.test(decodeText(text))) out.bytes(joinLines(references.map(referenceLine)));
  return out.written;
}
