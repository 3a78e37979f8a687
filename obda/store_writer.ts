import { basename, join } from "node:path";
import { decimalWidth, encodeText } from "../lib/core/bytes.ts";
import { type Crc32, loadCrc32 } from "../lib/core/checksum.ts";
import { DuplicateKeyError } from "../lib/core/errors.ts";
import { FileWriter } from "../lib/core/file_writer.ts";
import { removeTree } from "../lib/core/files.ts";
import { relativeTo } from "../lib/core/listed_paths.ts";
import { type TaskOptions, yieldToEvents } from "../lib/core/options.ts";
import { formatConfig, type ListedFile, type Manifest } from "./config.ts";
import * as fileNames from "./file_names.ts";
import { type CollectorSettings, KeyCollector } from "./key_collector.ts";
import { KeyFileWriter, type Repeat } from "./key_file_writer.ts";
import type { SortedRecords } from "./sort/runs.ts";
import type { StoreLock } from "./store_folder.ts";

export interface StoreSettings extends CollectorSettings {
  name?: string;
  format?: string;
  alphabet?: string;
  notes?: Manifest["notes"];
}

/** At this size, and whenever it has doubled, the disk takes a key file while the rest is written. */
const FIRST_SYNC = 8 << 20;

/** Collects entries, then writes a whole store in place of the locked one. */
export class StoreWriter extends KeyCollector<StoreSettings> {
  /** By file id. The caller fills this in. */
  readonly files: ListedFile[] = [];
  /** The first id that another begins with, once committed. */
  prefixOfAnother?: string;
  readonly #lock: StoreLock;
  readonly #crc32: Crc32;
  readonly #parts: Manifest["parts"] = {};
  readonly #syncs: Promise<void>[] = [];
  /** They stay open while the disk takes them. */
  readonly #keyFiles: FileWriter[] = [];
  #blocks?: FileWriter;

  private constructor(lock: StoreLock, settings: StoreSettings, crc32: Crc32) {
    super(settings, { order: lock.staging, scratch: lock.scratch }, crc32);
    this.#lock = lock;
    this.#crc32 = crc32;
  }

  static async create(lock: StoreLock, settings: StoreSettings): Promise<StoreWriter> {
    return new StoreWriter(lock, settings, await loadCrc32());
  }

  /** Keeps a compressed file's table, or the next piece of it, and says where. */
  addBlockTable(table: Uint8Array): { start: number; length: number } {
    this.#blocks ??= new FileWriter(join(this.#lock.staging, fileNames.BLOCKS_FILE), this.#crc32);
    const start = this.#blocks.size;
    this.#blocks.write(table);
    return { start, length: table.length };
  }

  /** Keeps a table of positions, which `make` writes to disk. It may use the folder `scratch`. */
  async addPositions(
    make: (path: string, scratch: string) => Promise<Manifest["parts"][string]>,
  ): Promise<void> {
    const { staging, scratch } = this.#lock, name = fileNames.POSITIONS_FILE;
    this.#parts[name] = await make(join(staging, name), scratch);
  }

  /** `alongside` is other work on the store, which is waited for once the keys are written. */
  async commit(options: TaskOptions = {}, alongside?: Promise<void>): Promise<void> {
    const { settings } = this;
    this.emptyBatch();
    // The disk takes these while the keys are being sorted.
    if (this.order) {
      for (const file of [this.order.rows, this.order.keys]) {
        this.#inBackground(this.#seal(file));
      }
    }
    const numbered = settings.order === "unkeyed" ||
      this.primary.count > this.count || !await this.#writePrimary(this.primary, options);
    const secondaries = new Set(this.secondaries.values());
    if (numbered) {
      this.#writeNumbers();
      if (settings.order === "keyed") secondaries.add(this.primary);
    }
    for (const sorter of byNamespace(secondaries)) {
      await this.#writeSecondary(sorter, options, numbered ? sorter.longestKey : undefined);
    }
    const primary = numbered ? fileNames.INVENTED_NAMESPACE : settings.primaryNamespace;
    await alongside;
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

  override [Symbol.dispose](): void {
    super[Symbol.dispose]();
    for (const file of [this.#blocks, ...this.#keyFiles]) file?.[Symbol.dispose]();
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
  async #writePrimary(primary: SortedRecords, options: TaskOptions): Promise<boolean> {
    const { namespace, count, widest } = primary;
    const out = this.#keyFile(fileNames.primaryFile(namespace), widest);
    await this.#follow(out, out.writePrimary(primary), count, options);
    if (out.repeat) {
      if (!this.order) throw this.#duplicate(out.repeat);
      await Promise.all(this.#syncs);
      this.#keyFiles.pop()![Symbol.dispose](); // While open, it would keep its disk space.
      removeTree(out.path);
      return false;
    }
    this.prefixOfAnother = out.prefixOfAnother;
    this.#inBackground(this.#seal(out));
    options.onProgress?.({ phase: "write", done: count, total: count });
    return true;
  }

  /** Takes the steps that write a key file, each of which tells how many records are done. */
  async #follow(
    out: KeyFileWriter,
    steps: Iterable<number>,
    total: number,
    { signal, onProgress }: TaskOptions,
  ): Promise<void> {
    let nextSync = FIRST_SYNC;
    onProgress?.({ phase: "write", done: 0, total });
    await yieldToEvents(signal);
    for (const done of steps) {
      if (out.size >= nextSync) {
        this.#inBackground(out.sync());
        nextSync *= 2;
      }
      if (done < total) onProgress?.({ phase: "write", done, total });
      await yieldToEvents(signal);
    }
  }

  #duplicate(repeat: Repeat): Error {
    const [first, second] = repeat.map((record) => {
      const [key, fileId, offset] = record.split("\t");
      return { key, place: { path: this.files[+fileId].path, offset: +offset } };
    });
    return new DuplicateKeyError(first.key, first.place, second.place);
  }

  /** Equal widths make the numbers sort in file order, and none a prefix of another. */
  get #numberWidth(): number {
    return decimalWidth(Math.max(0, this.count - 1));
  }

  #writeNumbers(): void {
    const digits = this.#numberWidth;
    const width = digits + 4 + decimalWidth(this.farthest) + decimalWidth(this.longest);
    const out = this.#keyFile(fileNames.primaryFile(fileNames.INVENTED_NAMESPACE), width);
    out.writeNumbers(this.order!.blocks(), digits);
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
    await this.#follow(
      out,
      out.writeSecondary(sorter, numbered ? digits : 0),
      sorter.count,
      options,
    );
    this.#inBackground(this.#seal(out));
  }
}

function byNamespace<T extends SortedRecords>(all: Iterable<T>): T[] {
  return [...all].sort((a, b) => a.namespace < b.namespace ? -1 : 1);
}
