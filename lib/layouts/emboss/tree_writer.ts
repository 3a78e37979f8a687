// Builds one B+tree in bulk from sorted keys.
import { compareBytes, copyBytes, TAB } from "../../core/bytes.ts";
import type { FileWriter } from "../../core/file_writer.ts";
import { yieldToEvents } from "../../core/options.ts";
import { RecordSorter } from "../../../obda/sort/record_sorter.ts";
import { foldBytes } from "./fields.ts";
import { Bucket, type Child, PageWriter } from "./page_writer.ts";
import { IDENTIFIERS, IDS, KEYWORDS, LOCATIONS, PRIMARY, putOffset, SECONDARY } from "./pages.ts";
import { capacities, type TreeShape, type TreeTotals } from "./parameters.ts";

/** Between a keyword and its id. It sorts before every byte of a folded key. */
const BEFORE_ID = 1;
const LOCATION_LENGTH = 12;
const STEP = 1 << 16;

type Records = ReturnType<RecordSorter["sorted"]>;

/** Collects the keys of one field. */
export class TreeWriter {
  readonly shape: TreeShape;
  /** The longest token before cutting, and how many tokens were cut. */
  longest = 0;
  cut = 0;
  readonly #sorter: RecordSorter;

  constructor(shape: TreeShape, spillPath: string, budget: number) {
    this.shape = shape;
    this.#sorter = new RecordSorter({ path: spillPath, budget });
  }

  /** Files a token under an entry's place, given as a bucket of locations holds it. */
  addLocation(token: Uint8Array, start: number, end: number, location: Uint8Array): void {
    const at = this.#putKey(token, start, end, 1 + LOCATION_LENGTH), { bytes } = this.#sorter;
    bytes[at] = TAB;
    this.#sorter.push(copyBytes(location, 0, LOCATION_LENGTH, bytes, at + 1), 0);
  }

  addId(token: Uint8Array, start: number, end: number, id: Uint8Array, from: number, to: number) {
    const limit = this.shape.idLimit!;
    let at = this.#putKey(token, start, end, limit + 2);
    const { bytes } = this.#sorter;
    bytes[at] = BEFORE_ID;
    at = foldBytes(id, from, Math.min(to, from + limit), bytes, at + 1);
    bytes[at] = TAB;
    this.#sorter.push(at + 1, 0);
  }

  /** The nodes come first and point at what follows, so a dry run finds the buckets' places. */
  async write(file: FileWriter, signal?: AbortSignal): Promise<TreeTotals> {
    const { shape } = this, pages = new PageWriter(shape, file);
    const { buckets } = await this.#pass(new PageWriter(shape), signal);
    const level = buckets.length > 0 ? pages.nodes(buckets, PRIMARY, true) : (pages.emptyRoot(), 0);
    const { keys, pairs } = await this.#pass(pages, signal);
    pages.padEnd();
    return { pages: pages.pages, secondaryPages: pages.secondaryPages, level, keys, pairs };
  }

  [Symbol.dispose](): void {
    this.#sorter[Symbol.dispose]();
  }

  #putKey(token: Uint8Array, start: number, end: number, more: number): number {
    const { keyLimit } = this.shape, at = this.#sorter.reserve(keyLimit + more);
    if (end - start > this.longest) this.longest = end - start;
    if (end - start > keyLimit) this.cut++;
    return foldBytes(token, start, Math.min(end, start + keyLimit), this.#sorter.bytes, at);
  }

  async #pass(pages: PageWriter, signal?: AbortSignal) {
    const pass = new Pass(this.shape, pages), records = this.#sorter.sorted();
    while (pass.take(records, STEP)) await yieldToEvents(signal);
    return { buckets: pass.finish(), keys: pass.keys, pairs: pass.pairs };
  }
}

/** Buckets of one tree, written as they fill. */
class BucketRun {
  readonly bucket: Bucket;
  written: Child[] = [];
  readonly #pages: PageWriter;
  readonly #fill: number;
  readonly #isPrimary: boolean;

  constructor(pages: PageWriter, bucket: Bucket, fill: number, isPrimary: boolean) {
    this.bucket = bucket;
    this.#pages = pages;
    this.#fill = fill;
    this.#isPrimary = isPrimary;
  }

  /** Where in the bucket the next entry goes. */
  reserve(): number {
    if (this.bucket.count === this.#fill) this.#flush();
    return this.bucket.used;
  }

  /** Gives all the buckets, and starts afresh. A root needs two, so a lone one gets an empty one. */
  finish(): Child[] {
    if (this.written.length === 0) {
      const empty = new Bucket(this.bucket.type, 0);
      this.written.push({ key: "", offset: this.#pages.bucket(empty, this.#isPrimary) });
    }
    this.#flush();
    return this.written.splice(0);
  }

  #flush(): void {
    const key = this.bucket.firstKey();
    this.written.push({ key, offset: this.#pages.bucket(this.bucket, this.#isPrimary) });
  }
}

/** One run over the sorted records, which writes everything but the primary nodes. */
class Pass {
  keys = 0;
  pairs = 0;
  readonly #pages: PageWriter;
  readonly #isKeyword: boolean;
  readonly #primary: BucketRun;
  /** The ids or locations of the present key. */
  readonly #values: BucketRun;
  #valueCount = 0;
  readonly #key: Uint8Array;
  #keyLength = 0;

  constructor(shape: TreeShape, pages: PageWriter) {
    const { fill, secondaryFill } = capacities(shape), { idLimit } = shape;
    this.#pages = pages;
    this.#isKeyword = idLimit !== undefined;
    const [keyType, valueType] = this.#isKeyword ? [KEYWORDS, IDS] : [IDENTIFIERS, LOCATIONS];
    this.#primary = new BucketRun(pages, new Bucket(keyType, shape.pageSize), fill, true);
    const values = new Bucket(valueType, shape.secondaryPageSize);
    this.#values = new BucketRun(pages, values, secondaryFill, false);
    this.#key = new Uint8Array(shape.keyLimit);
  }

  /** Takes up to `count` records, and says whether there may be more. */
  take(records: Records, count: number): boolean {
    for (let n = 0; n < count; n++) {
      if (!records.next()) return false;
      if (this.#isKeyword) this.#takeId(records);
      else this.#takeLocation(records);
    }
    return true;
  }

  finish(): Child[] {
    this.#endKey();
    return this.keys === 0 ? [] : this.#primary.finish();
  }

  /** Ends the present key if this is another. */
  #moveToKey(bytes: Uint8Array, start: number, end: number): void {
    const key = this.#key;
    // Neighbours in sorted order differ towards the end.
    let i = end - start === this.#keyLength ? end - start : -1;
    while (i > 0 && key[i - 1] === bytes[start + i - 1]) i--;
    if (i === 0) return;
    this.#endKey();
    this.#keyLength = copyBytes(bytes, start, end, key, 0);
  }

  #takeId({ bytes, start, end }: Records): void {
    const from = bytes.indexOf(BEFORE_ID, start) + 1,
      length = end - 1 - from,
      { bucket } = this.#values;
    this.#moveToKey(bytes, start, from - 1);
    const last = bucket.used - bucket.lengths[bucket.count - 1];
    if (
      this.#valueCount > 0 &&
      compareBytes(bytes, from, from + length, bucket.bytes, last, bucket.used - 1) === 0
    ) return;
    const at = copyBytes(bytes, from, from + length, bucket.bytes, this.#values.reserve());
    bucket.bytes[at] = 0;
    bucket.push(at + 1);
    this.#valueCount++;
  }

  #takeLocation({ bytes, view, start, keyEnd }: Records): void {
    const low = view.getInt32(keyEnd + 1),
      high = view.getInt32(keyEnd + 5),
      file = view.getInt32(keyEnd + 9);
    const { bucket } = this.#values, to = bucket.view;
    this.#moveToKey(bytes, start, keyEnd);
    const last = bucket.used - LOCATION_LENGTH;
    const isRepeat = this.#valueCount > 0 && to.getInt32(last) === low &&
      to.getInt32(last + 4) === high && to.getInt32(last + 8) === file;
    if (isRepeat) return;
    const at = this.#values.reserve();
    to.setInt32(at, low);
    to.setInt32(at + 4, high);
    to.setInt32(at + 8, file);
    bucket.push(at + LOCATION_LENGTH);
    this.#valueCount++;
  }

  #endKey(): void {
    const count = this.#valueCount, values = this.#values.bucket, { bucket } = this.#primary;
    if (count === 0) return;
    let at = copyBytes(this.#key, 0, this.#keyLength, bucket.bytes, this.#primary.reserve());
    bucket.bytes[at++] = 0;
    if (this.#isKeyword) {
      const isLone = this.#values.written.length === 0;
      at = putOffset(bucket.view, at, isLone ? this.#pages.bucket(values, false) : this.#subtree());
    } else if (count === 1) {
      bucket.view.setInt32(at, values.view.getInt32(8));
      bucket.view.setInt32(at + 4, 0);
      bucket.view.setInt32(at + 8, values.view.getInt32(0));
      bucket.view.setInt32(at + 12, values.view.getInt32(4));
      at += 16;
      values.used = values.count = 0;
    } else {
      bucket.view.setUint32(at, 0);
      bucket.view.setUint32(at + 4, count, true);
      at = putOffset(bucket.view, at + 8, this.#subtree());
    }
    bucket.push(at);
    this.keys++;
    this.pairs += count;
    this.#valueCount = 0;
  }

  #subtree(): number {
    const buckets = this.#values.finish(), root = this.#pages.position;
    this.#pages.nodes(buckets, SECONDARY);
    return root;
  }
}
