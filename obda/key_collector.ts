import { join } from "node:path";
import { copyBytes, decodeText, SPACE } from "../lib/core/bytes.ts";
import type { Crc32 } from "../lib/core/checksum.ts";
import { ArgumentError } from "../lib/core/errors.ts";
import { removeTree } from "../lib/core/files.ts";
import type { ListedEntries } from "../lib/core/listed_entries.ts";
import { checkValue } from "../lib/core/options.ts";
import type { Manifest } from "./config.ts";
import { EntryBatch } from "./entry_batch.ts";
import { INVENTED_NAMESPACE, matchNamespace, NAMESPACE } from "./file_names.ts";
import { OrderWriter } from "./order_writer.ts";
import { KeySorter, type SortedKeys } from "./sort/key_sorter.ts";
import { RecordSorter } from "./sort/record_sorter.ts";

export interface CollectorSettings {
  primaryNamespace: string;
  keyLengths?: Manifest["keyLengths"];
  /**
   * For a store over one file: keeps the entries' order, and lets keys repeat. Where they do, or an
   * entry has several, or with "unkeyed", entry numbers become the primary ids.
   */
  order?: "keyed" | "unkeyed";
  /** Bytes of primary records to sort in memory; each secondary namespace gets a quarter. */
  sortBudget?: number;
}

/** What one thread has collected and sorted, in a form that it can send to another. */
export interface Collected {
  count: number;
  farthest: number;
  longest: number;
  lowerCaseTarget?: string;
  primary: SortedKeys;
  secondaries: SortedKeys[];
  /** Where its files of entry order are, if it keeps any. */
  orderFolder?: string;
}

export const SORT_BUDGET = 64 << 20;
const MAX_ENTRIES = 2 ** 32 - 1;
const LOWER_A = 97, LOWER_Z = 122;

/** Takes entries and their keys, for a key file to be written of each namespace. */
export class KeyCollector<Settings extends CollectorSettings = CollectorSettings> {
  readonly settings: Settings;
  /** The first id with a secondary key and a lower-case letter. */
  lowerCaseTarget?: string;
  count = 0;
  protected primary: KeySorter;
  /** Under their own names, and under each other name that has been used for them. */
  protected readonly secondaries: Map<string, KeySorter> = new Map();
  protected readonly order?: OrderWriter;
  /** The largest offset and the largest length, once the batch has been emptied. */
  protected farthest = 0;
  protected longest = 0;
  #batch: EntryBatch;
  readonly #folders: { order: string; scratch: string };

  constructor(settings: Settings, folders: { order: string; scratch: string }, crc32?: Crc32) {
    this.settings = settings;
    this.#folders = folders;
    this.primary = this.#newSorter(settings.primaryNamespace, 1);
    if (settings.order) this.order = new OrderWriter(folders.order, crc32);
    this.#batch = new EntryBatch(this.primary, this.order);
  }

  /** The folder for temporary files. */
  get scratch(): string {
    return this.#folders.scratch;
  }

  /** Whether an entry may have several keys, each filed in the primary namespace. */
  get takesFurtherKeys(): boolean {
    return this.settings.order === "keyed";
  }

  /** Those that have a key so far. */
  get secondaryNamespaces(): string[] {
    return [...this.secondaries.keys()];
  }

  /** Adds an entry whose id is `id` from `start` up to `end`. */
  add(
    id: Uint8Array,
    start: number,
    end: number,
    fileId: number,
    offset: number,
    length: number,
  ): void {
    if (this.count === MAX_ENTRIES) throw tooMany();
    this.#batch.add(this.count, id, start, end, fileId, offset, length);
    this.count++;
  }

  /** Adds many at once, unless `add` would refuse one of them. */
  addListed(fileId: number, entries: ListedEntries): boolean {
    const { count } = entries;
    if (this.count + count > MAX_ENTRIES || !this.primary.admits(entries.longestKey)) return false;
    this.#batch.addListed(this.count, fileId, entries);
    this.count += count;
    return true;
  }

  /** Files a key under an id, which in an ordered store is that of the entry added last. */
  addSecondary(
    namespace: string,
    key: Uint8Array,
    keyStart: number,
    keyEnd: number,
    id: Uint8Array,
    idStart: number,
    idEnd: number,
  ): void {
    const sorter = this.#secondary(namespace);
    if (id[idEnd - 1] === SPACE) {
      throw new ArgumentError("an id with secondary keys cannot end in a space");
    }
    for (let i = idStart; i < idEnd && this.lowerCaseTarget === undefined; i++) {
      const isLower = id[i] >= LOWER_A && id[i] <= LOWER_Z;
      if (isLower) this.lowerCaseTarget = decodeText(id, idStart, idEnd);
    }
    // Equal keys must stay in the order of their entries.
    if (sorter === this.primary) this.#batch.flush();
    const at = sorter.beginRecord(key, keyStart, keyEnd, 1 + idEnd - idStart);
    const { records } = sorter;
    records.push(copyBytes(id, idStart, idEnd, records.bytes, at), this.count - 1);
  }

  /** Does now, while other threads are busy, the sorting that would otherwise wait for the end. */
  sortHeld(): void {
    this.emptyBatch();
    for (const { records } of this.#sorters()) records.sortHeld();
  }

  /** Ends the collecting, for another thread to {@link absorb} the result. */
  handOver(): Collected {
    this.emptyBatch();
    const { count, farthest, longest, lowerCaseTarget } = this;
    const [primary, ...secondaries] = this.#sorters().map((sorter) => sorter.handOver());
    this.order?.flush();
    const orderFolder = this.order && this.#folders.order;
    return { count, farthest, longest, lowerCaseTarget, primary, secondaries, orderFolder };
  }

  /** Has the same effect as adding, next and in their order, the entries that another collected. */
  async absorb(other: Collected): Promise<void> {
    if (this.count + other.count > MAX_ENTRIES) throw tooMany();
    this.emptyBatch();
    this.primary.absorb(other.primary, this.count);
    for (const keys of other.secondaries) this.#secondary(keys.namespace).absorb(keys, this.count);
    await this.order?.append(other.orderFolder!);
    this.count += other.count;
    this.farthest = Math.max(this.farthest, other.farthest);
    this.longest = Math.max(this.longest, other.longest);
    this.lowerCaseTarget ??= other.lowerCaseTarget;
  }

  /** Forgets all entries. It is for a store that keeps no order. */
  clear(): void {
    for (const { records, namespace } of this.#sorters()) {
      records[Symbol.dispose]();
      removeTree(join(this.scratch, namespace));
    }
    this.primary = this.#newSorter(this.settings.primaryNamespace, 1);
    this.#batch = new EntryBatch(this.primary);
    this.secondaries.clear();
    this.count = 0;
    this.lowerCaseTarget = undefined;
  }

  [Symbol.dispose](): void {
    this.order?.[Symbol.dispose]();
    for (const { records } of this.#sorters()) records[Symbol.dispose]();
  }

  /** Brings the primary sorter and the order up to date with all that was added. */
  protected emptyBatch(): void {
    this.#batch.flush();
    const { farthest, longest } = this.#batch.extent;
    this.farthest = Math.max(this.farthest, farthest);
    this.longest = Math.max(this.longest, longest);
  }

  /** The primary one first. */
  #sorters(): KeySorter[] {
    return [...new Set([this.primary, ...this.secondaries.values()])];
  }

  #newSorter(namespace: string, shareOfBudget: number): KeySorter {
    const budget = (this.settings.sortBudget ?? SORT_BUDGET) * shareOfBudget;
    const records = new RecordSorter({ path: join(this.scratch, namespace), budget });
    const lengths = new Map(Object.entries(this.settings.keyLengths ?? {}));
    return new KeySorter(namespace, records, lengths.get(namespace) ?? Infinity);
  }

  #secondary(requested: string): KeySorter {
    return this.secondaries.get(requested) ?? this.#openSecondary(requested);
  }

  #openSecondary(requested: string): KeySorter {
    if (this.takesFurtherKeys && requested === this.primary.namespace) return this.primary;
    checkValue("A namespace", requested, NAMESPACE);
    if ([this.primary.namespace, INVENTED_NAMESPACE].includes(requested)) {
      throw new ArgumentError(`${requested} is a primary namespace, and cannot be a secondary one`);
    }
    const known = [...Object.keys(this.settings.keyLengths ?? {}), ...this.secondaries.keys()];
    const others = known.filter((name) => name !== this.primary.namespace);
    const namespace = matchNamespace(requested, others) ?? requested;
    const sorter = this.secondaries.get(namespace) ?? this.#newSorter(namespace, 1 / 4);
    this.secondaries.set(namespace, sorter).set(requested, sorter);
    return sorter;
  }
}

function tooMany(): ArgumentError {
  return new ArgumentError(`more than ${MAX_ENTRIES} entries`);
}
