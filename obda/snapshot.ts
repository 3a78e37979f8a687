import { basename, resolve } from "node:path";
import { checksumOf } from "./checksum.ts";
import { type Config, parseConfig } from "./config.ts";
import { EntryOrder } from "./entry_order.ts";
import { ArgumentError, damagedIndex, NotAStoreError, quote } from "./errors.ts";
import { type ByteSource, isUrl, statIfPresent } from "./files.ts";
import { KeyTable, type StoreRecord } from "./key_table.ts";
import * as layout from "./layout.ts";
import { CUT_MARK, mendId, mendTable } from "./peer_quirks.ts";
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
  readonly #parts = new Map<string, ByteSource>();
  readonly #tables = new Map<string, KeyTable>();
  readonly #mended = new Map<string, Promise<KeyTable>>();
  #holders = 1;

  private constructor({ address, location }: StoreAccess, config: Config) {
    this.address = address;
    this.location = location;
    this.config = config;
  }

  static async open(store: string | StoreAccess): Promise<Snapshot> {
    const access = typeof store === "string" ? localAccess(store) : store, { location } = access;
    let found = await access.findConfig();
    for (let tries = 1;; tries++) {
      if (!found) throw noStore(location);
      const snapshot = new Snapshot(access, parseConfig(found.text, location));
      let failure: { error: unknown } | undefined;
      await snapshot.#openParts(access, found).catch((error) => failure = { error });
      // Files opened across a rebuild may belong to two builds.
      const now = await access.findConfig();
      const settled = now?.identity === found.identity;
      if (settled && !failure) return snapshot;
      snapshot.release();
      if (settled) throw failure!.error;
      if (tries === MAX_TRIES) throw damagedIndex(location, "it keeps changing");
      found = now;
    }
  }

  get name(): string {
    return this.config.name ||
      basename(isUrl(this.location) ? this.location : resolve(this.location));
  }

  get count(): number {
    return this.#tables.get(this.config.primaryNamespace)!.rows.count;
  }

  /** The primary namespace first, then the secondary ones, declared but empty ones included. */
  get namespaces(): string[] {
    return [...this.#tables.keys()];
  }

  /** The store's own name for a namespace. */
  namespace(name: string = this.config.primaryNamespace): string {
    const found = layout.matchNamespace(name, this.namespaces);
    if (found) return found;
    if (name.toUpperCase() === "ID") return this.config.primaryNamespace;
    throw new ArgumentError(
      `${this.location} has no namespace ${quote(name)}; it has ${this.namespaces.join(", ")}`,
      { path: this.location },
    );
  }

  retain(): this {
    this.#holders++;
    return this;
  }

  release(): void {
    if (--this.#holders === 0) this.#parts.forEach((part) => part.close());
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
    const name = this.namespace(namespace);
    if (name !== this.config.primaryNamespace) return this.#findSecondary(keys, name);
    if (this.config.manifest) return this.#findPrimary(this.#tables.get(name)!, keys);
    const ids = keys.map((key) => key.includes("\t") ? key : mendId(key, this.config.format));
    if (!this.#mended.has(name)) {
      // A hit needs no trust in the order, so only a miss pays for reading the whole file.
      const found = await this.#findPrimary(this.#tables.get(name)!, ids);
      if (found.every((records) => records.length > 0)) return found;
    }
    return this.#findPrimary(await this.#table(name), ids);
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
      const part = await access.open(folder, name);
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

    const primary = await open(layout.primaryFile(primaryNamespace), true);
    this.#tables.set(primaryNamespace, await KeyTable.open(primary!));
    for (const name of [...secondaryNamespaces, ...Object.keys(manifest?.keyLengths ?? {})]) {
      if (this.#tables.has(name)) continue;
      const file = layout.secondaryFile(name);
      const part = secondaryNamespaces.includes(name) && await open(file, manifest !== undefined);
      this.#tables.set(name, part && part.size ? await KeyTable.open(part) : KeyTable.empty(file));
    }
    if (manifest?.parts[layout.ORDER_FILE]) {
      const rows = await open(layout.ORDER_FILE, true);
      this.order = new EntryOrder(rows!, (await open(layout.ORDER_KEYS_FILE, true))!);
    }
    if (manifest?.parts[layout.BLOCKS_FILE]) this.blocks = await open(layout.BLOCKS_FILE, true);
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

  async #findPrimary(table: KeyTable, ids: readonly string[]): Promise<StoreRecord[][]> {
    const found = new Array<StoreRecord[]>(ids.length).fill(NONE);
    await table.find(ids, (query, bytes, at) => {
      const record = this.#locate(table, bytes, at, ids[query]);
      found[query] = found[query] === NONE ? [record] : [...found[query], record];
    });
    return found;
  }

  async #findSecondary(keys: readonly string[], name: string): Promise<StoreRecord[][]> {
    const table = await this.#table(name);
    const queries: number[] = [], ids: string[] = [];
    await table.find(keys, (query, bytes, at) => {
      queries.push(query);
      ids.push(table.target(bytes, at));
    });

    const isCut = (id: string) => id.endsWith(CUT_MARK);
    const whole = await this.find(ids.filter((id) => !isCut(id)));
    const found = keys.map((): StoreRecord[] => []);
    for (let i = 0, next = 0; i < ids.length; i++) {
      const records = isCut(ids[i]) ? await this.#candidates(ids[i]) : whole[next++];
      if (records.length === 0) {
        throw damagedIndex(this.location, `${name} names the unknown id ${quote(ids[i])}`);
      }
      for (const record of records) found[queries[i]].push(record);
    }
    return this.config.manifest ? found : found.map(distinct);
  }

  async #candidates(cutId: string): Promise<StoreRecord[]> {
    const batches = await Array.fromAsync(this.records(cutId.slice(0, -CUT_MARK.length)));
    return batches.flat().map((record) => ({ ...record, doubtful: true }));
  }
}

const NONE = Object.freeze<StoreRecord[]>([]) as StoreRecord[];

function distinct(records: StoreRecord[]): StoreRecord[] {
  if (records.length < 2) return records;
  return [...new Map(records.map((one) => [`${one.fileId}:${one.offset}`, one])).values()];
}

function noStore(location: string): NotAStoreError {
  const reason = isUrl(location) || statIfPresent(location)
    ? `it has no ${layout.CONFIG_FILE}`
    : "it does not exist";
  return new NotAStoreError(`Cannot open the store ${location}: ${reason}`, { path: location });
}
