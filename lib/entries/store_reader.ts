import { INVENTED_NAMESPACE, KEY_NAMESPACE, matchNamespace } from "../../obda/file_names.ts";
import { groupHits, type Hits, hitsAll } from "../../obda/hits.ts";
import type { StoreRecord } from "../../obda/key_table.ts";
import type { Snapshot } from "../../obda/snapshot.ts";
import { concatBytes, decodeText } from "../core/bytes.ts";
import { ArgumentError, FormatError } from "../core/errors.ts";
import { type TaskOptions, untilAborted } from "../core/options.ts";
import { slices } from "../core/slices.ts";
import type { Format } from "../formats/interpreter.ts";
import { MAX_TEXT_LENGTH, placeError, TOO_LONG } from "../formats/parse_entry.ts";
import { withLfLineEnds } from "../io/sniff.ts";
import type { DataSet } from "./data_set.ts";
import { EntryCheck, type FoundRecord, type IdRule } from "./entry_check.ts";
import { type EntryBatch, fetchEntries, fetchTextNow, isShort } from "./fetch.ts";
import { copiesIn, type IndexStore } from "./index_store.ts";
import { keyFilter, type KeyListOptions } from "./key_filter.ts";
import type { Matches } from "./pattern_set.ts";
import { PeerKeys } from "./peer_keys.ts";
import { lineAtOffset } from "./scan_data_file.ts";
import { SeenEntries } from "./seen_entries.ts";
import { stoppable } from "./stoppable.ts";
import type { Verification } from "./verify.ts";

const CALLS_AT_ONCE = 1 << 12;

/** Looks keys up in a store and fetches their entries, never trusting it further than it checks. */
export class StoreReader<Store extends IndexStore = Snapshot> {
  readonly snapshot: Store;
  readonly data: DataSet;
  /** Unknown for a store over data that no interpreter reads. */
  readonly format?: Format;
  /** The format with a scanner that finds all the keys that the store has. */
  readonly #keyedFormat?: Format;
  readonly #peerKeys: PeerKeys = new PeerKeys(this);
  /** Whether the format's parser has been loaded. */
  #hasParser = false;
  #callsNow = 0;

  constructor(
    snapshot: Store,
    data: DataSet,
    format: Format | undefined,
    keyedFormat: Format | undefined = format,
  ) {
    this.snapshot = snapshot;
    this.data = data;
    this.format = format;
    this.#keyedFormat = keyedFormat;
  }

  /** Where keys repeat, entry numbers are the primary ids and the keys are secondary. */
  get isNumbered(): boolean {
    const { order, config } = this.snapshot;
    return order !== undefined && config.primaryNamespace === INVENTED_NAMESPACE;
  }

  /** The store's name for a namespace; by default, for that of the keys. */
  namespace(name?: string): string {
    if (name !== undefined) return this.snapshot.namespace(name);
    return this.isNumbered
      ? this.snapshot.namespace(KEY_NAMESPACE)
      : this.snapshot.config.primaryNamespace;
  }

  hasNamespace(name: string): boolean {
    return matchNamespace(name, this.snapshot.namespaces) !== undefined;
  }

  /** The records of each key. */
  lookup(
    keys: readonly string[],
    namespace?: string,
    signal?: AbortSignal,
  ): Promise<StoreRecord[][]> {
    return groupHits(keys.length, this.hits(keys, this.namespace(namespace), signal));
  }

  /** The distinct keys of a namespace, in byte order. */
  async *sortedKeys(options: KeyListOptions): AsyncGenerator<string[]> {
    const name = this.namespace(options.namespace), filter = keyFilter(options);
    await this.data.check("whole");
    for await (const keys of this.snapshot.keys(filter.prefix, name)) yield filter.apply(keys);
  }

  /** The keys that match any of these patterns. Those of one pattern come in byte order. */
  async *matchingKeys(patterns: readonly string[], name: string): AsyncGenerator<Matches> {
    const set = new (await import("./pattern_set.ts")).PatternSet(patterns);
    await this.data.check("whole");
    for (const prefix of set.prefixes) {
      for await (const keys of this.snapshot.keys(prefix, name)) yield set.match(keys);
    }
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
    using check = this.#newCheck(records);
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

  async joinedText(selected: AsyncIterable<StoreRecord[]>, signal?: AbortSignal): Promise<string> {
    let text = "";
    for await (const records of selected) {
      for await (const texts of this.texts(records, signal)) {
        if (texts.reduce((sum, one) => sum + one.length, text.length) > MAX_TEXT_LENGTH) {
          throw new ArgumentError("These entries are too long for one string; stream them instead");
        }
        text += texts.join("");
      }
    }
    return text;
  }

  /** What `parse` makes of each entry, in batches. */
  async *parsed<T>(
    records: readonly StoreRecord[],
    parse: (text: string) => T,
    signal?: AbortSignal,
  ): AsyncGenerator<T[]> {
    await this.format?.load?.();
    this.#hasParser = true;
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

  /** The same in one array. */
  async allParsed<T>(
    records: readonly StoreRecord[],
    parse: (text: string) => T,
    signal?: AbortSignal,
  ): Promise<T[]> {
    return (await Array.fromAsync(this.parsed(records, parse, signal))).flat() as T[];
  }

  /**
   * The text of the entry with this id, through the same checks, if that takes no wait: the store is
   * ours, the entry is short, and its file is plain, local and open from an earlier call. For a miss
   * and in every other case it gives nothing, and the caller goes the usual way.
   */
  textNow(id: string): string | undefined {
    // Awaiting the usual way now and then lets timers and signals through.
    this.#callsNow = (this.#callsNow + 1) % CALLS_AT_ONCE;
    const { format } = this;
    if (this.#callsNow === 0 || !format || this.isNumbered) return undefined;
    const record = this.snapshot.recordNow?.(id);
    if (!record || !isShort(record)) return undefined;
    const file = this.data.fileNow(record.fileId, format.selfContained ? "entry" : "whole");
    if (!file) return undefined;
    const rule = this.idRule(record), check = EntryCheck.acquire(format, this.data, false);
    const text = fetchTextNow(file, record, rule && check.begin(record, rule));
    check[Symbol.dispose]();
    return text;
  }

  /** The same for what `parse` makes of it. A refusal is left to the usual way, which names its line. */
  parsedNow<T>(id: string, parse: (text: string) => T): T | undefined {
    const text = this.#hasParser ? this.textNow(id) : undefined;
    try {
      return text === undefined ? undefined : parse(withLfLineEnds(text));
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
    }
  }

  /** Checks the whole store against all its data. */
  async verify(options: TaskOptions): Promise<Verification> {
    // A store of any other layout has a reader that overrides this.
    const { verify } = await import("./verify.ts");
    return await untilAborted(verify(this as unknown as StoreReader, options), options.signal);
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
    if (this.snapshot.config.manifest) return this.#ownSecondaryHits(keys, name);
    return this.#peerKeys.knows(name)
      ? this.#peerKeys.hits(keys, name, signal)
      : this.snapshot.secondaryHits(keys, name);
  }

  /** The hits of keys that a listing gave. `patternOf` says which pattern each key matched. */
  listedHits(
    keys: readonly string[],
    name: string,
    _patternOf: (query: number) => string,
    signal?: AbortSignal,
  ): AsyncIterable<Hits> {
    return this.hits(keys, name, signal);
  }

  /** The hits of keys in the order asked, in bounded batches. `name` is the store's own. */
  async *hits(keys: readonly string[], name: string, signal?: AbortSignal): AsyncGenerator<Hits> {
    if (name === this.snapshot.config.primaryNamespace) {
      return yield await this.#primaryHits(keys, signal);
    }
    await this.data.check("whole", signal);
    for await (const hits of stoppable(this.secondaryHits(keys, name, signal), signal)) {
      if (this.isNumbered) await this.#putKeysForNumbers(hits, name === KEY_NAMESPACE && keys);
      yield hits;
    }
  }

  async #primaryHits(keys: readonly string[], signal?: AbortSignal): Promise<Hits> {
    const hits = await untilAborted(this.snapshot.primaryHits(keys), signal);
    const entriesCheckThemselves = this.format?.selfContained && hitsAll(hits, keys.length);
    if (!entriesCheckThemselves) await this.data.check("whole", signal);
    // A file is checked when it is opened for a fetch, which leaves only the store's other files.
    else if (this.snapshot.config.files.length > 1 || keys.length === 0) {
      await this.data.check("entry", signal);
    }
    if (this.isNumbered) await this.#putKeysForNumbers(hits, false);
    return hits;
  }

  /** Marks each record with the key that led to it, for its entry to be checked against. */
  async *#ownSecondaryHits(keys: readonly string[], namespace: string): AsyncGenerator<Hits> {
    const eitherCase = Object(this.snapshot.config.manifest!.notes.keys).upperCaseKeys === true;
    const isCheckedAsId = this.isNumbered && namespace === KEY_NAMESPACE;
    for await (const hits of this.snapshot.secondaryHits(keys, namespace)) {
      for (let i = 0; i < hits.records.length && !isCheckedAsId; i++) {
        const record: FoundRecord = hits.records[i];
        record.foundBy = { namespace, key: keys[hits.queries[i]], eitherCase };
      }
      yield hits;
    }
  }

  /** Gives each record its entry's key for an id, which is what the entry is checked against. */
  async #putKeysForNumbers(
    { queries, records }: Hits,
    keys: readonly string[] | false,
  ): Promise<void> {
    const ids = keys
      ? queries.map((query) => keys[query])
      : (await this.snapshot.order!.records(records.map(({ id }) => Number(id)))).map(({ id }) =>
        id
      );
    for (let i = 0; i < records.length; i++) records[i].id = ids[i];
  }

  #newCheck(records: readonly FoundRecord[]): EntryCheck | undefined {
    const format = records.some(({ foundBy }) => foundBy) ? this.#keyedFormat : this.format;
    return format && EntryCheck.acquire(format, this.data, !this.snapshot.config.manifest);
  }
}

export function* range(first: number, end: number): Generator<number> {
  for (let i = first; i < end; i++) yield i;
}
