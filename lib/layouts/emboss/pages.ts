// The pages of an EMBOSS B+tree. Numbers are little-endian, and pointers are offsets in the file.

export interface NodeTypes {
  root: number;
  internal: number;
  leaf: number;
}

/** The nodes of the tree of keys, and those of the small tree that one key may lead to. */
export const PRIMARY: NodeTypes = { root: 1, internal: 2, leaf: 4 };
export const SECONDARY: NodeTypes = { root: 1024, internal: 2048, leaf: 4096 };

/** Buckets, by what they hold. */
export const IDENTIFIERS = 8, KEYWORDS = 32, IDS = 64, LOCATIONS = 128;

/** Where the fields of a node are. In a secondary root, `next` holds the tree's level. */
export const NODE = { self: 4, count: 12, keyBytes: 16, next: 28, overflow: 36, body: 52 } as const;
export const BUCKET = { count: 4, overflow: 8, body: 16 } as const;

export function getOffset(view: DataView, at: number): number {
  return view.getUint32(at, true) + view.getUint32(at + 4, true) * 2 ** 32;
}

/** Returns the position after the number. */
export function putOffset(view: DataView, at: number, value: number): number {
  view.setUint32(at, value >>> 0, true);
  view.setUint32(at + 4, Math.floor(value / 2 ** 32), true);
  return at + 8;
}
