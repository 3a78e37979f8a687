import { encodeText } from "../lib/core/bytes.ts";
import { ArgumentError, quote } from "../lib/core/errors.ts";
import { checkOpened, INSPECT, showHandle } from "../lib/core/handles.ts";
import { LOCAL_PATH, toLocation } from "../lib/core/locations.ts";
import { checkOptions, checkValue, TASK_RULES, toStrings } from "../lib/core/options.ts";
import type { TaskOptions } from "../lib/core/options.ts";
import type { DataFile } from "./config.ts";
import { type Build, CurrentBuild } from "./current_build.ts";
import { describeFile } from "./data_files.ts";
import { INTERNAL } from "./internal.ts";
import type { StoreRecord } from "./key_table.ts";
import { Snapshot } from "./snapshot.ts";

/** Says which namespace a key belongs to. */
export interface LookupOptions {
  /** Any case will do, and `AC`, `ACC` and `ACCESSION` mean the same. Default: the primary one. */
  namespace?: string;
}

/** Narrows a listing of keys. */
export interface PrefixOptions extends LookupOptions {
  /** Only keys that begin with this. */
  prefix?: string;
}

/** An entry to add to a store. */
export interface NewEntry {
  /** Its primary id, unique in the store. */
  id: string;
  /** Its first byte, counted from 0. */
  offset: number;
  /** Its length in bytes. */
  length: number;
  /** Its secondary keys, by namespace. */
  keys?: Record<string, string | readonly string[]>;
}

/**
 * An OBDA `flat/1` store: keys, and where their entries lie. It never looks inside the data;
 * `IndexedSequenceDB` does, and checks that it still matches.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { BioStore, IndexedSequenceDB } from "@flatdex/flatdex";
 *
 * await (await IndexedSequenceDB.create("proteins", "testdata/entries.dat")).close();
 * await using store = await BioStore.open("proteins");
 * const [{ id, offset }] = await store.get("X00001", { namespace: "ACC" });
 * assert.deepEqual([id, offset], ["KIN1_TEST", 0]);
 * ```
 */
export class BioStore {
  /** @internal */
  readonly [INTERNAL]: CurrentBuild;
  /** The store's folder. */
  readonly location: string;

  private constructor(build: Build) {
    checkOpened(build?.config !== undefined, "BioStore");
    this[INTERNAL] = new CurrentBuild(build);
    this.location = build.location;
  }

  /**
   * A handle on a build of any layout, which takes over the caller's hold on it.
   * @internal
   */
  static [INTERNAL](build: Build): BioStore {
    return new BioStore(build);
  }

  /**
   * Opens a local store that flatdex, BioJava, BioPerl or BioRuby wrote.
   *
   * @throws {NotAStoreError} If no `flat/1` store is there.
   * @throws {DamagedIndexError} If its files are cut or corrupt.
   */
  static async open(
    location: string | URL,
    options: Record<string, never> = {},
  ): Promise<BioStore> {
    checkOptions(options, {});
    return new BioStore(await Snapshot.open(toLocation("location", location)));
  }

  /** The recorded name, or else the folder's. */
  get name(): string {
    return this.#current.name;
  }

  /** The data's format as OBDA names it (`fasta`, `swiss`, …), if the store says. */
  get format(): string | undefined {
    return this.#current.config.format;
  }

  /** The namespace of the unique ids. */
  get primaryNamespace(): string {
    return this.#current.config.primaryNamespace;
  }

  /** The other namespaces. */
  get secondaryNamespaces(): string[] {
    return this.#current.namespaces.slice(1);
  }

  /** The data files, by file id. */
  get files(): DataFile[] {
    return this.#current.config.files.map(({ path, size }) => ({ path, size }));
  }

  /** The number of entries. */
  get size(): number {
    return this.#current.count;
  }

  /** The entries with exactly this key; none if it is unknown. */
  async get(key: string, options: LookupOptions = {}): Promise<StoreRecord[]> {
    checkValue("The key", key, "string");
    return (await this.getMany([key], options))[0];
  }

  /** The entries of each key, in one pass over the index. */
  async getMany(keys: Iterable<string>, options: LookupOptions = {}): Promise<StoreRecord[][]> {
    checkOptions(options, { namespace: "string" });
    using snapshot = this.#current.retain();
    return (await snapshot.find(toStrings("keys", keys), options.namespace)).map((all) => [...all]);
  }

  /** The distinct keys of a namespace, in byte order. */
  async *keys(options: PrefixOptions = {}): AsyncIterableIterator<string> {
    checkOptions(options, { namespace: "string", prefix: "string" });
    const batches = this.#iterate((build) => build.keys(options.prefix, options.namespace));
    for await (const batch of batches) yield* batch;
  }

  /** The entries in the byte order of their ids, or those whose id begins with `prefix`. */
  async *records(options: { prefix?: string } = {}): AsyncIterableIterator<StoreRecord> {
    checkOptions(options, { prefix: "string" });
    for await (const batch of this.#iterate((build) => build.records(options.prefix))) yield* batch;
  }

  /**
   * Adds a file with the entries that you found in it, or replaces its entries. All or nothing.
   *
   * @throws {DuplicateKeyError} If an id repeats.
   * @throws {NotAStoreError} If another program wrote the store.
   */
  async addFile(
    dataFile: string | URL,
    entries: Iterable<NewEntry> | AsyncIterable<NewEntry>,
    options: TaskOptions = {},
  ): Promise<void> {
    const path = toLocation("path", dataFile, LOCAL_PATH);
    checkOptions(options, TASK_RULES);
    await this[INTERNAL].edit({
      add: [path],
      async fill(writer) {
        const file = await describeFile(path, options.signal);
        const fileId = writer.files.push(file) - 1;
        for await (const entry of entries) {
          checkEntry(entry, file);
          const id = encodeText(entry.id);
          writer.add(id, 0, id.length, fileId, entry.offset, entry.length);
          for (const [namespace, keys] of Object.entries(entry.keys ?? {})) {
            for (const key of toStrings(namespace, keys).map(encodeText)) {
              writer.addSecondary(namespace, key, 0, key.length, id, 0, id.length);
            }
          }
        }
      },
    }, options);
  }

  /** Drops a file and its entries from the store. The file itself stays. */
  async removeFile(dataFile: string | URL, options: TaskOptions = {}): Promise<void> {
    const path = toLocation("path", dataFile, LOCAL_PATH);
    checkOptions(options, TASK_RULES);
    await this[INTERNAL].edit({ remove: [path] }, options);
  }

  /** Closes the store's files once the calls under way have finished. Unfinished iterators then throw. */
  close(): Promise<void> {
    return this[INTERNAL].close();
  }

  /** Closes the store at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** What `console.log` shows. */
  [INSPECT](): string {
    const { location } = this;
    if (this[INTERNAL].isClosed) return showHandle("BioStore", { location, closed: true });
    const { format, size, files } = this, { namespaces } = this.#current;
    return showHandle("BioStore", { location, format, size, namespaces, files: files.length });
  }

  #iterate<T>(steps: (build: Build) => AsyncIterable<T>): AsyncGenerator<T> {
    const current = this[INTERNAL];
    return current.iterators.track(async function* () {
      using build = current.build.retain();
      yield* steps(build);
    }());
  }

  get #current(): Build {
    return this[INTERNAL].build;
  }
}

function checkEntry(entry: NewEntry, file: DataFile): void {
  checkValue("An entry", entry, ["an object", (value) => typeof value === "object" && !!value]);
  const { id, offset, length } = entry;
  // An entry may have fields of the caller's own, but a misspelt "keys" would lose its keys.
  const misspelt = entry.keys
    ? undefined
    : Object.keys(entry).find((name) =>
      /^(secondary_?)?keys?$/i.test(name) && name !== "keys" &&
      typeof Object(entry)[name] === "object"
    );
  if (misspelt) {
    throw new ArgumentError(
      `An entry has the unknown field ${quote(misspelt)}. Did you mean "keys"?`,
    );
  }
  checkValue("An entry's id", id, ["a non-empty string", (v) => typeof v === "string" && v !== ""]);
  const whole = Number.isSafeInteger(offset) && Number.isSafeInteger(length);
  if (!whole || offset < 0 || length < 0 || offset + length > file.size) {
    throw new ArgumentError(
      `Cannot add ${quote(id)}: ${length} bytes at ${offset} do not lie within ${file.path}`,
      { path: file.path, record: id },
    );
  }
}
