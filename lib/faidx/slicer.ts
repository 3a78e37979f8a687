import { LF } from "../core/bytes.ts";
import { untilAborted } from "../core/options.ts";
import { type FaiRecord, offsetOf } from "./fai.ts";
import type { IndexedFasta } from "./indexed_fasta.ts";
import { type Letters, OUTPUT, PIECE, PieceKernel, READ } from "./piece_kernel.ts";

/** Some residues of a record, and the text to put before them. */
export interface Slice {
  prefix: string;
  /** Absent when there are no residues. */
  record?: FaiRecord;
  /** Counted from 0, with `end` excluded. */
  start: number;
  end: number;
  reversed: boolean;
}

export interface SliceStyle extends Letters {
  /** Residues in a line. Every slice with residues ends with a newline. */
  width: number;
}

/** A line width that no sequence reaches. */
export const NO_WRAPPING = 2 ** 40;

/** Each batch is a pass over the file, but a larger one costs more in page faults than it saves. */
const BATCH = 16 << 20;
const MOST_PIECES = 1 << 16;

/** What is kept of each piece until its batch is read. */
const FIRST = 0, COUNT = 1, TARGET = 2, TARGET_COLUMN = 3, IS_REVERSED = 4;
const FIELDS = 5;

/** Each batch has a large memory of its own, so only so many calls may be under way. */
const MOST_AT_ONCE = 8;
const idle: Batch[] = [];
const queue: (() => void)[] = [];
let running = 0;

/** Waits for a turn at `readSlices`. Its holder must run no code of the user's, which may want one too. */
export async function takeTurn(): Promise<Disposable> {
  if (running < MOST_AT_ONCE) running++;
  else await new Promise<void>((resolve) => queue.push(resolve));
  return { [Symbol.dispose]: passTurnOn };
}

function passTurnOn(): void {
  const next = queue.shift();
  if (next) next();
  else running--;
}

/** Gives slices in the order asked, reading in offset order. Each chunk is overwritten by the next. */
export async function* readSlices(
  fasta: IndexedFasta,
  slices: Iterable<Slice>,
  style: SliceStyle,
  signal?: AbortSignal,
): AsyncGenerator<Uint8Array> {
  const batch = idle.pop() ?? new Batch();
  const flush = () => untilAborted(batch.flush(fasta), signal);
  try {
    batch.begin(style);
    for (const slice of slices) {
      if (!batch.hasRoom(3 * slice.prefix.length)) yield await flush();
      batch.addText(slice.prefix);
      const length = slice.end - slice.start;
      // A record that the index says is empty has no piece whose reading would confirm that.
      if (slice.record?.length === 0) await fasta.checkBounds([slice.record]);
      for (let done = 0; done < length;) {
        if (!batch.hasRoom(0)) yield await flush();
        done += batch.addPiece(slice, done);
      }
      if (length % style.width !== 0) batch.addNewline();
    }
    yield await flush();
  } finally {
    // After an abort, a request may still be reading into the batch.
    if (!signal?.aborted && idle.length < (queue.length > 0 ? MOST_AT_ONCE : 1)) idle.push(batch);
  }
}

class Batch {
  readonly #kernel = new PieceKernel(BATCH);
  readonly #memory: Uint8Array = this.#kernel.memory;
  readonly #encoder = new TextEncoder();
  readonly #from = new Float64Array(MOST_PIECES);
  readonly #to = new Float64Array(MOST_PIECES);
  readonly #pieces = new Float64Array(MOST_PIECES * FIELDS);
  #owners: FaiRecord[] = [];
  #style!: SliceStyle;
  #used = OUTPUT;

  begin(style: SliceStyle): void {
    this.#style = style;
    this.#kernel.useLetters(style);
    this.#owners = [];
    this.#used = OUTPUT;
  }

  /** Whether this much text fits, and then a piece with a newline after every residue. */
  hasRoom(text: number): boolean {
    return this.#owners.length < MOST_PIECES && this.#used + text + 2 * PIECE + 1 <= OUTPUT + BATCH;
  }

  addText(text: string): void {
    let i = 0;
    for (; i < text.length && text.charCodeAt(i) < 128; i++) {
      this.#memory[this.#used++] = text.charCodeAt(i);
    }
    if (i < text.length) {
      this.#used +=
        this.#encoder.encodeInto(text.slice(i), this.#memory.subarray(this.#used)).written;
    }
  }

  addNewline(): void {
    this.#memory[this.#used++] = LF;
  }

  /** Adds the piece of a slice that follows its first `done` residues, and returns its length. */
  addPiece({ record, start, end, reversed }: Slice, done: number): number {
    const { width, stride, length } = record!, lineWidth = this.#style.width;
    const most = length <= width ? PIECE : Math.floor(PIECE * width / stride);
    const count = Math.min(most, end - start - done);
    const first = reversed ? end - done - count : start + done;
    const piece = this.#owners.length, at = piece * FIELDS, fields = this.#pieces;
    this.#owners.push(record!);
    this.#from[piece] = offsetOf(record!, first);
    this.#to[piece] = offsetOf(record!, first + count - 1) + 1;
    fields[at + COUNT] = count;
    fields[at + FIRST] = first;
    fields[at + TARGET] = this.#used;
    fields[at + TARGET_COLUMN] = done % lineWidth;
    fields[at + IS_REVERSED] = Number(reversed);
    this.#used += count + Math.floor((done % lineWidth + count) / lineWidth);
    return count;
  }

  async flush(fasta: IndexedFasta): Promise<Uint8Array> {
    const pieces = this.#kernel, fields = this.#pieces, owners = this.#owners;
    const { width } = this.#style;
    const [from, to] = [this.#from, this.#to].map((all) => all.subarray(0, owners.length));
    await fasta.readChecked(new Set(owners), from, to, (piece, _bytes, offset) => {
      const at = piece * FIELDS, first = fields[at + FIRST], count = fields[at + COUNT];
      const reversed = fields[at + IS_REVERSED] === 1;
      const residues = pieces.convert(fasta, owners[piece], READ + offset, first, count, reversed);
      pieces.kernel.wrap(residues, count, fields[at + TARGET_COLUMN], width, fields[at + TARGET]);
    }, this.#memory.subarray(READ, OUTPUT));
    const output = this.#memory.subarray(OUTPUT, this.#used);
    this.#owners = [];
    this.#used = OUTPUT;
    return output;
  }
}
