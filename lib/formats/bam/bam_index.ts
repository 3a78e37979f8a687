import { damagedIndex } from "../../core/errors.ts";
import {
  BAI_BINNING,
  type Binning,
  blockOf,
  type Chunk,
  firstBinOf,
  totalsBin,
  type VirtualOffset,
} from "./bins.ts";
import { viewOf } from "./byte_writer.ts";

export const BAI_MAGIC = 0x01494142, CSI_MAGIC = 0x01495343;

/** The bins of this many references are kept listed. */
const MOST_LISTED = 4096;

/** Where one reference's parts are in the index's bytes. */
interface Parts {
  /** By bin, the place of its number of chunks. */
  bins: Map<number, number>;
  windowsAt: number;
  windows: number;
}

/** A BAI, or a decompressed CSI. A reference's bins are listed when it is first asked about. */
export class BamIndex {
  readonly path: string;
  readonly bytes: Uint8Array;
  /** The records on each reference, unless the index leaves that out. */
  readonly counts?: number[];
  /** Those and the records on no reference. */
  readonly total?: number;
  /** From the first record with a reference to the end of the last, if there is any. */
  readonly extent?: Chunk;
  readonly #view: DataView;
  readonly #isCsi: boolean;
  readonly #binning: Binning = BAI_BINNING;
  readonly #totalsBin: number;
  readonly #starts: number[] = [];
  readonly #parts = new Map<number, Parts>();

  constructor(bytes: Uint8Array, path: string) {
    this.path = path;
    this.bytes = bytes;
    this.#view = viewOf(bytes);
    const magic = this.#uint32(0);
    this.#isCsi = magic === CSI_MAGIC;
    if (!this.#isCsi && magic !== BAI_MAGIC) throw damagedIndex(path, "it is neither BAI nor CSI");
    if (this.#isCsi) this.#binning = { shift: this.#uint32(4), depth: this.#uint32(8) };
    if (this.#binning.shift > 40 || this.#binning.depth > 10) {
      throw damagedIndex(path, "its bins are of an impossible size");
    }
    this.#totalsBin = totalsBin(this.#binning);
    const { counts, extent, end } = this.#survey(this.#isCsi ? 16 + this.#uint32(12) : 4);
    this.counts = counts;
    this.extent = extent;
    if (end + 8 <= bytes.length) this.total = counts?.reduce((a, b) => a + b, this.#count(end));
  }

  /** Queries within one stretch of this many positions get the same chunks. */
  get leafSize(): number {
    return 2 ** this.#binning.shift;
  }

  get referenceCount(): number {
    return this.#starts.length;
  }

  /** Where records that overlap `start` up to `end` may be, in order. No two share a block. */
  chunks(reference: number, start: number, end: number): Chunk[] {
    const parts = this.#partsOf(reference), { shift, depth } = this.#binning;
    end = Math.min(end, 2 ** (shift + 3 * depth));
    if (start >= end) return [];
    const least = this.#leastOffset(parts, start), found: Chunk[] = [];
    const take = (place: number | undefined) => {
      for (const [from, to] of place === undefined ? [] : this.#chunksAt(place)) {
        if (to > least) found.push([from > least ? from : least, to]);
      }
    };
    for (let level = 0; level <= depth; level++) {
      const width = 2 ** (shift + 3 * (depth - level)), base = firstBinOf(level);
      const first = base + Math.floor(start / width), last = base + Math.floor((end - 1) / width);
      if (last - first < parts.bins.size) {
        for (let bin = first; bin <= last; bin++) take(parts.bins.get(bin));
      } else for (const [bin, place] of parts.bins) if (bin >= first && bin <= last) take(place);
    }
    const merged: Chunk[] = [];
    for (const chunk of found.sort(([a], [b]) => a < b ? -1 : 1)) {
      const previous = merged.at(-1);
      if (!previous || blockOf(chunk[0]) > blockOf(previous[1])) merged.push(chunk);
      else if (chunk[1] > previous[1]) previous[1] = chunk[1];
    }
    return merged;
  }

  /** Checks the whole index and notes where each reference begins. It makes no object for a chunk. */
  #survey(at: number): { counts?: number[]; extent?: Chunk; end: number } {
    const counts: number[] = [], references = this.#uint32(at);
    /** The places of the least start and the greatest end, or 0. */
    let first = 0, last = 0, count = 0;
    const onBin = (bin: number, place: number) => {
      const chunks = this.#uint32(place);
      if (bin === this.#totalsBin) {
        count = chunks < 2 ? -1 : this.#count(place + 20) + this.#count(place + 28);
        return;
      }
      for (let start = place + 4; start < place + 16 * chunks; start += 16) {
        if (this.#precedes(start + 8, start)) {
          throw damagedIndex(this.path, "a chunk ends before it starts");
        }
        if (first === 0 || this.#precedes(start, first)) first = start;
        if (last === 0 || this.#precedes(last, start + 8)) last = start + 8;
      }
    };
    for (at += 4; counts.length < references; counts.push(count)) {
      count = this.#uint32(at) === 0 ? 0 : -1;
      this.#starts.push(at);
      const { windowsAt, windows } = this.#walk(at, onBin);
      at = windowsAt + 8 * windows;
    }
    return {
      counts: counts.includes(-1) ? undefined : counts,
      extent: first === 0 ? undefined : [this.#uint64(first), this.#uint64(last)],
      end: at,
    };
  }

  /** Compares the 64-bit numbers at two places. */
  #precedes(a: number, b: number): boolean {
    const view = this.#view, high = view.getUint32(a + 4, true) - view.getUint32(b + 4, true);
    return (high || view.getUint32(a, true) - view.getUint32(b, true)) < 0;
  }

  #count(at: number): number {
    return this.#view.getUint32(at, true) + 2 ** 32 * this.#view.getUint32(at + 4, true);
  }

  /** No record that reaches `start` comes before this. */
  #leastOffset({ bins, windows, windowsAt }: Parts, start: number): VirtualOffset {
    const leaf = Math.floor(start / 2 ** this.#binning.shift);
    if (!this.#isCsi) {
      return windows === 0 ? 0n : this.#uint64(windowsAt + 8 * Math.min(leaf, windows - 1));
    }
    // Each bin has it for its own start, so the nearest one to the left or above serves.
    for (
      let bin = firstBinOf(this.#binning.depth) + leaf;;
      bin = bin % 8 === 1 ? (bin - 1) / 8 : bin - 1
    ) {
      if (bins.has(bin)) return this.#uint64(bins.get(bin)! - 8);
      if (bin === 0) return 0n;
    }
  }

  #partsOf(reference: number): Parts {
    let parts = this.#parts.get(reference);
    if (!parts) {
      const bins = new Map<number, number>();
      parts = {
        bins,
        ...this.#walk(this.#starts[reference], (bin, place) => bins.set(bin, place)),
      };
      if (this.#parts.size === MOST_LISTED) this.#parts.clear();
      this.#parts.set(reference, parts);
    }
    return parts;
  }

  #walk(at: number, onBin: (bin: number, place: number) => void): Omit<Parts, "bins"> {
    const bins = this.#uint32(at);
    at += 4;
    for (let i = 0; i < bins; i++) {
      const bin = this.#uint32(at), place = at + (this.#isCsi ? 12 : 4);
      if (bin > this.#totalsBin) throw damagedIndex(this.path, `there is no bin ${bin}`);
      at = place + 4 + 16 * this.#uint32(place);
      this.#need(at);
      onBin(bin, place);
    }
    if (this.#isCsi) return { windowsAt: at, windows: 0 };
    this.#need(at + 4 + 8 * this.#uint32(at));
    return { windowsAt: at + 4, windows: this.#uint32(at) };
  }

  #chunksAt(place: number): Chunk[] {
    const chunks: Chunk[] = [];
    for (let left = this.#uint32(place), at = place + 4; left > 0; left--, at += 16) {
      chunks.push([this.#uint64(at), this.#uint64(at + 8)]);
    }
    return chunks;
  }

  #need(end: number): void {
    if (end > this.#view.byteLength) throw damagedIndex(this.path, "it is cut short");
  }

  #uint32(at: number): number {
    this.#need(at + 4);
    return this.#view.getUint32(at, true);
  }

  #uint64(at: number): VirtualOffset {
    return this.#view.getBigUint64(at, true);
  }
}
