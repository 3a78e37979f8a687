import { BioStore, type LookupOptions } from "../../obda/bio_store.ts";
import { concatBytes } from "../core/bytes.ts";
import { NotFoundError, quote } from "../core/errors.ts";
import type { StoreRecord } from "../../obda/key_table.ts";
import {
  checkOptions,
  checkValue,
  oneOf,
  PATH,
  type Rule,
  STORE_NAME,
  TASK_RULES,
  type TaskOptions,
  toStrings,
} from "../core/options.ts";
import type { SequenceRecord } from "../formats/interpreter.ts";
import { parseSequence } from "../formats/parse_entry.ts";
import { chooseFormat, FORMAT_RULES, type FormatOptions } from "../formats/registry.ts";
import { HTTP_RULE } from "../io/http_request.ts";
import type { RemoteOptions } from "../io/locations.ts";
import type { KeyOptions } from "../formats/shared/keys/key_options.ts";
import type { Layout, WritableLayout } from "../entries/layout.ts";
import type { IdMaker } from "./build_database.ts";
import { entryCount, type IndexStore } from "../entries/index_store.ts";
import { KEY_LIST_RULES, type KeyListOptions } from "../entries/key_filter.ts";
import { readerOver } from "../entries/reader_over.ts";
import { openStore } from "./open_store.ts";
import type { StoreReader } from "../entries/store_reader.ts";
import type { Verification } from "../entries/verify.ts";
import { FETCH_RULES, type FetchOptions, selectRecords } from "../entries/select_records.ts";
import { INTERNAL } from "../../obda/internal.ts";

/** Options of {@link IndexedSequenceDB.open}. */
export interface OpenDatabaseOptions<Parsed = SequenceRecord> extends FormatOptions, RemoteOptions {
  /** How added files' entries get their ids. Default: as in the store so far, or else `name`. */
  idMaker?: IdMaker<Parsed>;
  /** The folder that holds the data files, if they are not where the store expects them. */
  dataDir?: string;
  /** Receives the warnings of calls that have no `onWarning` of their own. */
  onWarning?: TaskOptions["onWarning"];
}

/** Options of {@link IndexedSequenceDB.create}. */
export interface CreateDatabaseOptions<Parsed = SequenceRecord>
  extends FormatOptions, KeyOptions, TaskOptions {
  /**
   * `obda` makes a folder, `emboss` a `NAME.ent` with its trees beside it, and `tab` a store file
   * and `STORE.index`. Default: `emboss` for a location that ends in `.ent`, else `obda`.
   */
  layout?: WritableLayout;
  /** Default: the folder's name. */
  name?: string;
  /** How entries get their ids. Default: `name`. */
  idMaker?: IdMaker<Parsed>;
  /** Also replaces a store that another program wrote; one of ours always is. Default: false. */
  overwrite?: boolean;
  /**
   * If a store is there, adds the files to it as `addFile` does. Its layout and keys may be repeated
   * in the options, but not changed. Default: false.
   */
  add?: boolean;
}

type Reader = StoreReader<IndexStore>;

const ID_MAKER: Rule = [
  '"name", "urn" or a function',
  (value) => typeof value === "function" || /^(name|urn)$/i.test(String(value)),
];

/**
 * A database over any number of files of one format, with unique ids and secondary namespaces.
 * `Parsed` is what the format's interpreter makes of an entry.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { IndexedSequenceDB } from "@flatdex/flatdex";
 *
 * await using db = await IndexedSequenceDB.create("proteins", ["testdata/entries.dat"]);
 * assert.equal((await db.getSequence("GLB2_TEST")).sequence, "MVLSEAEK");
 * assert.equal((await db.lookup("X00002", { namespace: "ACC" })).length, 2);
 * ```
 */
export class IndexedSequenceDB<Parsed = SequenceRecord> {
  readonly #store: BioStore;
  readonly #options: OpenDatabaseOptions<Parsed>;
  readonly #readers = new WeakMap<IndexStore, Reader>();

  private constructor(store: BioStore, options: OpenDatabaseOptions<Parsed>) {
    this.#store = store;
    this.#options = options;
  }

  /**
   * Opens a store, ours or another project's: an OBDA folder or its URL, EMBOSS's `NAME.ent`, the
   * folder of a CD-ROM index, or BioJava's store file. Closing the database closes the store.
   */
  static async open<Parsed = SequenceRecord>(
    store: string | BioStore,
    options: OpenDatabaseOptions<Parsed> = {},
  ): Promise<IndexedSequenceDB<Parsed>> {
    const rules = {
      idMaker: ID_MAKER,
      dataDir: PATH,
      http: HTTP_RULE,
      onWarning: TASK_RULES.onWarning,
    };
    checkOptions(options, { ...FORMAT_RULES, ...rules });
    chooseFormat(options, undefined); // Refuses an unknown format now, not at the first query.
    if (!(store instanceof BioStore)) checkValue("store", store, PATH);
    const opened = store instanceof BioStore
      ? store
      : BioStore[INTERNAL](await openStore(store, options));
    return new IndexedSequenceDB(opened, { ...options });
  }

  /** Builds a database over these files in one step, and opens it. */
  static async create<Parsed = SequenceRecord>(
    location: string,
    paths: string | Iterable<string>,
    options: CreateDatabaseOptions<Parsed> = {},
  ): Promise<IndexedSequenceDB<Parsed>> {
    checkValue("location", location, PATH);
    const rules = { name: STORE_NAME, idMaker: ID_MAKER, overwrite: "boolean" as Rule };
    const { KEY_RULES } = await import("../formats/shared/keys/key_options.ts");
    const layout = oneOf("obda", "emboss", "tab");
    checkOptions(options, {
      ...FORMAT_RULES,
      ...rules,
      layout,
      add: "boolean",
      ...KEY_RULES,
      ...TASK_RULES,
    });
    const { createDatabase, isAddingTo } = await import("./build_database.ts");
    if (await isAddingTo(location, options)) {
      return await IndexedSequenceDB.#extend(location, paths, options);
    }
    const built = await createDatabase(location, toStrings("paths", paths), options);
    const { format, idMaker, onWarning } = options;
    return await IndexedSequenceDB.open(built, { format, idMaker, onWarning });
  }

  static async #extend<Parsed>(
    location: string,
    paths: string | Iterable<string>,
    options: CreateDatabaseOptions<Parsed>,
  ): Promise<IndexedSequenceDB<Parsed>> {
    const { signal, onProgress, threads, ...lasting } = options;
    const store = BioStore[INTERNAL](await openStore(location, options));
    const db = new IndexedSequenceDB<Parsed>(store, lasting);
    try {
      await db.addFile(paths, { signal, onProgress, threads });
      return db;
    } catch (error) {
      await db.close();
      throw error;
    }
  }

  /** The number of entries. */
  get size(): number {
    using store = this.#hold();
    return entryCount(store);
  }

  /** How the store lies on disk. */
  get layout(): Layout {
    using store = this.#hold();
    return store.layout ?? "obda";
  }

  /** The store's name. */
  getName(): string {
    return this.#store.name;
  }

  /** The store that keeps the offsets. */
  getIndexStore(): BioStore {
    return this.#store;
  }

  /**
   * Adds one file or several, all or nothing. A file that is there already is indexed again if it
   * has changed. Each call rewrites the store, so give many files at once.
   */
  async addFile(paths: string | Iterable<string>, options: TaskOptions = {}): Promise<void> {
    checkOptions(options, TASK_RULES);
    const add = toStrings("paths", paths);
    if (this.#needsRebuilding) return await this.#rebuild({ add }, options);
    const { addToDatabase } = await import("./build_database.ts");
    await addToDatabase(this.#store, add, { ...this.#options, ...options });
  }

  /** Drops a file and its entries from the database. The file itself stays. */
  async removeFile(path: string, options: TaskOptions = {}): Promise<void> {
    checkValue("path", path, PATH);
    checkOptions(options, TASK_RULES);
    if (this.#needsRebuilding) return await this.#rebuild({ remove: [path] }, options);
    await this.#store[INTERNAL].edit({ remove: [path], dataDir: this.#options.dataDir }, options);
  }

  /** Whether any entry has this id, or this key in `namespace`. */
  async has(id: string, options: LookupOptions = {}): Promise<boolean> {
    using snapshot = this.#hold();
    const reader = await this.#reader(snapshot);
    await reader.data.check("whole");
    return (await this.#lookup(reader, id, options)).length > 0;
  }

  /** The parsed record with this id. Throws a `NotFoundError` if there is none. */
  async getSequence(id: string): Promise<Parsed> {
    using snapshot = this.#hold();
    const reader = await this.#reader(snapshot);
    const [[record]] = await Array.fromAsync(this.#parse(reader, [await this.#first(reader, id)]));
    return record;
  }

  /** The bytes of the entry with this id. Throws a `NotFoundError` if there is none. */
  async getRawEntry(id: string): Promise<Uint8Array> {
    using snapshot = this.#hold();
    const reader = await this.#reader(snapshot);
    const batches = await Array.fromAsync(reader.fetch([await this.#first(reader, id)]));
    return concatBytes(batches.map(({ bytes }) => bytes));
  }

  /** All parsed records with this key in a namespace, such as `ACC`; none if it is unknown. */
  async lookup(key: string, options: LookupOptions = {}): Promise<Parsed[]> {
    using snapshot = this.#hold();
    const reader = await this.#reader(snapshot);
    const records = await this.#lookup(reader, key, options);
    return (await Array.fromAsync(this.#parse(reader, records))).flat(1) as Parsed[];
  }

  /** Streams the parsed records of many keys in the order asked. Without `onMissing`, an unknown key is a `NotFoundError`. */
  async *getSequences(
    keys: string | Iterable<string>,
    options: FetchOptions = {},
  ): AsyncIterableIterator<Parsed> {
    using snapshot = this.#hold();
    const reader = await this.#reader(snapshot);
    for await (const records of this.#select(reader, keys, options)) {
      for await (const batch of this.#parse(reader, records, options.signal)) yield* batch;
    }
  }

  /** Like `getSequences`, but gives the files' own bytes, in chunks. */
  async *streamByKey(
    keys: string | Iterable<string>,
    options: FetchOptions = {},
  ): AsyncIterableIterator<Uint8Array> {
    using snapshot = this.#hold();
    const reader = await this.#reader(snapshot);
    yield* reader.stream(this.#select(reader, keys, options), options.signal);
  }

  /** Streams the ids in byte order, or those that a prefix or pattern picks, or a namespace's keys. */
  async *ids(options: KeyListOptions = {}): AsyncIterableIterator<string> {
    for await (const batch of this.keyBatches(options)) yield* batch;
  }

  /** The same as `ids`, in arrays, which saves an `await` for each. */
  async *keyBatches(options: KeyListOptions = {}): AsyncIterableIterator<string[]> {
    checkOptions(options, KEY_LIST_RULES);
    using snapshot = this.#hold();
    yield* (await this.#reader(snapshot)).sortedKeys(options);
  }

  /** Streams every record, in no set order. */
  async *sequenceIterator(options: { signal?: AbortSignal } = {}): AsyncIterableIterator<Parsed> {
    checkOptions(options, { signal: TASK_RULES.signal });
    using snapshot = this.#hold();
    const reader = await this.#reader(snapshot);
    for await (const records of reader.allRecords()) {
      for await (const batch of this.#parse(reader, records, options.signal)) yield* batch;
    }
  }

  /** Checks the whole store against all its data, and throws at the first fault. */
  async verify(options: TaskOptions = {}): Promise<Verification> {
    checkOptions(options, TASK_RULES);
    using snapshot = this.#hold();
    return await (await this.#reader(snapshot)).verify(options);
  }

  /** Closes the store, once the calls under way have finished. */
  close(): Promise<void> {
    return this.#store.close();
  }

  /** Closes the database at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #hold(): IndexStore {
    return this.#store[INTERNAL].build.retain() as IndexStore;
  }

  /** Only a plain OBDA store's entries can be copied into its next build. */
  get #needsRebuilding(): boolean {
    using store = this.#hold();
    return store.layout !== undefined ||
      Object(store.config.manifest?.notes.keys).upperCaseKeys === true;
  }

  async #rebuild(
    change: { add?: string[]; remove?: string[] },
    options: TaskOptions,
  ): Promise<void> {
    const { rebuildDatabase } = await import("./build_database.ts"), { location } = this.#store;
    await rebuildDatabase(location, change, { ...this.#options, ...options });
    this.#store[INTERNAL].replace(await openStore(location, this.#options));
  }

  async #reader(snapshot: IndexStore): Promise<Reader> {
    if (!this.#readers.has(snapshot)) {
      this.#readers.set(snapshot, await readerOver(snapshot, this.#options));
    }
    return this.#readers.get(snapshot)!;
  }

  async #lookup(reader: Reader, key: string, options: LookupOptions): Promise<StoreRecord[]> {
    checkValue("The key", key, "string");
    checkOptions(options, { namespace: "string" });
    return (await reader.lookup([key], options.namespace))[0];
  }

  async #first(reader: Reader, id: string): Promise<StoreRecord> {
    return (await this.#lookup(reader, id, {}))[0] ?? this.#notFound(id);
  }

  #select(reader: Reader, keys: string | Iterable<string>, options: FetchOptions) {
    checkOptions(options, FETCH_RULES);
    const onMissing = options.onMissing ?? ((key: string) => this.#notFound(key));
    return selectRecords(reader, toStrings("keys", keys), { ...options, onMissing });
  }

  #parse(reader: Reader, records: StoreRecord[], signal?: AbortSignal) {
    return reader.parsed(records, (text) => parseSequence(reader.format, text) as Parsed, signal);
  }

  #notFound(record: string): never {
    const path = this.#store.location;
    throw new NotFoundError(`${quote(record)} is not in ${path}`, { path, record });
  }
}
