import { basename, join } from "node:path";
import { checksumOf } from "../lib/core/checksum.ts";
import { ArgumentError, damagedIndex, NotAStoreError, quote } from "../lib/core/errors.ts";
import { type ByteSource, resolvePath, statIfPresent } from "../lib/core/files.ts";
import { isUrl } from "../lib/core/locations.ts";
import { SharedResource } from "../lib/core/shared_resource.ts";
import { type Config, parseConfig } from "./config.ts";
import { EntryOrder } from "./entry_order.ts";
import * as fileNames from "./file_names.ts";
import { flattenHits, groupHits, type Hits, hitsAll, withoutRepeats } from "./hits.ts";
import { KeyTable, type StoreRecord } from "./key_table.ts";
import { cutPrefix, mendId, mendTable } from "./peer_quirks.ts";
import { type FoundConfig, localAccess, type StoreAccess } from "./store_folder.ts";

/** An index file is checksummed on opening when it is tiny, or small and newer than its store. */
const ALWAYS_CHECKED = 64 << 10;
const CHECKED_IF_TOUCHED = 64 << 20;
const MAX_TRIES = 50;

/**
 * One build of a store, with its files held open so that a rebuild cannot change it.
 * It closes when the last holder lets go.
 */
export class Snapshot {
  readonly address: string;
  readonly location: string;
  readonly config: Config;
  order?: EntryOrder;
  /** The block tables of the compressed data files. */
  blocks?: ByteSource;
  /** Where the entries lie on references, in a form that the layer above decides. */
  positions?: ByteSource;
  readonly #parts = new Map<string, ByteSource>();
  readonly #tables = new Map<string, KeyTable>();
  readonly #mended = new Map<string, Promise<KeyTable>>();
  /** BioJava files the text before the first entry under an empty id. */
  #nameless = 0;
  readonly #closers: (() => void)[] = [];
  readonly #files: SharedResource = new SharedResource(() => {
    for (const close of this.#closers) close();
    for (const part of this.#parts.values()) part.close();
  });

  private constructor({ address, location }: StoreAccess, config: Config) {
    this.address = address;
    this.location = location;
    this.config = config;
  }

  static async open(store: string | StoreAccess): Promise<Snapshot> {
    const snapshot = await Snapshot.openIfPresent(store);
    if (snapshot) return snapshot;
    throw noStore(typeof store === "string" ? store : store.location);
  }

  /** Gives nothing where there is no `config.dat`. */
  static async openIfPresent(store: string | StoreAccess): Promise<Snapshot | undefined> {
    const access = typeof store === "string" ? localAccess(store) : store, { location } = access;
    let found = await access.findConfig();
    for (let tries = 1;; tries++) {
      if (!found) return undefined;
      const snapshot = new Snapshot(access, parseConfig(found.text, location));
      const [opening] = await Promise.allSettled([snapshot.#openParts(access, found)]);
      // Files opened across a rebuild may belong to two builds.
      const now = await access.findConfig();
      const settled = now?.identity === found.identity;
      if (settled && opening.status === "fulfilled") return snapshot;
      snapshot.release();
      if (settled && opening.status === "rejected") throw opening.reason;
      if (tries === MAX_TRIES) throw damagedIndex(location, "it keeps changing");
      found = now;
    }
  }

  get name(): string {
    return this.config.name ||
      basename(isUrl(this.location) ? this.location : resolvePath(this.location));
  }

  get count(): number {
    return this.#tables.get(this.config.primaryNamespace)!.rows.count - this.#nameless;
  }

  /** The index's own files, for a local store. */
  get paths(): string[] {
    return [fileNames.CONFIG_FILE, ...this.#parts.keys()].map((name) => join(this.address, name));
  }

  /** The primary namespace first, then the secondary ones, declared but empty ones included. */
  get namespaces(): string[] {
    return [...this.#tables.keys()];
  }

  /** The store's own name for a namespace. */
  namespace(name: string = this.config.primaryNamespace): string {
    const found = fileNames.matchNamespace(name, this.namespaces);
    if (found) return found;
    if (name.toUpperCase() === "ID") return this.config.primaryNamespace;
    throw new ArgumentError(
      `${this.location} has no namespace ${quote(name)}; it has ${this.namespaces.join(", ")}`,
      { path: this.location },
    );
  }

  retain(): this {
    this.#files.retain();
    return this;
  }

  /** For what stays open as long as this does. */
  onClose(close: () => void): void {
    this.#closers.push(close);
  }

  release(): void {
    this.#files.release();
  }

  [Symbol.dispose](): void {
    this.release();
  }

  /** Reads the key files and the entry order into memory. */
  async load(): Promise<void> {
    for (const [name, { rows, cutsRecords }] of this.#tables) {
      this.#tables.set(name, new KeyTable(await rows.inMemory(), cutsRecords));
    }
    await this.order?.load();
  }

  /** The records of each key. */
  async find(keys: readonly string[], namespace?: string): Promise<StoreRecord[][]> {
    const name = this.namespace(namespace), isPrimary = name === this.config.primaryNamespace;
    return groupHits(
      keys.length,
      isPrimary ? [await this.primaryHits(keys)] : this.secondaryHits(keys, name),
    );
  }

  primaryHits(keys: readonly string[]): Promise<Hits> {
    const { primaryNamespace: name, manifest } = this.config;
    return manifest ? this.#findPrimary(this.#tables.get(name)!, keys) : this.#findInPeers(keys);
  }

  /** The record of an id, if the store is ours and local and has it, so that no wait is needed. */
  recordNow(id: string): StoreRecord | undefined {
    if (!this.config.manifest) return undefined;
    const table = this.#tables.get(this.config.primaryNamespace)!;
    let record: StoreRecord | undefined;
    table.findNow(id, (_query, bytes, at) => record = this.#locate(table, bytes, at, id));
    return record;
  }

  /** In a store that another program wrote. */
  async #findInPeers(keys: readonly string[]): Promise<Hits> {
    const { primaryNamespace: name, format } = this.config;
    const ids = keys.map((key) => key.includes("\t") ? key : mendId(key, format));
    if (!this.#mended.has(name) && !ids.includes("")) {
      // A hit needs no trust in the order, so only a miss pays for reading the whole file.
      const hits = await this.#findPrimary(this.#tables.get(name)!, ids);
      if (hitsAll(hits, ids.length)) return hits;
    }
    return this.#findPrimary(await this.#table(name), ids);
  }

  /**
   * The records of secondary keys in the order asked, in bounded batches. `completeId` says which
   * entries are meant by an id that was cut short.
   */
  async *secondaryHits(
    keys: readonly string[],
    namespace: string,
    completeId: (prefix: string, key: string) => Promise<StoreRecord[]> = (prefix) =>
      this.#candidates(prefix),
  ): AsyncGenerator<Hits> {
    const table = await this.#table(namespace);
    for await (const { queries, ids } of table.targets(keys)) {
      const whole = await this.find(ids.filter((id) => cutPrefix(id) === undefined));
      const found: StoreRecord[][] = [];
      for (let i = 0, next = 0; i < ids.length; i++) {
        const prefix = cutPrefix(ids[i]);
        found.push(
          prefix === undefined ? whole[next++] : await completeId(prefix, keys[queries[i]]),
        );
        if (prefix === undefined && found[i].length === 0) throw this.unknownId(namespace, ids[i]);
      }
      const hits = flattenHits(found, queries);
      yield this.config.manifest ? hits : withoutRepeats(hits);
    }
  }

  unknownId(namespace: string, id: string): Error {
    return damagedIndex(this.location, `${namespace} names the unknown id ${quote(id)}`);
  }

  /** The keys that begin with `prefix`, in byte order, each once. */
  async *keys(prefix = "", namespace?: string): AsyncGenerator<string[]> {
    const table = await this.#table(this.namespace(namespace));
    let previous: string | undefined;
    for await (const batch of table.scan(prefix, (bytes, at) => table.key(bytes, at))) {
      yield batch.filter((key, i) => key !== (i === 0 ? previous : batch[i - 1]));
      previous = batch.at(-1);
    }
  }

  /** The primary records whose ids begin with `prefix`, in byte order. */
  async *records(prefix = ""): AsyncGenerator<StoreRecord[]> {
    const table = await this.#table(this.config.primaryNamespace);
    yield* table.scan(prefix, (bytes, at) => this.#locate(table, bytes, at, table.key(bytes, at)));
  }

  /** Every key of a secondary namespace with the id that it names. */
  async *pairs(namespace: string): AsyncGenerator<[key: string, id: string][]> {
    const table = await this.#table(namespace);
    yield* table.scan("", (bytes, at) => [table.key(bytes, at), table.target(bytes, at)]);
  }

  async checkChecksums(signal?: AbortSignal): Promise<void> {
    for (const name of this.#parts.keys()) await this.#checkChecksum(name, signal);
  }

  async #checkChecksum(name: string, signal?: AbortSignal): Promise<void> {
    const expected = this.config.manifest?.parts[name].crc32;
    if (expected !== undefined && expected !== await checksumOf(this.#parts.get(name)!, signal)) {
      throw damagedIndex(this.location, `${name} fails its checksum`);
    }
  }

  async #openParts(access: StoreAccess, { folder, mtime }: FoundConfig): Promise<void> {
    const { primaryNamespace, secondaryNamespaces, manifest } = this.config;
    const open = async (name: string, required: boolean): Promise<ByteSource | undefined> => {
      const part = await access.open(folder, name, required);
      if (!part && required) throw damagedIndex(this.location, `${name} is missing`);
      if (part) this.#parts.set(name, part);
      if (!part || !manifest) return part;
      if (part.size !== manifest.parts[name]?.size) {
        throw damagedIndex(this.location, `${name} is not the size that it was written with`);
      }
      const limit = part.stamp && part.stamp.mtime > mtime ? CHECKED_IF_TOUCHED : ALWAYS_CHECKED;
      if (part.size <= limit) await this.#checkChecksum(name);
      return part;
    };

    const primary = await open(fileNames.primaryFile(primaryNamespace), true);
    this.#tables.set(primaryNamespace, await KeyTable.open(primary!));
    if (!manifest) await this.#tables.get(primaryNamespace)!.find([""], () => this.#nameless++);
    for (const name of [...secondaryNamespaces, ...Object.keys(manifest?.keyLengths ?? {})]) {
      if (this.#tables.has(name)) continue;
      const file = fileNames.secondaryFile(name);
      const part = secondaryNamespaces.includes(name) && await open(file, manifest !== undefined);
      this.#tables.set(name, part && part.size ? await KeyTable.open(part) : KeyTable.empty(file));
    }
    if (manifest?.parts[fileNames.ORDER_FILE]) {
      const rows = await open(fileNames.ORDER_FILE, true);
      this.order = new EntryOrder(rows!, (await open(fileNames.ORDER_KEYS_FILE, true))!);
    }
    if (manifest?.parts[fileNames.BLOCKS_FILE]) {
      this.blocks = await open(fileNames.BLOCKS_FILE, true);
    }
    if (manifest?.parts[fileNames.POSITIONS_FILE]) {
      this.positions = await open(fileNames.POSITIONS_FILE, true);
    }
    const unlisted = Object.keys(manifest?.parts ?? {}).find((name) => !this.#parts.has(name));
    if (unlisted) throw damagedIndex(this.location, `config.dat does not list ${unlisted}`);
  }

  /** A namespace's records in a form that can be searched. */
  #table(name: string): Promise<KeyTable> {
    const table = this.#tables.get(name)!;
    const { manifest, primaryNamespace, format } = this.config;
    if (manifest) return Promise.resolve(table);
    if (!this.#mended.has(name)) {
      this.#mended.set(name, mendTable(table, name, name === primaryNamespace, format));
    }
    return this.#mended.get(name)!;
  }

  #locate(table: KeyTable, bytes: Uint8Array, at: number, id: string): StoreRecord {
    const record = table.location(bytes, at, id);
    if (record.offset + record.length <= this.config.files[record.fileId]?.size) return record;
    throw damagedIndex(this.location, `the record of ${quote(id)} points outside the data files`);
  }

  async #findPrimary(table: KeyTable, ids: readonly string[]): Promise<Hits> {
    // Matches come in the table's order. They wait as plain numbers, chained by query, so that the
    // records are made in the order in which they will be used.
    const matches: number[] = [], lastMatch = new Int32Array(ids.length).fill(-1);
    await table.find(ids, (query, bytes, at) => {
      const { fileId, offset, length } = this.#locate(table, bytes, at, ids[query]);
      matches.push(fileId, offset, length, lastMatch[query]);
      lastMatch[query] = matches.length - 4;
    });
    const hits: Hits = { queries: [], records: [] };
    for (let query = ids.length - 1; query >= 0; query--) {
      for (let at = lastMatch[query]; at >= 0; at = matches[at + 3]) {
        hits.queries.push(query);
        hits.records.push({
          id: ids[query],
          fileId: matches[at],
          offset: matches[at + 1],
          length: matches[at + 2],
        });
      }
    }
    return { queries: hits.queries.reverse(), records: hits.records.reverse() };
  }

  async #candidates(prefix: string): Promise<StoreRecord[]> {
    const batches = await Array.fromAsync(this.records(prefix));
    return batches.flat().map((record) => ({ ...record, doubtful: true }));
  }
}

export function noStore(location: string, note = ""): NotAStoreError {
  const reason = isUrl(location) || statIfPresent(location)
    ? `it has no ${fileNames.CONFIG_FILE}`
    : "it does not exist";
  return new NotAStoreError(`Cannot open the store ${location}: ${reason}${note}`, {
    path: location,
  });
}
