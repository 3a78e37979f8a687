import { encodeText, writeDecimal } from "../core/bytes.ts";
import { viewOf } from "../formats/bam/byte_writer.ts";
import { Bins, type BinType, firstBinStart } from "./bins.ts";
import type { Window } from "./depth_windows.ts";

const PIECE_SIZE = 1 << 18;
const TAB = 9, LF = 10, ZERO = 48;
/** Enough for a position, a depth and their separators, and for writing four bytes at a time. */
const NUMBERS_ROOM = 40;

/** Lines of reference, position and value, in pieces of a good size. Each overwrites the last. */
export interface CoverageText {
  /** Gives the pieces that the window fills. */
  add(window: Window): Iterable<Uint8Array>;
  /** Gives what is still held. */
  flush(): Uint8Array;
}

/** A line for each position. */
export class DepthText implements CoverageText {
  #bytes = new Uint8Array(0);
  #view = viewOf(this.#bytes);
  #length = 0;
  /** The name, a tab and the position but for its last digit, which ten lines have in common. */
  #prefix = new Uint8Array(0);
  #prefixView = viewOf(this.#prefix);
  #tensAt = 0;

  *add({ reads, reference, start, depths, isFirst }: Window): Generator<Uint8Array> {
    if (isFirst) this.#setName(reads.header.encodedName(reference));
    for (let done = 0; done < depths.length;) {
      done = this.#fill(start + 1, depths, done);
      if (this.#length >= PIECE_SIZE) yield this.flush();
    }
  }

  flush(): Uint8Array {
    const piece = this.#bytes.subarray(0, this.#length);
    this.#length = 0;
    return piece;
  }

  #setName(name: Uint8Array): void {
    if (this.#prefix.length < name.length + NUMBERS_ROOM) {
      this.#prefix = new Uint8Array(2 * name.length + NUMBERS_ROOM);
      this.#prefixView = viewOf(this.#prefix);
      const held = this.#bytes.subarray(0, this.#length);
      this.#bytes = new Uint8Array(PIECE_SIZE + 10 * this.#prefix.length);
      this.#bytes.set(held);
      this.#view = viewOf(this.#bytes);
    }
    this.#prefix.set(name);
    this.#prefix[name.length] = TAB;
    this.#tensAt = name.length + 1;
  }

  /** Writes lines from `depths[i]` on until the piece is full. `first` is the position of `depths[0]`. */
  #fill(first: number, depths: Int32Array, i: number): number {
    const bytes = this.#bytes, to = this.#view, from = this.#prefixView;
    let at = this.#length;
    while (i < depths.length && at < PIECE_SIZE) {
      const tens = Math.floor((first + i) / 10);
      const length = tens === 0 ? this.#tensAt : writeDecimal(this.#prefix, this.#tensAt, tens);
      for (let unit = first + i - 10 * tens | 0; unit < 10 && i < depths.length; unit++) {
        for (let n = 0; n < length; n += 4) to.setInt32(at + n, from.getInt32(n, true), true);
        at += length;
        bytes[at++] = ZERO + unit;
        bytes[at++] = TAB;
        const depth = depths[i++];
        if (depth >= 100) at = writeDecimal(bytes, at, depth);
        else {
          if (depth >= 10) bytes[at++] = ZERO + (depth / 10 | 0);
          bytes[at++] = ZERO + depth % 10;
        }
        bytes[at++] = LF;
      }
    }
    this.#length = at;
    return i;
  }
}

/** A line for each bin, with its start. Bins are centred on their stretch or reference. */
export class BinText implements CoverageText {
  readonly #width: number;
  readonly #type: BinType;
  #bins!: Bins;
  #lines = "";

  constructor(width: number, type: BinType) {
    this.#width = width;
    this.#type = type;
  }

  add(window: Window): Uint8Array[] {
    if (window.isFirst) this.#bins = this.#binsFrom(window);
    this.#bins.add(window.start, window.depths);
    if (window.isLast) this.#bins.finish();
    return this.#lines.length >= PIECE_SIZE ? [this.flush()] : [];
  }

  flush(): Uint8Array {
    const piece = encodeText(this.#lines);
    this.#lines = "";
    return piece;
  }

  #binsFrom({ reads: { header, stretch }, reference, start }: Window): Bins {
    const name = header.nameOf(reference), length = header.lengthOf(reference), width = this.#width;
    const end = stretch && stretch.end < Infinity ? stretch.end : Math.max(start, length);
    const first = firstBinStart(start, end, width, Math.ceil((end - start) / width));
    return new Bins(first, width, this.#type, (bin, value) => {
      const shown = Number.isInteger(value) ? value : Number(value.toFixed(6));
      this.#lines += `${name}\t${first + bin * width + 1}\t${shown}\n`;
    });
  }
}
