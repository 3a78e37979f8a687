// The header as BAM has it: the text, and then the references' names and lengths again.
import { concatBytes, copyBytes, decodeText, LF, TAB } from "../../core/bytes.ts";
import { FormatError } from "../../core/errors.ts";
import type { Batch } from "./batch.ts";
import { viewOf } from "./byte_writer.ts";
import {
  AlignmentHeader,
  joinLines,
  MAX_HEADER_SIZE,
  MAX_NAME_LENGTH,
  referenceLine,
} from "./header.ts";
import { ReferenceTable } from "./references.ts";

const MAGIC = 0x014d4142;

export function encodeBamHeader({ text, table }: AlignmentHeader): Uint8Array {
  const { count, lengths, names: { bytes: names, bounds } } = table;
  const bytes = new Uint8Array(12 + text.length + 9 * count + bounds[count]), view = viewOf(bytes);
  view.setUint32(0, MAGIC, true);
  view.setUint32(4, text.length, true);
  bytes.set(text, 8);
  view.setUint32(8 + text.length, count, true);
  for (let id = 0, at = 12 + text.length; id < count; id++) {
    view.setUint32(at, bounds[id + 1] - bounds[id] + 1, true);
    const nul = copyBytes(names, bounds[id], bounds[id + 1], bytes, at + 4);
    view.setUint32(nul + 1, lengths[id], true);
    at = nul + 5;
  }
  return bytes;
}

/** Reads the header that BAM data begin with, which may come in many chunks. */
export class BamHeaderReader {
  readonly #path: string;
  /** The references that have been checked, and where the next begins. */
  #checked = 0;
  #next = 0;

  constructor(path: string) {
    this.#path = path;
  }

  /** Takes the header off a batch's bytes, or gives `undefined` if they do not hold all of it yet. */
  take(batch: Batch): AlignmentHeader | undefined {
    const bytes = batch.unlisted, view = viewOf(bytes);
    if (bytes.length < 8) return undefined;
    const textEnd = 8 + view.getUint32(4, true);
    if (!this.#reaches(bytes, textEnd + 4)) return undefined;
    this.#next ||= textEnd + 4;
    const count = view.getUint32(textEnd, true);
    if (!this.#checkReferences(bytes, view, count)) return undefined;
    const own = bytes.slice(0, this.#next);
    batch.skip(this.#next);
    const header: AlignmentHeader = new AlignmentHeader(
      () => completeText(own.subarray(8, textEnd), header.table),
      { count, make: () => tableIn(own.subarray(textEnd + 4)) },
    );
    return header;
  }

  /** The error for data that end before `take` has given the header. */
  truncated(): FormatError {
    return this.#error("the data end within it, so the file is truncated");
  }

  #checkReferences(bytes: Uint8Array, view: DataView, count: number): boolean {
    this.#reaches(bytes, this.#next + 10 * (count - this.#checked));
    for (; this.#checked < count; this.#checked++) {
      const start = this.#next + 4;
      if (start > bytes.length) return false;
      const size = view.getUint32(start - 4, true), nul = start + size - 1;
      let isProper = size >= 2 && size <= MAX_NAME_LENGTH;
      if (isProper && !this.#reaches(bytes, nul + 5)) return false;
      for (let at = start; isProper && at < nul; at++) {
        isProper = bytes[at] > LF || (bytes[at] > 0 && bytes[at] < TAB);
      }
      if (!isProper || bytes[nul] !== 0) {
        throw this.#error(`reference ${this.#checked} has no proper name`);
      }
      this.#next = nul + 5;
    }
    return true;
  }

  #reaches(bytes: Uint8Array, end: number): boolean {
    if (end <= MAX_HEADER_SIZE) return end <= bytes.length;
    throw this.#error(`it claims to be over ${MAX_HEADER_SIZE >> 20} MiB long`);
  }

  #error(cause: string): FormatError {
    const path = this.#path;
    return new FormatError(`Cannot read the BAM header of ${path}: ${cause}`, { path });
  }
}

/** The references, which have been checked. */
function tableIn(bytes: Uint8Array): ReferenceTable {
  const table = new ReferenceTable(), view = viewOf(bytes);
  for (let at = 0; at < bytes.length;) {
    const nul = at + 3 + view.getUint32(at, true);
    table.addBytes(bytes, at + 4, nul, view.getUint32(nul + 1, true));
    at = nul + 5;
  }
  return table;
}

/** The text may be padded with NULs, and need not end its last line or list the references. */
function completeText(padded: Uint8Array, table: ReferenceTable): Uint8Array {
  const nul = padded.indexOf(0), text = padded.subarray(0, nul < 0 ? undefined : nul);
  const parts: Uint8Array[] = [text];
  if (text.length > 0 && text.at(-1) !== LF) parts.push(Uint8Array.of(LF));
  // Nearly always the first few lines settle it.
  const listsReferences = (end: number) => /^@SQ\t/m.test(decodeText(text, 0, end));
  if (!listsReferences(1024) && !listsReferences(text.length)) {
    const lineOf = (length: number, id: number) =>
      referenceLine({ name: table.names.text(id), length });
    parts.push(joinLines(table.lengths.map(lineOf)));
  }
  return concatBytes(parts);
}
