import { concatBytes, decodeText } from "../../obda/bytes.ts";
import { FormatError } from "../../obda/errors.ts";
import { groupHits, type Hits, hitsAll } from "../../obda/hits.ts";
import type { StoreRecord } from "../../obda/key_table.ts";
import { INVENTED_NAMESPACE } from "../../obda/layout.ts";
import { type Rule, TASK_RULES } from "../../obda/options.ts";
import type { Snapshot } from "../../obda/snapshot.ts";
import type { Format } from "../formats/interpreter.ts";
import { MAX_TEXT_LENGTH, placeError, TOO_LONG } from "../formats/parse_entry.ts";
import { withLfLineEnds } from "../io/sniff.ts";
import { lineAtOffset } from "./data_file.ts";
import type { DataSet } from "./data_set.ts";
import { EntryCheck, type IdRule } from "./entry_check.ts";
import { type EntryBatch, fetchEntries } from "./fetch.ts";
import { keyFilter, type KeyListOptions } from "./key_filter.ts";
import { PeerKeys } from "./peer_keys.ts";

/** Options of the calls that fetch many entries by key. */
export interface FetchOptions {
  /** A secondary namespace, such as `ACC`, to look in instead of the ids. */
  namespace?: string;
  /** Hears of each key that has no entry. */
  onMissing?: (key: string) => void;
  /** Stops the call. */
  signal?: AbortSignal;
}

export const FETCH_RULES: Record<keyof FetchOptions, Rule> = {
  namespace: "string",
  onMissing: "function",
  signal: TASK_RULES.signal,
};

/** The namespace of the keys in the index of one file. */
export const KEY_NAMESPACE = "ID";
/** How many keys or numbers are looked up in one pass over an index. */
const SLICE = 1 << 17;

export function* slices<T>(items: Iterable<T>): Generator<T[]> {
  let slice: T[] = [];
  for (const item of items) {
    if (slice.push(item) < SLICE) continue;
    yield slice;
    slice = [];
  }
  if (slice.length > 0) yield slice;
}

/** Looks keys up in a store and fetches their entries, never trusting it further than it checks. */
export class StoreReader {
  readonly snapshot: Snapshot;
  readonly data: DataSet;
  /** Unknown for a store over data that no interpreter reads. */
  readonly format?: Format;
  readonly #peerKeys: PeerKeys = new PeerKeys(this);

  constructor(snapshot: Snapshot, data: DataSet, format: Format | undefined) {
    this.snapshot = snapshot;
    this.data = data;
    this.format = format;
  }

  /** Where keys repeat, entry numbers are the primary ids and the keys are secondary. */
  get isNumbered(): boolean {
    const { order, config } = this.snapshot;
    return order !== undefined && config.primaryNamespace === INVENTED_NAMESPACE;
  }

  /** The store's name for a namespace; by default, for that of the keys. */
  namespace(name?: string): string {
    return this.snapshot.namespace(name ?? (this.isNumbered ? KEY_NAMESPACE : undefined));
  }

  /** The records of each key. */
  lookup(keys: readonly string[], namespace?: string): Promise<StoreRecord[][]> {
    return groupHits(keys.length, this.#hits(keys, this.namespace(namespace)));
  }

  /** The records of all keys in the order asked, in bounded batches. */
  async *select(
    keys: Iterable<string>,
    { namespace, onMissing, signal }: FetchOptions,
    narrow?: (hits: Hits) => Promise<Hits>,
  ): AsyncGenerator<StoreRecord[]> {
    const name = this.namespace(namespace);
    for (const slice of slices(keys)) {
      // A batch is held back until the next, so that a call with one batch hears of misses first.
      let held: StoreRecord[] | undefined, unseen = 0;
      const passTo = (query: number) => {
        for (; unseen < query; unseen++) onMissing?.(slice[unseen]);
        unseen = query + 1;
      };
      for await (const all of this.#hits(slice, name, signal)) {
        if (held) yield held;
        const { queries, records } = narrow ? await narrow(all) : all;
        queries.forEach(passTo);
        held = records;
      }
      passTo(slice.length);
      if (held) yield held;
    }
  }

  /** The distinct keys of a namespace, in byte order. */
  async *sortedKeys(options: KeyListOptions): AsyncGenerator<string[]> {
    const name = this.namespace(options.namespace), filter = keyFilter(options);
    await this.data.check("whole");
    for await (const keys of this.snapshot.keys(filter.prefix, name)) yield filter.apply(keys);
  }

  /** The records of every entry: in file order where the store knows it, else by id. */
  async *allRecords(): AsyncGenerator<StoreRecord[]> {
    await this.data.check("whole");
    const { order } = this.snapshot;
    if (!order) return yield* this.snapshot.records();
    for (const numbers of slices(range(0, order.count))) yield await order.records(numbers);
  }

  async *fetch(records: readonly StoreRecord[], signal?: AbortSignal): AsyncGenerator<EntryBatch> {
    const { manifest, files, primaryNamespace } = this.snapshot.config;
    using check = this.format && new EntryCheck(this.format, this.data, manifest === undefined);
    const peerRule: IdRule = primaryNamespace === INVENTED_NAMESPACE ? "none" : "any-key";
    const beginCheck = (record: StoreRecord) => {
      if (!manifest) return check?.begin(record, peerRule);
      const { ids } = files[record.fileId];
      return ids === undefined ? undefined : check?.begin(record, ids === "name" ? ids : "none");
    };
    yield* fetchEntries(records, { data: this.data, beginCheck, signal });
  }

  async *stream(
    selected: AsyncIterable<StoreRecord[]>,
    signal?: AbortSignal,
  ): AsyncGenerator<Uint8Array> {
    for await (const records of selected) {
      for await (const { bytes } of this.fetch(records, signal)) if (bytes.length > 0) yield bytes;
    }
  }

  /** The text of each entry, in batches. */
  async *texts(records: readonly StoreRecord[], signal?: AbortSignal): AsyncGenerator<string[]> {
    const long = records.find(({ length }) => length > MAX_TEXT_LENGTH);
    if (long) {
      const place = { path: this.data.path(long.fileId), offset: long.offset, record: long.id };
      throw new FormatError(`Cannot read ${long.id}: ${TOO_LONG}; stream its bytes`, place);
    }
    const pieces: Uint8Array[] = [];
    for await (const { bytes, ends } of this.fetch(records, signal)) {
      if (ends.length === 0) pieces.push(bytes);
      else if (pieces.length > 0) yield [decodeText(concatBytes([...pieces.splice(0), bytes]))];
      else yield ends.map((end, i) => decodeText(bytes, ends[i - 1] ?? 0, end));
    }
  }

  /** What `parse` makes of each entry, in batches. */
  async *parsed<T>(
    records: readonly StoreRecord[],
    parse: (text: string) => T,
    signal?: AbortSignal,
  ): AsyncGenerator<T[]> {
    let done = 0;
    for await (const texts of this.texts(records, signal)) {
      const batch: T[] = [];
      try {
        for (const text of texts) batch.push(parse(withLfLineEnds(text)));
      } catch (error) {
        if (!(error instanceof FormatError)) throw error;
        const { fileId, offset, id } = records[done + batch.length], path = this.data.path(fileId);
        const line = await lineAtOffset(path, offset);
        throw placeError(error, this.format!, { path, line, offset, record: id || undefined });
      }
      done += batch.length;
      yield batch;
    }
  }

  async *#hits(keys: readonly string[], name: string, signal?: AbortSignal): AsyncGenerator<Hits> {
    const { snapshot } = this, { manifest, primaryNamespace } = snapshot.config;
    let batches: Iterable<Hits> | AsyncIterable<Hits>, vouched = false;
    if (name === primaryNamespace) {
      const hits = await snapshot.primaryHits(keys);
      vouched = this.format?.selfContained === true && hitsAll(hits, keys.length);
      batches = [hits];
    } else if (!manifest && this.#peerKeys.knows(name)) {
      batches = this.#peerKeys.hits(keys, name, signal);
    } else batches = snapshot.secondaryHits(keys, name);
    await this.data.check(vouched ? "entry" : "whole", signal);
    for await (const hits of batches) {
      if (this.isNumbered) await this.#putKeysForNumbers(hits, name === KEY_NAMESPACE && keys);
      yield hits;
    }
  }

  /** Gives each record its entry's key for an id, which is what the entry is checked against. */
  async #putKeysForNumbers(
    { queries, records }: Hits,
    keys: readonly string[] | false,
  ): Promise<void> {
    if (keys) return records.forEach((record, i) => record.id = keys[queries[i]]);
    const keyed = await this.snapshot.order!.records(records.map(({ id }) => Number(id)));
    records.forEach((record, i) => record.id = keyed[i].id);
  }
}

export function* range(first: number, end: number): Generator<number> {
  for (let i = first; i < end; i++) yield i;
}
