import { LF } from "../core/bytes.ts";
import { quote } from "../core/errors.ts";
import { MAX_READ } from "../core/read_spans.ts";
import { growMemory } from "../kernels/kernel.ts";
import { createResidueKernel, type ResidueKernel } from "../kernels/residues.ts";
import { type FaiRecord, offsetOf } from "./fai.ts";
import { type IndexedFasta, OR_ODD } from "./indexed_fasta.ts";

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

export interface SliceStyle {
  /** Residues in a line. Every slice with residues ends with a newline. */
  width: number;
  toUpper: boolean;
  /** Tables for `translate`. A forward slice needs none to stay as it is. */
  forward?: Uint8Array;
  reverse: Uint8Array;
}

/** A long slice is cut into pieces that span at most this many bytes of the file. */
const PIECE = 1 << 16;
/** Each batch is a pass over the file, but a larger one costs more in page faults than it saves. */
const BATCH = 16 << 20;
const MOST_PIECES = 1 << 16;

// The kernel's memory: two tables, a piece and its reverse, what was read, and the output.
const FORWARD_TABLE = 0, REVERSE_TABLE = 32, PLAIN = 128, REVERSED = PLAIN + PIECE + 64;
const READ = REVERSED + PIECE + 64, OUTPUT = READ + MAX_READ + 64;

/** What is kept of each piece until its batch is read. */
const COUNT = 0, COLUMN = 1, WIDTH = 2, STRIDE = 3, TARGET = 4, TARGET_COLUMN = 5, IS_REVERSED = 6;
const FIELDS = 7;

/** Each batch has a large memory of its own, so only so many calls may be under way. */
const MOST_AT_ONCE = 8;
const idle: Batch[] = [];
const queue: (() => void)[] = [];
let running = 0;

/** Waits for a turn at `readSlices`. Its holder must run no code of the user's, which may want one too. */
export async function takeTurn(): Promise<Disposable> {
  if (running < MOST_AT_ONCE) running++;
  else await new Promise<void>((resolve) => queue.push(resolve));
  return { [Symbol.dispose]: () => void (queue.length > 0 ? queue.shift()!() : running--) };
}

/** Gives slices in the order asked, reading in offset order. Each chunk is overwritten by the next. */
export async function* readSlices(
  fasta: IndexedFasta,
  slices: Iterable<Slice>,
  style: SliceStyle,
): AsyncGenerator<Uint8Array> {
  const batch = idle.pop() ?? new Batch();
  try {
    batch.begin(style);
    for (const slice of slices) {
      if (!batch.hasRoom(3 * slice.prefix.length)) yield await batch.flush(fasta);
      batch.addText(slice.prefix);
      const length = slice.end - slice.start;
      // A record that the index says is empty has no piece whose reading would confirm that.
      if (slice.record?.length === 0) await fasta.checkBounds([slice.record]);
      for (let done = 0; done < length;) {
        if (!batch.hasRoom(0)) yield await batch.flush(fasta);
        done += batch.addPiece(slice, done);
      }
      if (length % style.width !== 0) batch.addNewline();
    }
    yield await batch.flush(fasta);
  } finally {
    if (idle.length < (queue.length > 0 ? MOST_AT_ONCE : 1)) idle.push(batch);
  }
}

class Batch {
  readonly #kernel: ResidueKernel = createResidueKernel();
  readonly #memory: Uint8Array;
  readonly #encoder = new TextEncoder();
  readonly #from = new Float64Array(MOST_PIECES);
  readonly #to = new Float64Array(MOST_PIECES);
  readonly #pieces = new Float64Array(MOST_PIECES * FIELDS);
  #owners: FaiRecord[] = [];
  #style!: SliceStyle;
  #used = OUTPUT;

  constructor() {
    growMemory(this.#kernel.memory, OUTPUT + BATCH);
    this.#memory = new Uint8Array(this.#kernel.memory.buffer);
  }

  begin(style: SliceStyle): void {
    this.#style = style;
    this.#memory.set(style.forward ?? [], FORWARD_TABLE);
    this.#memory.set(style.reverse, REVERSE_TABLE);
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
    const count = Math.min(most, end - start - done),
      first = reversed ? end - done - count : start + done;
    const piece = this.#owners.push(record!) - 1, at = piece * FIELDS, fields = this.#pieces;
    this.#from[piece] = offsetOf(record!, first);
    this.#to[piece] = offsetOf(record!, first + count - 1) + 1;
    fields[at + COUNT] = count;
    fields[at + COLUMN] = first % width;
    fields[at + WIDTH] = width;
    fields[at + STRIDE] = length <= width ? width + 1 : stride;
    fields[at + TARGET] = this.#used;
    fields[at + TARGET_COLUMN] = done % lineWidth;
    fields[at + IS_REVERSED] = Number(reversed);
    this.#used += count + Math.floor((done % lineWidth + count) / lineWidth);
    return count;
  }

  async flush(fasta: IndexedFasta): Promise<Uint8Array> {
    const kernel = this.#kernel, fields = this.#pieces, owners = this.#owners;
    const { width, toUpper, forward } = this.#style;
    const [from, to] = [this.#from, this.#to].map((all) => all.subarray(0, owners.length));
    await fasta.readChecked(new Set(owners), from, to, (piece, _bytes, offset) => {
      const at = piece * FIELDS, count = fields[at + COUNT], isReversed = fields[at + IS_REVERSED];
      if (
        !kernel.unwrap(
          READ + offset,
          count,
          fields[at + COLUMN],
          fields[at + WIDTH],
          fields[at + STRIDE],
          PLAIN,
        )
      ) {
        throw fasta.stale(
          `the lines of ${quote(owners[piece].name)} are not as the index says${OR_ODD}`,
        );
      }
      if (isReversed || forward) {
        kernel.translate(PLAIN, count, isReversed ? REVERSE_TABLE : FORWARD_TABLE, Number(toUpper));
      }
      if (isReversed) kernel.reverse(PLAIN, count, REVERSED);
      kernel.wrap(
        isReversed ? REVERSED : PLAIN,
        count,
        fields[at + TARGET_COLUMN],
        width,
        fields[at + TARGET],
      );
    }, this.#memory.subarray(READ, OUTPUT));
    const output = this.#memory.subarray(OUTPUT, this.#used);
    this.#owners = [];
    this.#used = OUTPUT;
    return output;
  }
}
