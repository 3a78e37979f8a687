// Builds one B+tree in bulk from sorted keys.
import { compareBytes, copyBytes, TAB } from "../../../obda/bytes.ts";
import type { FileWriter } from "../../../obda/file_writer.ts";
import { breathe } from "../../../obda/options.ts";
import { RecordSorter } from "../../../obda/record_sorter.ts";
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
    while (pass.take(records, STEP)) await breathe(signal);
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
    if (this.bucket.lengths.length === this.#fill) this.#flush();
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
  /** The last record, which begins with the present key. */
  readonly #last: Uint8Array;
  #lastLength = 0;
  #keyLength = 0;

  constructor(shape: TreeShape, pages: PageWriter) {
    const { fill, secondaryFill } = capacities(shape), { idLimit } = shape;
    this.#pages = pages;
    this.#isKeyword = idLimit !== undefined;
    const [keyType, valueType] = this.#isKeyword ? [KEYWORDS, IDS] : [IDENTIFIERS, LOCATIONS];
    this.#primary = new BucketRun(pages, new Bucket(keyType, shape.pageSize), fill, true);
    const values = new Bucket(valueType, shape.secondaryPageSize);
    this.#values = new BucketRun(pages, values, secondaryFill, false);
    this.#last = new Uint8Array(shape.keyLimit + 2 + (idLimit ?? LOCATION_LENGTH));
  }

  /** Takes up to `count` records, and says whether there may be more. */
  take(records: Records, count: number): boolean {
    for (let n = 0; n < count; n++) {
      if (!records.next()) return false;
      const { bytes, start, end } = records, last = this.#last;
      let keyEnd = records.keyEnd;
      if (this.#isKeyword) { for (keyEnd = start; bytes[keyEnd] !== BEFORE_ID;) keyEnd++; }
      if (compareBytes(bytes, start, keyEnd, last, 0, this.#keyLength) !== 0) this.#endKey();
      else if (compareBytes(bytes, start, end, last, 0, this.#lastLength) === 0) continue;
      this.#lastLength = copyBytes(bytes, start, end, last, 0);
      this.#keyLength = keyEnd - start;
      const { bucket } = this.#values;
      const at = copyBytes(bytes, keyEnd + 1, end, bucket.bytes, this.#values.reserve());
      if (this.#isKeyword) bucket.bytes[at - 1] = 0;
      bucket.push(at);
      this.#valueCount++;
    }
    return true;
  }

  finish(): Child[] {
    this.#endKey();
    return this.keys === 0 ? [] : this.#primary.finish();
  }

  #endKey(): void {
    const count = this.#valueCount, values = this.#values.bucket, { bucket } = this.#primary;
    if (count === 0) return;
    let at = copyBytes(this.#last, 0, this.#keyLength, bucket.bytes, this.#primary.reserve());
    bucket.bytes[at++] = 0;
    if (this.#isKeyword) {
      const isLone = this.#values.written.length === 0;
      at = putOffset(bucket.view, at, isLone ? this.#pages.bucket(values, false) : this.#subtree());
    } else if (count === 1) {
      copyBytes(values.bytes, 8, LOCATION_LENGTH, bucket.bytes, at);
      bucket.view.setUint32(at + 4, 0);
      at = copyBytes(values.bytes, 0, 8, bucket.bytes, at + 8);
      values.used = values.lengths.length = 0;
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
