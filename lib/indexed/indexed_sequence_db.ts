import { BioStore, type LookupOptions } from "../../obda/bio_store.ts";
import { INTERNAL } from "../../obda/internal.ts";
import type { StoreRecord } from "../../obda/key_table.ts";
import { concatBytes } from "../core/bytes.ts";
import { NotFoundError, quote } from "../core/errors.ts";
import { checkOpened, INSPECT, showHandle } from "../core/handles.ts";
import { requestsFor } from "../core/http_options.ts";
import { locationOf, toLocation, toLocations } from "../core/locations.ts";
import {
  checkOptions,
  checkValue,
  TASK_RULES,
  type TaskOptions,
  toStrings,
} from "../core/options.ts";
import { entryCount, type IndexStore } from "../entries/index_store.ts";
import { KEY_LIST_RULES, type KeyListOptions } from "../entries/key_filter.ts";
import type { Layout } from "../entries/layout.ts";
import { readerOver } from "../entries/reader_over.ts";
import { FETCH_RULES, type FetchOptions, selectRecords } from "../entries/select_records.ts";
import { stoppable } from "../entries/stoppable.ts";
import type { StoreReader } from "../entries/store_reader.ts";
import type { Verification } from "../entries/verify.ts";
import type { SequenceRecord } from "../formats/interpreter.ts";
import { parseSequence } from "../formats/parse_entry.ts";
import { chooseFormat } from "../formats/registry.ts";
import { CHECKPOINT_SPACING, type CheckpointOptions } from "../io/seekable.ts";
import type { Change } from "./change_database.ts";
import {
  CREATE_RULES,
  type CreateDatabaseOptions,
  OPEN_RULES,
  type OpenDatabaseOptions,
} from "./database_options.ts";
import { openStore } from "./open_store.ts";

type Settled<Parsed> = OpenDatabaseOptions<Parsed> & { dataDir?: string };
type Reader = StoreReader<IndexStore>;

const SIGNAL_RULE = { signal: TASK_RULES.signal };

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
  readonly #options: Settled<Parsed>;
  readonly #readers = new WeakMap<IndexStore, Reader>();

  private constructor(store: BioStore, options: Settled<Parsed>) {
    checkOpened(store instanceof BioStore, "IndexedSequenceDB", "IndexedSequenceDB.open(store)");
    this.#store = store;
    this.#options = options;
  }

  /**
   * Opens a store, ours or another project's: an OBDA folder or its URL, EMBOSS's `NAME.ent`, the
   * folder of a CD-ROM index, or BioJava's store file. Closing the database closes the store.
   *
   * @throws {NotAStoreError} If no store is there.
   * @throws {DamagedIndexError} If its files are cut or corrupt.
   */
  static async open<Parsed = SequenceRecord>(
    store: string | URL | BioStore,
    options: OpenDatabaseOptions<Parsed> = {},
  ): Promise<IndexedSequenceDB<Parsed>> {
    checkOptions(options, OPEN_RULES);
    chooseFormat(options, undefined); // Refuses an unknown format now, not at the first query.
    options.signal?.throwIfAborted();
    using requests = requestsFor(options);
    const dataDir = locationOf(options.dataDir);
    const settled = { ...options, dataDir, http: requests.http, signal: undefined };
    if (store instanceof BioStore) return new IndexedSequenceDB(store, settled);
    const opened = await openStore(toLocation("store", store), settled);
    return new IndexedSequenceDB(BioStore[INTERNAL](opened), settled);
  }

  /**
   * Builds a database over these files in one step, and opens it.
   *
   * @throws {DuplicateKeyError} If an id repeats.
   * @throws {FormatError} If a file breaks its format.
   */
  static async create<Parsed = SequenceRecord>(
    store: string | URL,
    files: string | URL | Iterable<string | URL>,
    options: CreateDatabaseOptions<Parsed> = {},
  ): Promise<IndexedSequenceDB<Parsed>> {
    const location = toLocation("location", store), paths = toLocations("paths", files);
    checkOptions(options, CREATE_RULES);
    const { createDatabase, isAddingTo } = await import("./build_database.ts");
    if (!await isAddingTo(location, options)) {
      const built = await createDatabase(location, paths, options);
      const { format, idMaker, onWarning } = options;
      return await IndexedSequenceDB.open(built, { format, idMaker, onWarning });
    }
    const { signal, onProgress, threads, checkpointSpacing, ...lasting } = options;
    await using opened = new AsyncDisposableStack();
    const existing = BioStore[INTERNAL](await openStore(location, options));
    const db = opened.use(new IndexedSequenceDB<Parsed>(existing, lasting));
    await db.addFile(paths, { signal, onProgress, threads, checkpointSpacing });
    opened.move();
    return db;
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
  async addFile(
    paths: string | URL | Iterable<string | URL>,
    options: CheckpointOptions = {},
  ): Promise<void> {
    checkOptions(options, { checkpointSpacing: CHECKPOINT_SPACING, ...TASK_RULES });
    await this.#change({ add: toLocations("paths", paths) }, options);
  }

  /** Drops a file and its entries from the database. The file itself stays. */
  async removeFile(file: string | URL, options: TaskOptions = {}): Promise<void> {
    const path = toLocation("path", file);
    checkOptions(options, TASK_RULES);
    await this.#change({ remove: [path] }, options);
  }

  /** Whether any entry has this id, or this key in `namespace`. */
  async has(id: string, options: LookupOptions & { signal?: AbortSignal } = {}): Promise<boolean> {
    using snapshot = this.#hold();
    const reader = await this.#reader(snapshot);
    await reader.data.check("whole", options?.signal);
    return (await this.#lookup(reader, id, options)).length > 0;
  }

  /**
   * The parsed record with this id.
   * @throws {NotFoundError} If there is none.
   */
  async getSequence(id: string, options?: { signal?: AbortSignal }): Promise<Parsed> {
    if (options !== undefined) checkOptions(options, SIGNAL_RULE);
    const known = this.#readers.get(this.#store[INTERNAL].build as IndexStore);
    const isPlain = known && typeof id === "string" && options === undefined;
    const parsed = isPlain ? known.parsedNow(id, this.#parser(known)) : undefined;
    return parsed ?? await this.#getSequence(id, options?.signal);
  }

  /**
   * The bytes of the entry with this id.
   * @throws {NotFoundError} If there is none.
   */
  async getRawEntry(id: string, options: { signal?: AbortSignal } = {}): Promise<Uint8Array> {
    checkOptions(options, SIGNAL_RULE);
    using snapshot = this.#hold();
    const reader = await this.#reader(snapshot), { signal } = options;
    const record = await this.#first(reader, id, signal);
    const batches = await Array.fromAsync(reader.fetch([record], signal));
    return concatBytes(batches.map(({ bytes }) => bytes));
  }

  /** All parsed records with this key in a namespace, such as `ACC`; none if it is unknown. */
  async lookup(
    key: string,
    options: LookupOptions & { signal?: AbortSignal } = {},
  ): Promise<Parsed[]> {
    using snapshot = this.#hold();
    const reader = await this.#reader(snapshot);
    return await reader.allParsed(
      await this.#lookup(reader, key, options),
      this.#parser(reader),
      options.signal,
    );
  }

  /**
   * Streams the parsed records of many keys in the order asked.
   * @throws {NotFoundError} For an unknown key, unless there is an `onMissing`.
   */
  async *getSequences(
    keys: string | Iterable<string>,
    options: FetchOptions = {},
  ): AsyncIterableIterator<Parsed> {
    const batches = this.#iterate((reader) =>
      this.#parse(reader, this.#select(reader, keys, options), options.signal)
    );
    for await (const batch of batches) yield* batch;
  }

  /** Like `getSequences`, but gives the files' own bytes, in chunks. */
  streamByKey(
    keys: string | Iterable<string>,
    options: FetchOptions = {},
  ): AsyncIterableIterator<Uint8Array> {
    return this.#iterate((reader) =>
      reader.stream(this.#select(reader, keys, options), options.signal)
    );
  }

  /** Streams the ids in byte order, or those that a prefix or pattern picks, or a namespace's keys. */
  async *ids(options: KeyListOptions = {}): AsyncIterableIterator<string> {
    for await (const batch of this.keyBatches(options)) yield* batch;
  }

  /** The same as `ids`, in arrays, which saves an `await` for each. */
  async *keyBatches(options: KeyListOptions = {}): AsyncIterableIterator<string[]> {
    checkOptions(options, KEY_LIST_RULES);
    yield* this.#iterate((reader) => stoppable(reader.sortedKeys(options), options.signal));
  }

  /** Streams every record, in no set order. */
  async *sequenceIterator(options: { signal?: AbortSignal } = {}): AsyncIterableIterator<Parsed> {
    checkOptions(options, SIGNAL_RULE);
    const batches = this.#iterate((reader) =>
      this.#parse(reader, reader.allRecords(), options.signal)
    );
    for await (const batch of batches) yield* batch;
  }

  /** Checks the whole store against all its data, and throws at the first fault. */
  async verify(options: TaskOptions = {}): Promise<Verification> {
    checkOptions(options, TASK_RULES);
    using snapshot = this.#hold();
    return await (await this.#reader(snapshot)).verify(options);
  }

  /** Closes the store once the calls under way have finished. Unfinished iterators then throw. */
  close(): Promise<void> {
    return this.#store.close();
  }

  /** Closes the database at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** What `console.log` shows. */
  [INSPECT](): string {
    const { location } = this.#store, name = "IndexedSequenceDB";
    if (this.#store[INTERNAL].isClosed) return showHandle(name, { location, closed: true });
    using store = this.#hold();
    const { layout, size } = this, { namespaces, config: { format, files } } = store;
    return showHandle(name, { location, layout, format, size, namespaces, files: files.length });
  }

  /** Holds the present build from the first step to the last, or until the handle is closed. */
  #iterate<T>(start: (reader: Reader) => AsyncIterable<T>): AsyncGenerator<T> {
    return this.#store[INTERNAL].iterators.track(this.#steps(start));
  }

  async *#steps<T>(start: (reader: Reader) => AsyncIterable<T>): AsyncGenerator<T> {
    using snapshot = this.#hold();
    yield* start(await this.#reader(snapshot));
  }

  #hold(): IndexStore {
    return this.#store[INTERNAL].build.retain() as IndexStore;
  }

  async #change(change: Change, options: TaskOptions): Promise<void> {
    const { changeDatabase } = await import("./change_database.ts");
    await changeDatabase(this.#store[INTERNAL], change, this.#options, options);
  }

  async #reader(snapshot: IndexStore): Promise<Reader> {
    if (!this.#readers.has(snapshot)) {
      this.#readers.set(snapshot, await readerOver(snapshot, this.#options));
    }
    return this.#readers.get(snapshot)!;
  }

  async #lookup(
    reader: Reader,
    key: string,
    options: LookupOptions & { signal?: AbortSignal },
  ): Promise<StoreRecord[]> {
    checkValue("The key", key, "string");
    checkOptions(options, { namespace: "string", ...SIGNAL_RULE });
    return (await reader.lookup([key], options.namespace, options.signal))[0];
  }

  async #getSequence(id: string, signal?: AbortSignal): Promise<Parsed> {
    using snapshot = this.#hold();
    const reader = await this.#reader(snapshot), record = await this.#first(reader, id, signal);
    return (await reader.allParsed([record], this.#parser(reader), signal))[0];
  }

  async #first(reader: Reader, id: string, signal?: AbortSignal): Promise<StoreRecord> {
    checkValue("The key", id, "string");
    return (await reader.lookup([id], undefined, signal))[0][0] ?? this.#notFound(id);
  }

  #select(reader: Reader, keys: string | Iterable<string>, options: FetchOptions) {
    checkOptions(options, FETCH_RULES);
    const onMissing = options.onMissing ?? ((key: string) => this.#notFound(key));
    return selectRecords(reader, toStrings("keys", keys), { ...options, onMissing });
  }

  #parser({ format }: Reader): (text: string) => Parsed {
    return (text) => parseSequence(format, text) as Parsed;
  }

  async *#parse(
    reader: Reader,
    selected: AsyncIterable<StoreRecord[]>,
    signal?: AbortSignal,
  ): AsyncGenerator<Parsed[]> {
    for await (const records of selected) {
      yield* reader.parsed(records, this.#parser(reader), signal);
    }
  }

  #notFound(record: string): never {
    const path = this.#store.location;
    throw new NotFoundError(`${quote(record)} is not in ${path}`, { path, record });
  }
}
