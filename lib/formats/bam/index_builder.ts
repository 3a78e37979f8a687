import { AT, END, FLAGS, REFERENCE, ROW, START, UNMAPPED } from "../../kernels/bam.ts";
import { BAI_MAGIC, CSI_MAGIC } from "./bam_index.ts";
import type { Batch } from "./batch.ts";
import { BAI_BINNING, type Binning, binOf, CSI_BINNING, firstBinOf, totalsBin } from "./bins.ts";
import type { BlockMap } from "./block_map.ts";
import { ByteWriter } from "./byte_writer.ts";

/**
 * Makes a BAI, or a CSI before its compression, from records in order. Places are offsets in the
 * data until they are written, since a `bigint` for each would take most of the time.
 */
export class IndexBuilder {
  /** The greatest end of a record on a reference. */
  farthest = 0;
  readonly #out = new ByteWriter();
  readonly #isCsi: boolean;
  readonly #binning: Binning;
  readonly #totalsBin: number;
  readonly #references: number;
  readonly #blocks: BlockMap;
  #written = 0;
  #unplaced = 0;
  // The rest describes the current reference.
  #reference = -1;
  /** By bin, the starts and ends of its chunks in turn. */
  #bins = new Map<number, number[]>();
  /** By leaf, the first record that reaches it or, failing that, a later one. */
  #windows: number[] = [];
  #bin = -1;
  #mapped = 0;
  #unmapped = 0;

  constructor(references: number, isCsi: boolean, blocks: BlockMap) {
    this.#references = references;
    this.#isCsi = isCsi;
    this.#blocks = blocks;
    this.#binning = isCsi ? CSI_BINNING : BAI_BINNING;
    this.#totalsBin = totalsBin(this.#binning);
    const { shift, depth } = this.#binning;
    if (isCsi) this.#out.uint32(CSI_MAGIC).uint32(shift).uint32(depth).uint32(0);
    else this.#out.uint32(BAI_MAGIC);
    this.#out.uint32(references);
  }

  add({ rows, count, shift }: Batch): void {
    for (let row = 0; row < count * ROW;) {
      const reference = rows[row + REFERENCE];
      if (reference !== this.#reference) this.#moveOn(reference, rows[row + AT] + shift);
      if (reference < 0) {
        this.#unplaced += count - row / ROW;
        return;
      }
      row = this.#addOnReference(rows, row, count * ROW, shift);
    }
  }

  /** `offset` is the end of the last record. */
  finish(offset: number): Uint8Array {
    this.#moveOn(-1, offset);
    this.#writeEmptyUpTo(this.#references);
    return this.#out.uint64(this.#unplaced).written;
  }

  /**
   * Gives the first row that is on another reference. Seldom-run code is kept out of this loop, since
   * it would have to be compiled again when that code first runs.
   */
  #addOnReference(rows: Int32Array, first: number, limit: number, shift: number): number {
    const reference = this.#reference, binning = this.#binning, windows = this.#windows;
    let row = first, unmapped = 0, farthest = this.farthest;
    for (; row < limit && rows[row + REFERENCE] === reference; row += ROW) {
      const end = Math.max(1, rows[row + END]), offset = rows[row + AT] + shift;
      const bin = binOf(Math.max(0, rows[row + START]), end, binning);
      if (bin !== this.#bin) this.#beginChunk(bin, offset);
      while (windows.length <= (end - 1) >> binning.shift) windows.push(offset);
      unmapped += (rows[row + FLAGS] & UNMAPPED) / UNMAPPED;
      farthest = Math.max(farthest, end);
    }
    this.farthest = farthest;
    this.#unmapped += unmapped;
    this.#mapped += (row - first) / ROW - unmapped;
    return row;
  }

  #beginChunk(bin: number, at: number): void {
    this.#bins.get(this.#bin)?.push(at);
    this.#bin = bin;
    const bounds = this.#bins.get(bin);
    if (!bounds) this.#bins.set(bin, [at]);
    // A block is inflated whole, so chunks that share one may as well be one.
    else if (bounds[bounds.length - 1] >= this.#blocks.dataStartOf(at)) bounds.pop();
    else bounds.push(at);
  }

  #moveOn(reference: number, offset: number): void {
    if (this.#reference >= 0) this.#writeReference(offset);
    this.#reference = reference;
    this.#bins = new Map();
    this.#windows = [];
    this.#bin = -1;
    this.#mapped = this.#unmapped = 0;
  }

  #writeReference(end: number): void {
    const out = this.#out, bins = this.#bins, windows = this.#windows, blocks = this.#blocks;
    this.#writeEmptyUpTo(this.#reference);
    bins.get(this.#bin)!.push(end);
    out.uint32(bins.size + 1);
    for (const [bin, bounds] of bins) {
      out.uint32(bin);
      if (this.#isCsi) blocks.write(out, windows[this.#firstLeafOf(bin)]);
      out.uint32(bounds.length / 2);
      for (const bound of bounds) blocks.write(out, bound);
    }
    out.uint32(this.#totalsBin);
    if (this.#isCsi) out.uint64(0);
    out.uint32(2);
    blocks.write(out, windows[0]);
    blocks.write(out, end);
    out.uint64(this.#mapped).uint64(this.#unmapped);
    if (!this.#isCsi) {
      out.uint32(windows.length);
      for (const window of windows) blocks.write(out, window);
    }
    this.#written++;
  }

  #writeEmptyUpTo(reference: number): void {
    for (; this.#written < reference; this.#written++) {
      this.#out.uint32(0);
      if (!this.#isCsi) this.#out.uint32(0);
    }
  }

  #firstLeafOf(bin: number): number {
    const { depth } = this.#binning;
    let level = depth;
    while (bin < firstBinOf(level)) level--;
    return (bin - firstBinOf(level)) * 8 ** (depth - level);
  }
}
