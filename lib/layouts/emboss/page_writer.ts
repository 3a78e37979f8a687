import type { FileWriter } from "../../core/file_writer.ts";
import { BUCKET, LOCATIONS, NODE, type NodeTypes, PRIMARY, putOffset } from "./pages.ts";
import { capacities, type TreeShape } from "./parameters.ts";

/** A page, with the least key beneath it: text, or in a tree of locations an entry's offset. */
export interface Child {
  key: string | number;
  offset: number;
}

interface PlannedNode extends Child {
  type: number;
  children: Child[];
  next: number;
}

/** The entries of a bucket that is being filled. */
export class Bucket {
  readonly type: number;
  readonly bytes: Uint8Array;
  readonly view: DataView;
  readonly lengths: Uint32Array;
  count = 0;
  used = 0;

  constructor(type: number, pageSize: number) {
    this.type = type;
    this.bytes = new Uint8Array(pageSize);
    this.lengths = new Uint32Array(pageSize >> 2);
    this.view = new DataView(this.bytes.buffer);
  }

  /** Takes the entry that was written from `used` up to `end`. */
  push(end: number): void {
    this.lengths[this.count++] = end - this.used;
    this.used = end;
  }

  /** The key of the first entry. */
  firstKey(): string | number {
    if (this.type === LOCATIONS) return Number(this.view.getBigUint64(0, true));
    let key = "";
    for (let i = 0; this.bytes[i] !== 0; i++) key += String.fromCharCode(this.bytes[i]);
    return key;
  }
}

/** Puts pages end to end. Without a file it only counts, to find out where they will lie. */
export class PageWriter {
  position = 0;
  pages = 0;
  secondaryPages = 0;
  readonly #shape: TreeShape;
  readonly #file?: FileWriter;

  constructor(shape: TreeShape, file?: FileWriter) {
    this.#shape = shape;
    this.#file = file;
  }

  /** Writes a bucket and empties it. Returns its offset. */
  bucket(bucket: Bucket, isPrimary: boolean): number {
    const { type, lengths, count, used } = bucket, table = type === LOCATIONS ? 0 : 4 * count;
    const offset = this.#page(BUCKET.body + table + used, isPrimary, ({ bytes, view }, at) => {
      view.setUint32(at, type, true);
      view.setUint32(at + BUCKET.count, count, true);
      for (let i = 0; 4 * i < table; i++) {
        view.setUint32(at + BUCKET.body + 4 * i, lengths[i], true);
      }
      bytes.set(bucket.bytes.subarray(0, used), at + BUCKET.body + table);
    });
    bucket.used = bucket.count = 0;
    return offset;
  }

  /**
   * Writes the nodes over two or more buckets, the root first, and returns the tree's level.
   * With `bucketsFollow`, the buckets' offsets count from the end of these nodes.
   */
  nodes(buckets: Child[], types: NodeTypes, bucketsFollow = false): number {
    const isPrimary = types === PRIMARY, { order, secondaryOrder } = capacities(this.#shape);
    const levels = planLevels(buckets, isPrimary ? order : secondaryOrder, types);
    const nodes = levels.flat(), leaves = levels.at(-1)!;
    let end = this.position;
    for (const node of nodes) {
      node.offset = end;
      end += this.#padded(nodeLength(node.children), isPrimary);
    }
    if (bucketsFollow) { for (const bucket of buckets) bucket.offset += end; }
    leaves.forEach((leaf, i) => leaf.next = leaves[i + 1]?.offset ?? 0);
    if (!isPrimary) nodes[0].next = levels.length - 1;
    for (const node of nodes) {
      this.#page(nodeLength(node.children), isPrimary, (file, at) => putNode(file, at, node));
    }
    return levels.length - 1;
  }

  emptyRoot(): void {
    this.#page(NODE.body + 8, true, ({ view }, at) => view.setUint32(at, PRIMARY.root, true));
  }

  /** EMBOSS reads whole pages, even where the last is short. */
  padEnd(): void {
    const { isCompressed, pageSize, secondaryPageSize } = this.#shape;
    if (isCompressed) this.#file?.write(new Uint8Array(Math.max(pageSize, secondaryPageSize)));
  }

  #padded(length: number, isPrimary: boolean): number {
    const { isCompressed, pageSize, secondaryPageSize } = this.#shape;
    return isCompressed ? length : isPrimary ? pageSize : secondaryPageSize;
  }

  #page(length: number, isPrimary: boolean, put: (file: FileWriter, at: number) => void): number {
    const file = this.#file, size = this.#padded(length, isPrimary);
    if (file) {
      const at = file.reserve(size);
      file.bytes.fill(0, at, file.used = at + size);
      put(file, at);
    }
    if (isPrimary) this.pages++;
    else this.secondaryPages++;
    return (this.position += size) - size;
  }
}

/** The levels from the root down. Children are spread evenly, so that each node has two. */
function planLevels(buckets: Child[], order: number, types: NodeTypes): PlannedNode[][] {
  const levels: PlannedNode[][] = [];
  for (let below = buckets; below.length > 1; below = levels[0]) {
    const count = Math.ceil(below.length / order);
    const type = count === 1 ? types.root : below === buckets ? types.leaf : types.internal;
    const bound = (i: number) => Math.floor(i * below.length / count);
    levels.unshift(Array.from({ length: count }, (_, i) => {
      const children = below.slice(bound(i), bound(i + 1));
      return { key: children[0].key, offset: 0, next: 0, type, children };
    }));
  }
  return levels;
}

function nodeLength(children: Child[]): number {
  const keyLength = ({ key }: Child) => typeof key === "number" ? 8 : 4 + key.length + 1;
  return children.slice(1).reduce((sum, child) => sum + keyLength(child) + 8, NODE.body + 8);
}

function putNode({ bytes, view }: FileWriter, start: number, node: PlannedNode): void {
  const { children } = node, keys = children.slice(1).map(({ key }) => key);
  view.setUint32(start, node.type, true);
  putOffset(view, start + NODE.self, node.offset);
  view.setUint32(start + NODE.count, keys.length, true);
  putOffset(view, start + NODE.next, node.next);
  let at = start + NODE.body;
  if (typeof keys[0] === "number") {
    for (const key of keys) at = putOffset(view, at, key as number);
    for (const child of children) at = putOffset(view, at, child.offset);
    return;
  }
  view.setUint32(start + NODE.keyBytes, keys.join("").length, true);
  at += 4 * keys.length;
  (keys as string[]).forEach((key, i) => {
    view.setUint32(start + NODE.body + 4 * i, key.length, true);
    for (let n = 0; n < key.length; n++) bytes[at++] = key.charCodeAt(n);
    at = putOffset(view, at + 1, children[i].offset);
  });
  putOffset(view, at, children.at(-1)!.offset);
}
