// Reads one B+tree, trusting none of its numbers.
import { damagedIndex, type DamagedIndexError } from "../../core/errors.ts";
import type { LocalFile } from "../../core/files.ts";
import type { Location } from "../layout_index.ts";
import {
  BUCKET,
  getOffset,
  IDENTIFIERS,
  IDS,
  KEYWORDS,
  LOCATIONS,
  NODE,
  type NodeTypes,
  PRIMARY,
  SECONDARY,
} from "./pages.ts";
import type { TreeParameters } from "./parameters.ts";

/** A key and what it leads to: with `count` 0 an entry's place, else the page at `offset`. */
export interface TreeEntry extends Location {
  key: string;
  count: number;
}

interface Node {
  type: number;
  keys: string[];
  children: number[];
  next: number;
}

type Page = Node | { type: number; entries: TreeEntry[] };

/** The keys that belong under a page: from `low` on, and before `high`. */
interface Bounds {
  low: string;
  high?: string;
}

const NODE_TYPES = new Set([...Object.values(PRIMARY), ...Object.values(SECONDARY)]);
const MAX_DEPTH = 64;
const CACHED_BYTES = 4 << 20;

export class TreeReader {
  readonly parameters: TreeParameters;
  readonly #file: LocalFile;
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #cache = new Map<number, Page>();
  readonly #bucketType: number;

  constructor(file: LocalFile, parameters: TreeParameters) {
    const { pageSize, secondaryPageSize, pages, secondaryPages, idLimit } = parameters;
    this.parameters = parameters;
    this.#file = file;
    this.#bytes = new Uint8Array(Math.min(file.size, Math.max(pageSize, secondaryPageSize)));
    this.#view = new DataView(this.#bytes.buffer);
    this.#bucketType = idLimit === undefined ? IDENTIFIERS : KEYWORDS;
    const least = parameters.isCompressed
      ? Math.max(pageSize, BUCKET.body * (pages + secondaryPages))
      : pages * pageSize + secondaryPages * secondaryPageSize;
    if (file.size < least) throw this.damaged("it is shorter than its parameters say");
  }

  find(key: string): TreeEntry | undefined {
    const bounds: Bounds = { low: "" };
    for (let offset = 0, depth = 0;; depth++) {
      const page = this.#visit(offset, depth, PRIMARY, this.#bucketType, bounds);
      if ("entries" in page) return page.entries.find((entry) => entry.key === key);
      const { keys, children } = page;
      if (children.length === 0) return undefined;
      const i = childFor(page, key);
      offset = children[i];
      bounds.low = keys[i - 1] ?? bounds.low;
      bounds.high = keys[i] ?? bounds.high;
    }
  }

  /** The same for many keys in one pass, which reads no page twice and decodes only what is asked for. */
  findMany(keys: readonly string[]): (TreeEntry | undefined)[] {
    const found = new Array<TreeEntry | undefined>(keys.length).fill(undefined);
    const descend = (offset: number, depth: number, bounds: Bounds, queries: number[]) => {
      const page =
        (depth > 0 && this.#pickFromBucket(offset, bounds, queries.map((i) => keys[i]))) ||
        this.#visit(offset, depth, PRIMARY, this.#bucketType, bounds);
      if ("entries" in page) {
        for (const i of queries) found[i] = page.entries.find(({ key }) => key === keys[i]);
        return;
      }
      const byChild = page.children.map((): number[] => []);
      for (const i of queries) byChild[childFor(page, keys[i])]?.push(i);
      byChild.forEach((queries, child) => {
        if (queries.length === 0) return;
        const low = page.keys[child - 1] ?? bounds.low, high = page.keys[child] ?? bounds.high;
        descend(page.children[child], depth + 1, { low, high }, queries);
      });
    };
    descend(0, 0, { low: "" }, [...keys.keys()]);
    return found;
  }

  /** The entries whose keys begin with `prefix`, in order. */
  *entries(prefix = ""): Generator<TreeEntry> {
    let count = 0;
    for (const bucket of this.#buckets(0, PRIMARY, this.#bucketType, prefix)) {
      for (const entry of bucket) {
        count++;
        if (entry.key.startsWith(prefix)) yield entry;
        else if (entry.key > prefix) return;
      }
    }
    const { keys } = this.parameters;
    if (prefix === "" && count !== keys) throw this.damaged(`it has ${count} of its ${keys} keys`);
  }

  /** The places of an identifier's entries, in file order. */
  locations(entry: TreeEntry): Location[] {
    if (entry.count === 0) return [entry];
    const found = [...this.#buckets(entry.offset, SECONDARY, LOCATIONS)].flat();
    if (found.length !== entry.count) throw this.#badPage(entry.offset, "leads to too few or many");
    const compare = (a: Location, b: Location) => a.fileId - b.fileId || a.offset - b.offset;
    // dbxflat may file one entry several times.
    return found.sort(compare).filter((one, i) => i === 0 || compare(one, found[i - 1]) !== 0);
  }

  /** The ids of a keyword's entries. */
  *ids({ offset }: TreeEntry): Generator<string> {
    const page = this.#page(offset);
    const isLone = page.type === IDS && "entries" in page;
    for (const bucket of isLone ? [page.entries] : this.#buckets(offset, SECONDARY, IDS)) {
      for (const { key } of bucket) yield key;
    }
  }

  /** Checks what EMBOSS relies on and our own searches do not: that each leaf names the next. */
  checkLeafChain(): void {
    let previous: [number, Node] | undefined;
    const follow = (offset: number) => {
      if (previous && previous[1].next !== offset) {
        throw this.#badPage(previous[0], "does not point at the next leaf");
      }
    };
    const onLeaf = (offset: number, leaf: Node) => {
      follow(offset);
      previous = [offset, leaf];
    };
    for (const _ of this.#buckets(0, PRIMARY, this.#bucketType, "", onLeaf));
    follow(0);
  }

  damaged(reason: string): DamagedIndexError {
    return damagedIndex(this.#file.path, reason);
  }

  /** Goes down from parents to children only, and to no page twice, so it always ends. */
  *#buckets(
    root: number,
    types: NodeTypes,
    bucketType: number,
    from = "",
    onLeaf?: (offset: number, leaf: Node) => void,
  ): Generator<TreeEntry[]> {
    const seen = new Set<number>(), pending = [{ offset: root, depth: 0, low: "" } as Step];
    type Step = Bounds & { offset: number; depth: number };
    while (pending.length > 0) {
      const step = pending.pop()!, { offset, depth } = step;
      if (seen.has(offset)) throw this.#badPage(offset, "is reached twice");
      seen.add(offset);
      const page = this.#visit(offset, depth, types, bucketType, step);
      if ("entries" in page) {
        yield page.entries;
        continue;
      }
      if (page.type === types.leaf) onLeaf?.(offset, page);
      const { keys, children } = page;
      for (let i = children.length - 1; i >= 0 && !(keys[i] <= from); i--) {
        const [low, high] = [keys[i - 1] ?? step.low, keys[i] ?? step.high];
        pending.push({ offset: children[i], depth: depth + 1, low, high });
      }
    }
  }

  #visit(
    offset: number,
    depth: number,
    types: NodeTypes,
    bucketType: number,
    bounds: Bounds,
  ): Page {
    if (depth > MAX_DEPTH) throw this.#badPage(offset, "leads back to itself");
    const page = this.#page(offset), { type } = page;
    const fits = depth === 0
      ? type === types.root
      : type === bucketType || type === types.internal || type === types.leaf;
    if (!fits) throw this.#badPage(offset, "is of the wrong kind for its place");
    if (types !== PRIMARY) return page;
    const [first, last] = "entries" in page
      ? [page.entries[0]?.key, page.entries.at(-1)?.key]
      : [page.keys[0], page.keys.at(-1)];
    if (first < bounds.low || last! >= bounds.high!) {
      throw this.#badPage(offset, "has keys that belong elsewhere");
    }
    return page;
  }

  #page(offset: number): Page {
    let page = this.#cache.get(offset);
    if (page) return page;
    const length = this.#read(offset), type = this.#view.getUint32(0, true);
    page = NODE_TYPES.has(type)
      ? this.#node(type, offset, length)
      : this.#bucket(type, offset, length);
    if (this.#cache.size * this.#bytes.length > CACHED_BYTES) this.#cache.clear();
    this.#cache.set(offset, page);
    return page;
  }

  /** Reads a page into `#bytes`, and says how much of that it may fill. */
  #read(offset: number): number {
    const length = Math.min(this.#bytes.length, this.#file.size - offset);
    if (length < BUCKET.body) throw this.#badPage(offset, "lies past the end of the file");
    this.#file.readSync(this.#bytes.subarray(0, length), offset);
    return length;
  }

  /** If the page is a bucket of keys: its entries with these keys, the others having been checked. */
  #pickFromBucket(offset: number, { low, high }: Bounds, wanted: string[]): Page | undefined {
    const length = this.#read(offset), bytes = this.#bytes;
    if (this.#view.getUint32(0, true) !== this.#bucketType) return undefined;
    return this.#bucket(this.#bucketType, offset, length, (start, end) => {
      const belongs = compareKey(bytes, start, end, low) >= 0 &&
        (high === undefined || compareKey(bytes, start, end, high) < 0);
      if (!belongs) throw this.#badPage(offset, "has keys that belong elsewhere");
      for (const key of wanted) if (compareKey(bytes, start, end, key) === 0) return true;
      return false;
    });
  }

  #node(type: number, offset: number, length: number): Node {
    const view = this.#view, count = view.getUint32(NODE.count, true);
    const need = this.#boundsCheck(offset, length);
    need(NODE.body + 12 * count + 8);
    if (getOffset(view, NODE.self) !== offset || getOffset(view, NODE.overflow) !== 0) {
      throw this.#badPage(offset, "has a corrupt header");
    }
    const node: Node = { type, keys: [], children: [], next: getOffset(view, NODE.next) };
    if (type === PRIMARY.root && count === 0) {
      if (this.parameters.keys === 0) return node;
      throw this.#badPage(offset, "is empty");
    }
    if (type >= SECONDARY.root && this.#bucketType === IDENTIFIERS) {
      need(NODE.body + 16 * count + 8);
      for (let i = 0; i <= count; i++) {
        node.children.push(getOffset(view, NODE.body + 8 * (count + i)));
      }
      return node;
    }
    let at = NODE.body + 4 * count;
    for (let i = 0; i < count; i++) {
      const end = at + view.getUint32(NODE.body + 4 * i, true);
      need(end + 1 + 16);
      node.keys.push(this.#text(at, end));
      node.children.push(getOffset(view, end + 1));
      if (node.keys[i] < node.keys[i - 1]) throw this.#badPage(offset, "has keys out of order");
      at = end + 9;
    }
    node.children.push(getOffset(view, at));
    return node;
  }

  /** `isWanted` gets the span of each key in `#bytes`. */
  #bucket(
    type: number,
    offset: number,
    length: number,
    isWanted?: (start: number, end: number) => boolean,
  ): Page {
    const view = this.#view, count = view.getUint32(BUCKET.count, true);
    const need = this.#boundsCheck(offset, length), references = 8 * this.parameters.referenceFiles;
    const tail = type === IDENTIFIERS ? 16 + references : type === KEYWORDS ? 8 : 0;
    if (
      ![IDENTIFIERS, KEYWORDS, IDS, LOCATIONS].includes(type) ||
      getOffset(view, BUCKET.overflow) !== 0
    ) {
      throw this.#badPage(offset, "has a corrupt header");
    }
    need(BUCKET.body + 4 * count);
    const entries: TreeEntry[] = [];
    for (let i = 0, at = BUCKET.body + (type === LOCATIONS ? 0 : 4 * count); i < count; i++) {
      const size = type === LOCATIONS ? 12 + references : view.getUint32(BUCKET.body + 4 * i, true);
      const numbers = at + size - tail;
      need(size > tail ? at + size : Infinity);
      if (isWanted && !isWanted(at, numbers)) {
        at += size;
        continue;
      }
      const entry = { key: "", fileId: 0, offset: 0, count: 0 };
      if (type === LOCATIONS) {
        entry.offset = getOffset(view, at);
        entry.fileId = view.getUint32(at + 8 + references, true);
      } else entry.key = this.#text(at, numbers);
      if (type === IDS && entry.key === "" && size > 1) {
        throw this.#badPage(offset, "has a blank id");
      }
      if (type === KEYWORDS) entry.offset = getOffset(view, numbers);
      if (type === IDENTIFIERS) {
        entry.fileId = view.getUint32(numbers, true);
        entry.count = view.getUint32(numbers + 4, true);
        entry.offset = getOffset(view, numbers + 8);
      }
      entries.push(entry);
      at += size;
    }
    // EMBOSS leaves its buckets unsorted.
    if (type !== LOCATIONS) entries.sort((a, b) => a.key < b.key ? -1 : 1);
    return { type, entries };
  }

  /** One character a byte, so that strings compare as the bytes do. */
  #text(start: number, end: number): string {
    const bytes = this.#bytes;
    let text = "";
    for (let i = start; i < end && bytes[i] !== 0; i++) text += String.fromCharCode(bytes[i]);
    return text;
  }

  #boundsCheck(offset: number, length: number): (end: number) => void {
    return (end) => {
      if (end > length) throw this.#badPage(offset, "is cut short or corrupt");
    };
  }

  #badPage(offset: number, fault: string): DamagedIndexError {
    return this.damaged(`the page at byte ${offset} ${fault}`);
  }
}

/** The position of the child under which a key belongs. */
function childFor({ keys }: Node, key: string): number {
  let low = 0;
  for (let high = keys.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (keys[middle] <= key) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Compares a stored key, which a zero byte may end, with one that has a character for each byte. */
function compareKey(bytes: Uint8Array, start: number, end: number, key: string): number {
  for (let i = 0; i < key.length; i++) {
    const difference = (start + i < end ? bytes[start + i] : 0) - key.charCodeAt(i);
    if (difference !== 0) return difference;
  }
  return start + key.length < end ? bytes[start + key.length] : 0;
}
