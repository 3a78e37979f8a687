import { concatBytes, decodeText } from "../core/bytes.ts";
import { FormatError } from "../core/errors.ts";
import { groupHits, type Hits, hitsAll } from "../../obda/hits.ts";
import type { StoreRecord } from "../../obda/key_table.ts";
import { INVENTED_NAMESPACE, matchNamespace } from "../../obda/file_names.ts";
import type { TaskOptions } from "../core/options.ts";
import type { Snapshot } from "../../obda/snapshot.ts";
import type { Format } from "../formats/interpreter.ts";
import { MAX_TEXT_LENGTH, placeError, TOO_LONG } from "../formats/parse_entry.ts";
import { withLfLineEnds } from "../io/sniff.ts";
import { lineAtOffset } from "./scan_data_file.ts";
import type { DataSet } from "./data_set.ts";
import { EntryCheck, type IdRule } from "./entry_check.ts";
import { type EntryBatch, fetchEntries } from "./fetch.ts";
import { copiesIn, type IndexStore } from "./index_store.ts";
import { keyFilter, type KeyListOptions } from "./key_filter.ts";
import { PeerKeys } from "./peer_keys.ts";
import { SeenEntries } from "./seen_entries.ts";
import { slices } from "../core/slices.ts";
import type { Verification } from "./verify.ts";

/** The namespace of the keys in the index of one file. */
export const KEY_NAMESPACE = "ID";

/** Looks keys up in a store and fetches their entries, never trusting it further than it checks. */
export class StoreReader<Store extends IndexStore = Snapshot> {
  readonly snapshot: Store;
  readonly data: DataSet;
  /** Unknown for a store over data that no interpreter reads. */
  readonly format?: Format;
  readonly #peerKeys: PeerKeys = new PeerKeys(this);

  constructor(snapshot: Store, data: DataSet, format: Format | undefined) {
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

  hasNamespace(name: string): boolean {
    return matchNamespace(name, this.snapshot.namespaces) !== undefined;
  }

  /** The records of each key. */
  lookup(keys: readonly string[], namespace?: string): Promise<StoreRecord[][]> {
    return groupHits(keys.length, this.hits(keys, this.namespace(namespace)));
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
    if (!order) {
      const seen = copiesIn(this.snapshot) > 0 && new SeenEntries();
      for await (const records of this.snapshot.records()) {
        yield seen ? seen.keepNew(records) : records;
      }
      return;
    }
    for (const numbers of slices(range(0, order.count))) yield await order.records(numbers);
  }

  async *fetch(records: readonly StoreRecord[], signal?: AbortSignal): AsyncGenerator<EntryBatch> {
    const isPeers = this.snapshot.config.manifest === undefined;
    using check = this.format && new EntryCheck(this.format, this.data, isPeers);
    const beginCheck = (record: StoreRecord) => {
      const rule = this.idRule(record);
      return rule && check?.begin(record, rule);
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
    await this.format?.load?.();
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

  /** Checks the whole store against all its data. */
  async verify(options: TaskOptions): Promise<Verification> {
    // A store of any other layout has a reader that overrides this.
    return await (await import("./verify.ts")).verify(this as unknown as StoreReader, options);
  }

  /** What ties a record to its entry, if the entry can be checked at all. */
  protected idRule({ fileId }: StoreRecord): IdRule | undefined {
    const { manifest, files, primaryNamespace } = this.snapshot.config, file = files[fileId];
    if (!manifest) return primaryNamespace === INVENTED_NAMESPACE ? "none" : "any-key";
    if (file.ids !== "name") return file.ids === undefined ? undefined : "none";
    return "copies" in file ? "either-case" : "name";
  }

  protected secondaryHits(
    keys: readonly string[],
    name: string,
    signal?: AbortSignal,
  ): AsyncIterable<Hits> {
    const isDoubtful = !this.snapshot.config.manifest && this.#peerKeys.knows(name);
    return isDoubtful
      ? this.#peerKeys.hits(keys, name, signal)
      : this.snapshot.secondaryHits(keys, name);
  }

  /** The hits of keys that a listing gave. */
  listedHits(
    keys: readonly string[],
    name: string,
    signal?: AbortSignal,
    _pattern?: string,
  ): AsyncIterable<Hits> {
    return this.hits(keys, name, signal);
  }

  /** The hits of keys in the order asked, in bounded batches. `name` is the store's own. */
  async *hits(keys: readonly string[], name: string, signal?: AbortSignal): AsyncGenerator<Hits> {
    const { snapshot } = this, { primaryNamespace } = snapshot.config;
    let batches: Iterable<Hits> | AsyncIterable<Hits>, entriesCheckThemselves = false;
    if (name === primaryNamespace) {
      const hits = await snapshot.primaryHits(keys);
      entriesCheckThemselves = this.format?.selfContained === true && hitsAll(hits, keys.length);
      batches = [hits];
    } else batches = this.secondaryHits(keys, name, signal);
    await this.data.check(entriesCheckThemselves ? "entry" : "whole", signal);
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
