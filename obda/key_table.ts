import { ByteList, decodeText, SPACE, TAB } from "../lib/core/bytes.ts";
import { damagedIndex, type DamagedIndexError, quote } from "../lib/core/errors.ts";
import { type ByteSource, LocalFile, memorySource, readBytes } from "../lib/core/files.ts";
import { HEADER_LENGTH } from "./file_names.ts";
import { LocalSearch } from "./local_search.ts";
import { type Compare, RecordTable, type Search } from "./record_table.ts";

const TARGETS_AT_ONCE = 1 << 17;
/** Until a table has had this many searches for one key, reading ahead for more is not worth it. */
const FEW_SEARCHES = 8;

/** Where an entry lies. */
export interface StoreRecord {
  /** Its id in the primary namespace. */
  id: string;
  /** Its file, as a position in the store's `files`. */
  fileId: number;
  /** Its first byte, counted from 0. */
  offset: number;
  /** Its length in bytes. */
  length: number;
  /**
   * Set when BioJava cut the secondary record short, so that this is one candidate of several:
   * look for the key in the entry itself.
   */
  doubtful?: true;
}

/** A `key_*.key` or `id_*.index` file: sorted, padded records of `key TAB rest`. */
export class KeyTable {
  readonly rows: RecordTable;
  /** BioJava alone pads the header with spaces, and it alone cuts records that do not fit. */
  readonly cutsRecords: boolean;
  #loneSearches = 0;
  /** For `findNow`: the search, its one key, and the comparison with that. */
  #local?: { search: LocalSearch; key: ByteList; compare: Compare };

  constructor(rows: RecordTable, cutsRecords = false) {
    this.rows = rows;
    this.cutsRecords = cutsRecords;
  }

  static empty(path: string): KeyTable {
    return new KeyTable(new RecordTable(memorySource(path, new Uint8Array(0)), 1, 0));
  }

  static async open(source: ByteSource): Promise<KeyTable> {
    const header = decodeText(await readBytes(source, 0, HEADER_LENGTH));
    const width = /^ *\d+ *$/.test(header) && header.length === HEADER_LENGTH ? +header : NaN;
    if (source.size === HEADER_LENGTH && width === 0) return KeyTable.empty(source.path);
    if (!(width > 0)) throw damagedIndex(source.path, "it does not begin with a record width");
    if ((source.size - HEADER_LENGTH) % width !== 0) {
      throw damagedIndex(source.path, "it ends in the middle of a record");
    }
    return new KeyTable(new RecordTable(source, width, HEADER_LENGTH), header.includes(" "));
  }

  /** Visits the records whose whole key is one of `keys`. */
  find(
    keys: readonly string[],
    onMatch: Search["onMatch"],
  ): Promise<void> {
    if (keys.length === 1 && this.findNow(keys[0], onMatch)) return Promise.resolve();
    // A search that a corrupt record led astray always ends beside one.
    const onMiss = (bytes: Uint8Array, at: number) => void this.keyEnd(bytes, at);
    return this.rows.search({
      queries: keys.length,
      compare: this.#comparer(encoded(keys)),
      onMatch,
      onMiss,
    });
  }

  /**
   * The same for one key without waiting. Gives false, having visited nothing, if the table is not a
   * local file or has had few searches, or if the key has very many records.
   */
  findNow(key: string, onMatch: Search["onMatch"]): boolean {
    const { source, width, count } = this.rows;
    if (!this.#local) {
      this.#loneSearches++;
      if (this.#loneSearches < FEW_SEARCHES || !(source instanceof LocalFile)) return false;
      const key = new ByteList();
      this.#local = {
        search: new LocalSearch(this.rows, source),
        key,
        compare: this.#comparer(key),
      };
    }
    const { search, compare, key: list } = this.#local;
    list.count = 0;
    list.pushText(key);
    const start = search.find(compare), { block, firstRow } = search;
    let end = start;
    while (end < block.length && compare(0, block, end) === 0) end += width;
    if (end === block.length && firstRow + end / width < count) return false;
    for (let at = start; at < end; at += width) onMatch(0, block, at, firstRow + at / width);
    // As in `find`, a miss must lie between sound records.
    if (start === end && start > 0) this.keyEnd(block, start - width);
    if (start === end && start < block.length) this.keyEnd(block, start);
    return true;
  }

  /** The ids that secondary keys name, in the order asked. A key may have millions, so in batches. */
  async *targets(keys: readonly string[]): AsyncGenerator<{ queries: number[]; ids: string[] }> {
    const firstRows = new Float64Array(keys.length), counts = new Float64Array(keys.length);
    await this.find(keys, (query, _bytes, _at, row) => {
      if (counts[query]++ === 0) firstRows[query] = row;
    });
    for (let query = 0, taken = 0; query < keys.length;) {
      const queries: number[] = [], rows: number[] = [];
      while (query < keys.length && rows.length < TARGETS_AT_ONCE) {
        if (taken === counts[query]) {
          query++;
          taken = 0;
        } else {
          queries.push(query);
          rows.push(firstRows[query] + taken++);
        }
      }
      const ids = new Array<string>(rows.length);
      await this.rows.pick(rows, (i, bytes, at) => ids[i] = this.target(bytes, at));
      yield { queries, ids };
    }
  }

  /** Maps, a block at a time, the records whose key begins with `prefix`. */
  async *scan<T>(prefix: string, map: (bytes: Uint8Array, at: number) => T): AsyncGenerator<T[]> {
    const first = prefix ? await this.rows.lowerBound(this.#comparer(encoded([prefix]))) : 0;
    const compare = this.#comparer(encoded([prefix]), true);
    for await (const block of this.rows.blocks(first)) {
      const batch: T[] = [];
      let at = 0;
      for (; at < block.length && compare(0, block, at) === 0; at += this.rows.width) {
        batch.push(map(block, at));
      }
      if (batch.length > 0) yield batch;
      if (at < block.length) return;
    }
  }

  keyEnd(bytes: Uint8Array, at: number): number {
    for (let i = at; i < at + this.rows.width; i++) if (bytes[i] === TAB) return i;
    throw this.malformed(bytes, at);
  }

  key(bytes: Uint8Array, at: number): string {
    return decodeText(bytes, at, this.keyEnd(bytes, at));
  }

  /** The end of a record without its padding. */
  recordEnd(bytes: Uint8Array, at: number): number {
    let end = at + this.rows.width;
    while (end > at && (bytes[end - 1] === SPACE || bytes[end - 1] === 0)) end--;
    return end;
  }

  /** The primary id that a secondary record names. */
  target(bytes: Uint8Array, at: number): string {
    return decodeText(bytes, this.keyEnd(bytes, at) + 1, this.recordEnd(bytes, at));
  }

  /** Reads a primary record. Its numbers are taken from the right, since a peer's id may hold tabs. */
  location(bytes: Uint8Array, at: number, id: string): StoreRecord {
    const record = { id, fileId: 0, offset: 0, length: 0 };
    let i = this.recordEnd(bytes, at) - 1;
    for (let field = 0; field < 3; field++, i--) {
      let value = 0, scale = 1;
      for (; i >= at && bytes[i] >= 48 && bytes[i] <= 57; i--, scale *= 10) {
        value += (bytes[i] - 48) * scale;
      }
      if (scale === 1 || i < at || bytes[i] !== TAB) throw this.malformed(bytes, at);
      if (field === 0) record.length = value;
      else if (field === 1) record.offset = value;
      else record.fileId = value;
    }
    return record;
  }

  malformed(bytes: Uint8Array, at: number): DamagedIndexError {
    const text = decodeText(bytes, at, at + Math.min(this.rows.width, 60));
    return damagedIndex(this.rows.source.path, `it has the malformed record ${quote(text)}`);
  }

  #comparer(keys: ByteList, prefixOnly = false): Compare {
    const width = this.rows.width;
    return (query, bytes, at) => {
      const { bytes: text, bounds } = keys;
      const start = bounds[query], length = bounds[query + 1] - start;
      for (let i = 0; i < length; i++) {
        const byte = bytes[at + i];
        if (i === width || byte === TAB) return 1;
        if (byte !== text[start + i]) return text[start + i] - byte;
      }
      return prefixOnly || (length < width && bytes[at + length] === TAB) ? 0 : -1;
    };
  }
}

function encoded(keys: readonly string[]): ByteList {
  const list = new ByteList();
  for (const key of keys) list.pushText(key);
  return list;
}
