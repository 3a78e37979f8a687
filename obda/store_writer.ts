import { basename, join } from "node:path";
import {
  copyBytes,
  decimalWidth,
  decodeText,
  encodeText,
  SPACE,
  TAB,
  writeDecimal,
} from "../lib/core/bytes.ts";
import { type Crc32, loadCrc32 } from "../lib/core/checksum.ts";
import { formatConfig, type ListedFile, type Manifest } from "./config.ts";
import { OrderWriter } from "./entry_order.ts";
import { ArgumentError, DuplicateKeyError } from "../lib/core/errors.ts";
import { FileWriter } from "../lib/core/file_writer.ts";
import { removeTree } from "../lib/core/files.ts";
import { KeyFileWriter } from "./key_file_writer.ts";
import { KeySorter } from "./sort/key_sorter.ts";
import * as fileNames from "./file_names.ts";
import { checkValue, type TaskOptions, yieldToEvents } from "../lib/core/options.ts";
import type { SortedRecords } from "./sort/record_cursor.ts";
import { RecordSorter } from "./sort/record_sorter.ts";
import type { StoreLock } from "./store_folder.ts";
import { relativeTo } from "../lib/core/listed_paths.ts";

export interface StoreSettings {
  name?: string;
  format?: string;
  alphabet?: string;
  primaryNamespace: string;
  keyLengths?: Manifest["keyLengths"];
  notes?: Manifest["notes"];
  /**
   * For a store over one file: keeps the entries' order, and lets keys repeat. Where they do, or
   * an entry has several, or with "unkeyed", entry numbers become the primary ids.
   */
  order?: "keyed" | "unkeyed";
  /** Bytes of primary records to sort in memory; each secondary namespace gets a quarter. */
  sortBudget?: number;
}

/** Three tabs and three numbers. */
const LOCATION_LENGTH = 3 + 10 + 16 + 16;
const MAX_ENTRIES = 2 ** 32 - 1;
/** Records written between two reports of progress. */
const STEP = 1 << 16;

/** Collects entries, then writes a whole store in place of the locked one. */
export class StoreWriter {
  readonly settings: StoreSettings;
  /** By file id. The caller fills this in. */
  readonly files: ListedFile[] = [];
  /** The first id that another begins with, once committed. */
  prefixOfAnother?: string;
  /** The first id with a secondary key and a lower-case letter. */
  lowerCaseTarget?: string;
  count = 0;
  readonly #lock: StoreLock;
  readonly #crc32: Crc32;
  readonly #primary: KeySorter;
  readonly #secondaries = new Map<string, KeySorter>();
  readonly #order?: OrderWriter;
  readonly #parts: Manifest["parts"] = {};
  readonly #syncs: Promise<void>[] = [];
  /** They stay open while the disk takes them. */
  readonly #keyFiles: FileWriter[] = [];
  readonly #budget: number;
  #blocks?: FileWriter;
  #farthest = 0;
  #longest = 0;

  private constructor(lock: StoreLock, settings: StoreSettings, crc32: Crc32) {
    this.settings = settings;
    this.#lock = lock;
    this.#crc32 = crc32;
    this.#budget = settings.sortBudget ?? 64 << 20;
    this.#primary = this.#newSorter(settings.primaryNamespace, this.#budget);
    if (settings.order) this.#order = new OrderWriter(lock.staging, crc32);
  }

  static async create(lock: StoreLock, settings: StoreSettings): Promise<StoreWriter> {
    return new StoreWriter(lock, settings, await loadCrc32());
  }

  /** Whether an entry may have several keys, each filed in the primary namespace. */
  get takesFurtherKeys(): boolean {
    return this.settings.order === "keyed";
  }

  /** Those that have a key so far. */
  get secondaryNamespaces(): string[] {
    return [...this.#secondaries.keys()];
  }

  /** Adds an entry whose id is `id` from `start` up to `end`. */
  add(id: Uint8Array, start: number, end: number, fileId: number, offset: number, length: number) {
    if (this.count === MAX_ENTRIES) throw new ArgumentError(`more than ${MAX_ENTRIES} entries`);
    const { records } = this.#primary;
    let at = this.#primary.beginRecord(id, start, end, LOCATION_LENGTH);
    const bytes = records.bytes;
    at = writeDecimal(bytes, at, fileId);
    bytes[at++] = TAB;
    at = writeDecimal(bytes, at, offset);
    bytes[at++] = TAB;
    records.push(writeDecimal(bytes, at, length), this.count++);
    this.#order?.add(id, start, end, offset, length);
    if (offset > this.#farthest) this.#farthest = offset;
    if (length > this.#longest) this.#longest = length;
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
    const sorter = this.#secondaries.get(namespace) ?? this.#openSecondary(namespace);
    if (id[idEnd - 1] === SPACE) {
      throw new ArgumentError("an id with secondary keys cannot end in a space");
    }
    for (let i = idStart; i < idEnd && this.lowerCaseTarget === undefined; i++) {
      if (id[i] >= 97 && id[i] <= 122) this.lowerCaseTarget = decodeText(id, idStart, idEnd);
    }
    const at = sorter.beginRecord(key, keyStart, keyEnd, 1 + idEnd - idStart);
    const { records } = sorter;
    records.push(copyBytes(id, idStart, idEnd, records.bytes, at), this.count - 1);
  }

  /** Keeps a compressed file's table, or the next piece of it, and says where. */
  addBlockTable(table: Uint8Array): { start: number; length: number } {
    this.#blocks ??= new FileWriter(join(this.#lock.staging, fileNames.BLOCKS_FILE), this.#crc32);
    const start = this.#blocks.size;
    this.#blocks.write(table);
    return { start, length: table.length };
  }

  /** Keeps a table of positions, which `fill` writes. It may use the folder `scratch`. */
  async addPositions(fill: (file: FileWriter, scratch: string) => Promise<void>): Promise<void> {
    using file = new FileWriter(join(this.#lock.staging, fileNames.POSITIONS_FILE), this.#crc32);
    await fill(file, this.#lock.scratch);
    await this.#seal(file);
  }

  async commit(options: TaskOptions = {}): Promise<void> {
    const { settings } = this;
    // The disk takes these while the keys are being sorted.
    if (this.#order) {
      for (const file of [this.#order.rows, this.#order.keys]) {
        this.#inBackground(this.#seal(file));
      }
    }
    const numbered = settings.order === "unkeyed" ||
      this.#primary.count > this.count || !await this.#writePrimary(this.#primary, options);
    const secondaries = new Set(this.#secondaries.values());
    if (numbered) {
      await this.#writeNumbers();
      if (settings.order === "keyed") secondaries.add(this.#primary);
    }
    for (const sorter of byNamespace(secondaries)) {
      await this.#writeSecondary(sorter, options, numbered ? sorter.longestKey : undefined);
    }
    const primary = numbered ? fileNames.INVENTED_NAMESPACE : settings.primaryNamespace;
    await this.#finish(primary, secondaries, options);
  }

  /** Like `commit`, but with records that are in order already in place of any that were added. */
  async commitSorted(
    primary: SortedRecords,
    secondaries: readonly SortedRecords[],
    options: TaskOptions,
  ): Promise<void> {
    await this.#writePrimary(primary, options);
    for (const records of byNamespace(secondaries)) await this.#writeSecondary(records, options);
    await this.#finish(primary.namespace, secondaries, options);
  }

  async #finish(
    primaryNamespace: string,
    secondaries: Iterable<SortedRecords>,
    options: TaskOptions,
  ): Promise<void> {
    const { settings } = this;
    if (this.#blocks) await this.#seal(this.#blocks);

    using config = new FileWriter(join(this.#lock.staging, fileNames.CONFIG_FILE));
    config.write(encodeText(formatConfig({
      ...settings,
      primaryNamespace,
      secondaryNamespaces: byNamespace(secondaries).map(({ namespace }) => namespace),
      files: this.files.map((file) => ({
        ...file,
        relativePath: relativeTo(this.#lock.target, file.path),
      })),
      manifest: {
        parts: this.#parts,
        keyLengths: settings.keyLengths ?? {},
        notes: settings.notes ?? {},
      },
    })));
    await Promise.all([config.sync(), ...this.#syncs]);
    options.signal?.throwIfAborted();
    this.#lock.commit();
  }

  [Symbol.dispose](): void {
    this.#order?.[Symbol.dispose]();
    for (const file of [this.#blocks, ...this.#keyFiles]) file?.[Symbol.dispose]();
    for (const sorter of new Set([this.#primary, ...this.#secondaries.values()])) {
      sorter.records[Symbol.dispose]();
    }
  }

  #newSorter(namespace: string, budget: number): KeySorter {
    const records = new RecordSorter({ path: join(this.#lock.scratch, namespace), budget });
    const lengths = new Map(Object.entries(this.settings.keyLengths ?? {}));
    return new KeySorter(namespace, records, lengths.get(namespace) ?? Infinity);
  }

  #openSecondary(requested: string): KeySorter {
    if (this.takesFurtherKeys && requested === this.#primary.namespace) return this.#primary;
    checkValue("A namespace", requested, fileNames.NAMESPACE);
    if ([this.#primary.namespace, fileNames.INVENTED_NAMESPACE].includes(requested)) {
      throw new ArgumentError(`${requested} is a primary namespace, and cannot be a secondary one`);
    }
    const known = [...Object.keys(this.settings.keyLengths ?? {}), ...this.#secondaries.keys()];
    const others = known.filter((name) => name !== this.#primary.namespace);
    const namespace = fileNames.matchNamespace(requested, others) ?? requested;
    const sorter = this.#secondaries.get(namespace) ?? this.#newSorter(namespace, this.#budget / 4);
    this.#secondaries.set(namespace, sorter).set(requested, sorter);
    return sorter;
  }

  #keyFile(name: string, width: number): KeyFileWriter {
    const file = new KeyFileWriter(join(this.#lock.staging, name), width, this.#crc32);
    this.#keyFiles.push(file);
    return file;
  }

  /** A failure is met before the store is committed, unless another comes first. */
  #inBackground(sync: Promise<void>): void {
    this.#syncs.push(sync);
    sync.catch(() => {});
  }

  async #seal(file: FileWriter): Promise<void> {
    file.flush();
    this.#parts[basename(file.path)] = { size: file.size, crc32: file.checksum };
    await file.sync();
  }

  /** Returns false, having written nothing, when keys repeat and are allowed to. */
  async #writePrimary(
    primary: SortedRecords,
    { signal, onProgress }: TaskOptions,
  ): Promise<boolean> {
    const { namespace, count, widest } = primary;
    const records = primary.sorted();
    const out = this.#keyFile(fileNames.primaryFile(namespace), widest);
    for (let done = 0; done < count; done += STEP) {
      onProgress?.({ phase: "write", done, total: count });
      await yieldToEvents(signal);
      // The disk takes the bulk while the rest is being written.
      if (done === STEP * Math.floor(0.75 * count / STEP)) this.#inBackground(out.sync());
      if (out.copyUnique(records, STEP)) continue;
      if (!this.#order) throw this.#duplicate(out.lastRecord(), records.bytes, records);
      this.#keyFiles.pop()![Symbol.dispose](); // While open, it would keep its disk space.
      removeTree(out.path);
      return false;
    }
    this.prefixOfAnother = out.prefixOfAnother;
    this.#inBackground(this.#seal(out));
    onProgress?.({ phase: "write", done: count, total: count });
    return true;
  }

  #duplicate(first: string, bytes: Uint8Array, second: { start: number; end: number }): Error {
    const place = (record: string) => {
      const [, fileId, offset] = record.split("\t");
      return { path: this.files[+fileId].path, offset: +offset };
    };
    const repeat = decodeText(bytes, second.start, second.end);
    return new DuplicateKeyError(first.split("\t")[0], place(first), place(repeat));
  }

  /** Equal widths make the numbers sort in file order, and none a prefix of another. */
  get #numberWidth(): number {
    return decimalWidth(Math.max(0, this.count - 1));
  }

  async #writeNumbers(): Promise<void> {
    const digits = this.#numberWidth;
    const width = digits + 4 + decimalWidth(this.#farthest) + decimalWidth(this.#longest);
    const out = this.#keyFile(fileNames.primaryFile(fileNames.INVENTED_NAMESPACE), width);
    let number = 0;
    await this.#order!.replay((offset, length) => {
      let at = writeDecimal(out.bytes, out.reserve(width), number++, digits);
      for (let field = 0; field < 3; field++) {
        out.bytes[at++] = TAB;
        at = writeDecimal(out.bytes, at, field === 0 ? 0 : field === 1 ? offset : length);
      }
      out.endRecord(at);
    });
    this.#inBackground(this.#seal(out));
  }

  /** Given `longestKey`, it files the keys under entry numbers in place of ids. */
  async #writeSecondary(
    sorter: SortedRecords,
    options: TaskOptions,
    longestKey?: number,
  ): Promise<void> {
    const digits = this.#numberWidth, numbered = longestKey !== undefined;
    const width = numbered ? longestKey + 1 + digits : sorter.widest;
    const out = this.#keyFile(fileNames.secondaryFile(sorter.namespace), width);
    const records = sorter.sorted();
    for (let done = 0; records.next(); done++) {
      if (done % STEP === 0) {
        options.onProgress?.({ phase: "write", done, total: sorter.count });
        await yieldToEvents(options.signal);
      }
      let at = out.reserve(width);
      if (numbered) {
        at = copyBytes(records.bytes, records.start, records.keyEnd + 1, out.bytes, at);
        at = writeDecimal(out.bytes, at, records.tag, digits);
      } else at = records.copyTo(out.view, at);
      out.endRecordUnlessRepeated(at);
    }
    this.#inBackground(this.#seal(out));
  }
}

function byNamespace<T extends SortedRecords>(all: Iterable<T>): T[] {
  return [...all].sort((a, b) => a.namespace < b.namespace ? -1 : 1);
}
