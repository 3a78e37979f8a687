// SAM lines to BAM records, straight from the bytes. `parseSamRecord` words the complaints.
import { decodeText } from "../../core/bytes.ts";
import { FormatError, quote } from "../../core/errors.ts";
import { MAX_RECORD_SIZE } from "../../kernels/bam.ts";
import { growMemory } from "../../kernels/kernel.ts";
import {
  BASE_CODES,
  createSamKernel,
  FAULTS,
  FREE,
  NO_CODE,
  OPERATION_CODES,
  type SamKernel,
  TABLES_END,
} from "../../kernels/sam.ts";
import { refuse } from "../parse_entry.ts";
import { OPERATION_LETTERS } from "../sam/cigar.ts";
import { float, parseSamRecord, reference } from "../sam/record.ts";
import type { Batch } from "./batch.ts";
import { MAX_NAME_LENGTH } from "./header.ts";

const BASES = "=ACMGRSVTWYHKDBN";
/** How much text is copied into the kernel at once, when more lines are to follow. */
const WINDOW = 1 << 16;
/** The kernel's memory holds this many line ends, then the text, then the records. */
const MOST_LINES = 256, TEXT_AT = FREE + 4 * MOST_LINES;
const PADDING = 128;
const LARGEST_KEPT = 16 << 20;

/** Appends records to a batch, as samtools encodes them, and adds new references to its header. */
export class SamEncoder {
  /** Kernel memories are costly to make, so disposing keeps one for the next caller. */
  static #idle?: SamEncoder;

  readonly #kernel: SamKernel = createSamKernel({
    findReference: (start, end) => this.#findReference(start, end),
    readFloat: (start, end) => float("A tag of type f", decodeText(this.#bytes, start, end)),
  });
  #bytes: Uint8Array = new Uint8Array(0);
  #view!: DataView;
  #batch!: Batch;
  #onUndeclared?: (name: string) => void;
  #ends!: Int32Array;
  /** No reference is added to the header while it is set, since no line number is known. */
  #isInRun = false;
  /** The span of the caller's text that the kernel has. */
  #textStart = 0;
  #textEnd = 0;
  /** The span of the records that the batch has yet to get. */
  #recordsStart = 0;
  #recordsEnd = 0;

  private constructor() {
    this.#grow(TEXT_AT);
    const bytes = this.#bytes.fill(NO_CODE, 0, TABLES_END);
    const setCode = (table: number, char: string, code: number) => {
      bytes[table + char.charCodeAt(0)] = code;
    };
    [...OPERATION_LETTERS].forEach((char, code) => setCode(OPERATION_CODES, char, code));
    for (const char of `${BASES}.EFIJLOPQUXZ`) {
      // BAM has no uracil, and other letters are unknown bases.
      const code = BASES.indexOf(char === "U" ? "T" : BASES.includes(char) ? char : "N");
      setCode(BASE_CODES, char, code);
      setCode(BASE_CODES, char.toLowerCase(), code);
    }
  }

  static acquire(batch: Batch, onUndeclared?: (name: string) => void): SamEncoder {
    const encoder = SamEncoder.#idle ?? new SamEncoder();
    SamEncoder.#idle = undefined;
    encoder.#batch = batch;
    encoder.#onUndeclared = onUndeclared;
    encoder.#kernel.forgetReferences();
    encoder.#textEnd = 0;
    encoder.#recordsEnd = encoder.#recordsStart;
    return encoder;
  }

  [Symbol.dispose](): void {
    if (this.#bytes.length < LARGEST_KEPT) SamEncoder.#idle = this;
  }

  /** Throws a `FormatError` without a place if the line is no alignment that BAM can hold. */
  add(text: Uint8Array, start: number, end: number): void {
    this.#load(text, start, end);
    this.#encode(start, end);
    this.flush();
  }

  /** Like `add`, for lines that follow each other in one text. `flush` must come after the last. */
  addNext(text: Uint8Array, start: number, end: number): void {
    this.#hold(text, start, end);
    this.#encode(start, end);
  }

  /**
   * Like `addNext` for the lines from `start` that have their line ends at `ends`. It takes some or
   * none, says how many, and leaves any that calls for a warning or an error.
   */
  addRun(text: Uint8Array, start: number, ends: Int32Array): number {
    const kernel = this.#kernel, most = Math.min(ends.length, MOST_LINES);
    const { declared } = this.#batch.header;
    if (most === 0 || declared === 0 || ends[0] - start > WINDOW) return 0;
    this.#hold(text, start, ends[0]);
    this.#ends.set(ends.subarray(0, most));
    const shift = TEXT_AT - this.#textStart, limit = this.#textEnd + shift;
    this.#isInRun = true;
    try {
      kernel.encodeLines(start + shift, FREE, most, shift, limit, declared, this.#recordsEnd);
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
    } finally {
      this.#isInRun = false;
    }
    this.#recordsEnd = kernel.recordsEnd.value;
    return kernel.linesDone.value;
  }

  flush(): void {
    if (this.#recordsEnd > this.#recordsStart) {
      this.#batch.append(this.#bytes.subarray(this.#recordsStart, this.#recordsEnd));
    }
    this.#recordsEnd = this.#recordsStart;
    this.#textEnd = 0;
  }

  /** Sees to it that the kernel has this line. */
  #hold(text: Uint8Array, start: number, end: number): void {
    if (end <= this.#textEnd) return;
    this.flush();
    this.#load(text, start, Math.max(end, Math.min(text.length, start + WINDOW)));
  }

  #load(text: Uint8Array, start: number, end: number): void {
    this.#textStart = start;
    this.#textEnd = end;
    this.#recordsStart = TEXT_AT + end - start + PADDING;
    this.#recordsEnd = this.#recordsStart;
    this.#grow(this.#recordsStart + 4 * (end - start) + PADDING);
    this.#bytes.set(text.subarray(start, end), TEXT_AT);
  }

  #encode(start: number, end: number): void {
    const shift = TEXT_AT - this.#textStart, at = this.#recordsEnd;
    const next = this.#kernel.encode(start + shift, end + shift, at);
    if (next === 0) {
      parseSamRecord(decodeText(this.#bytes, start + shift, end + shift));
      refuse(FAULTS[this.#kernel.fault()]);
    }
    if (next - at > MAX_RECORD_SIZE) refuse(`the record is over ${MAX_RECORD_SIZE >> 20} MiB`);
    this.#recordsEnd = next;
    const view = this.#view;
    this.#reach(view.getInt32(at + 4, true), view.getInt32(next, true));
    this.#reach(view.getInt32(at + 24, true), view.getInt32(at + 28, true) + 1);
  }

  /** An undeclared reference is as long as the records show it to be. */
  #reach(id: number, stop: number): void {
    const { header } = this.#batch;
    if (id >= header.declared && header.lengthOf(id) < stop) header.setLength(id, stop);
  }

  #findReference(start: number, end: number): number {
    const id = this.#batch.header.table.find(this.#bytes, start, end);
    return id ?? (this.#isInRun ? -1 : this.#otherReference(start, end));
  }

  /** For a name that is in Latin-1, is an alternative one, or is not declared. */
  #otherReference(start: number, end: number): number {
    const { header } = this.#batch;
    const name = reference("The reference", decodeText(this.#bytes, start, end));
    if (end - start >= MAX_NAME_LENGTH) refuse(`the reference ${quote(name)} is over 64 KiB long`);
    const known = header.idOf(name);
    if (known !== undefined) return known;
    this.#onUndeclared?.(name);
    return header.table.add(name, 1);
  }

  #grow(size: number): void {
    if (size <= this.#bytes.length) return;
    growMemory(this.#kernel.memory, size);
    this.#bytes = new Uint8Array(this.#kernel.memory.buffer);
    this.#view = new DataView(this.#kernel.memory.buffer);
    this.#ends = new Int32Array(this.#kernel.memory.buffer, FREE, MOST_LINES);
  }
}
