import { BAI_MAGIC, CSI_MAGIC } from "./bam_index.ts";
import {
  BAI_BINNING,
  type Binning,
  binOf,
  blockOf,
  CSI_BINNING,
  firstBinOf,
  totalsBin,
  type VirtualOffset,
} from "./bins.ts";
import { ByteWriter } from "./byte_writer.ts";

/** Makes a BAI, or a CSI before its compression, from records in order. */
export class IndexBuilder {
  readonly #out = new ByteWriter();
  readonly #isCsi: boolean;
  readonly #binning: Binning;
  readonly #references: number;
  readonly #locate: (offset: number) => VirtualOffset;
  #written = 0;
  #unplaced = 0;
  // The rest describes the current reference.
  #reference = -1;
  /** By bin, the starts and ends of its chunks in turn. */
  #bins = new Map<number, VirtualOffset[]>();
  /** By leaf, the first record that reaches it or, failing that, a later one. */
  #windows: VirtualOffset[] = [];
  #bin = -1;
  #mapped = 0;
  #unmapped = 0;

  /** `locate` is asked about offsets in the data that never go back. */
  constructor(references: number, isCsi: boolean, locate: (offset: number) => VirtualOffset) {
    this.#references = references;
    this.#isCsi = isCsi;
    this.#locate = locate;
    const { shift, depth } = this.#binning = isCsi ? CSI_BINNING : BAI_BINNING;
    if (isCsi) this.#out.uint32(CSI_MAGIC).uint32(shift).uint32(depth).uint32(0);
    else this.#out.uint32(BAI_MAGIC);
    this.#out.uint32(references);
  }

  /** Adds the record at `offset`, which covers `start` up to `end`, counted from 0. */
  add(reference: number, start: number, end: number, isMapped: boolean, offset: number): void {
    if (reference !== this.#reference) this.#moveOn(reference, offset);
    if (reference < 0) return void this.#unplaced++;
    if (start < 0) [start, end] = [0, Math.max(1, end)];
    const bin = binOf(start, end, this.#binning), lastLeaf = (end - 1) >> this.#binning.shift;
    if (bin !== this.#bin) this.#beginChunk(bin, this.#locate(offset));
    while (this.#windows.length <= lastLeaf) this.#windows.push(this.#locate(offset));
    if (isMapped) this.#mapped++;
    else this.#unmapped++;
  }

  /** `offset` is the end of the last record. */
  finish(offset: number): Uint8Array {
    this.#moveOn(-1, offset);
    this.#writeEmptyUpTo(this.#references);
    return this.#out.uint64(this.#unplaced).written;
  }

  #beginChunk(bin: number, at: VirtualOffset): void {
    this.#bins.get(this.#bin)?.push(at);
    const bounds = this.#bins.get(this.#bin = bin);
    if (!bounds) this.#bins.set(bin, [at]);
    // A block is inflated whole, so chunks that share one may as well be one.
    else if (blockOf(bounds.at(-1)!) === blockOf(at)) bounds.pop();
    else bounds.push(at);
  }

  #moveOn(reference: number, offset: number): void {
    if (this.#reference >= 0) this.#writeReference(this.#locate(offset));
    this.#reference = reference;
    this.#bins = new Map();
    this.#windows = [];
    this.#bin = -1;
    this.#mapped = this.#unmapped = 0;
  }

  #writeReference(end: VirtualOffset): void {
    const out = this.#out, bins = this.#bins, windows = this.#windows;
    this.#writeEmptyUpTo(this.#reference);
    bins.get(this.#bin)!.push(end);
    bins.set(totalsBin(this.#binning), [
      windows[0],
      end,
      BigInt(this.#mapped),
      BigInt(this.#unmapped),
    ]);
    out.uint32(bins.size);
    for (const [bin, bounds] of bins) {
      out.uint32(bin);
      if (this.#isCsi) out.uint64(windows[this.#firstLeafOf(bin)] ?? 0);
      out.uint32(bounds.length / 2);
      for (const bound of bounds) out.uint64(bound);
    }
    if (!this.#isCsi) {
      out.uint32(windows.length);
      for (const window of windows) out.uint64(window);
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
