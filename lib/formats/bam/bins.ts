// BAI and CSI file each record under the smallest bin that holds it. Bins form a tree in which
// each has eight children; they are numbered level by level from the root.

export interface Binning {
  /** A leaf covers 2 to the power of this many positions. */
  shift: number;
  /** The levels below the root. */
  depth: number;
}

export const BAI_BINNING: Binning = { shift: 14, depth: 5 };
export const BAI_LIMIT = 2 ** 29;
/** Covers every position that BAM has. */
export const CSI_BINNING: Binning = { shift: 14, depth: 6 };

export function firstBinOf(level: number): number {
  return (8 ** level - 1) / 7;
}

/** The bin of positions `start` up to `end`, counted from 0. For shifts and depths like ours. */
export function binOf(start: number, end: number, { shift, depth }: Binning): number {
  for (let level = depth; level > 0; level--, shift += 3) {
    if (start >> shift === (end - 1) >> shift) return ((1 << 3 * level) - 1) / 7 + (start >> shift);
  }
  return 0;
}

/** The number of the false bin that holds a reference's totals. */
export function totalsBin({ depth }: Binning): number {
  return firstBinOf(depth + 1) + 1;
}

/** A place in BGZF data: its block's offset in the file times 65,536, plus its own in the block. */
export type VirtualOffset = bigint;

export type Chunk = [start: VirtualOffset, end: VirtualOffset];

export function blockOf(offset: VirtualOffset): number {
  return Number(offset >> 16n);
}

export function withinBlock(offset: VirtualOffset): number {
  return Number(offset & 0xffffn);
}

export function virtualOffset(block: number, within: number): VirtualOffset {
  return BigInt(block) << 16n | BigInt(within);
}
