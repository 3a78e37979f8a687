// What the writers of the other layouts share.
import { basename, join } from "node:path";
import { encodeText } from "../core/bytes.ts";
import type { Crc32 } from "../core/checksum.ts";
import type { ListedFile, Manifest } from "../../obda/config.ts";
import { ArgumentError, NotAStoreError } from "../core/errors.ts";
import { FileWriter } from "../core/file_writer.ts";
import type { TaskOptions } from "../core/options.ts";
import type { StoreLock } from "../../obda/store_folder.ts";
import type { StoreSettings } from "../../obda/store_writer.ts";
import type { EntryWriter } from "../entries/add_entries.ts";
import { install } from "./install.ts";
import type { OwnRecord } from "./own_record.ts";

/** Takes the entries that a scan finds. The files are staged, and renamed once all are whole. */
export abstract class LayoutWriter implements EntryWriter {
  readonly files: ListedFile[] = [];
  readonly settings: StoreSettings;
  protected readonly lock: StoreLock;
  readonly #parts: Manifest["parts"] = {};
  readonly #open: FileWriter[] = [];
  readonly #flushes: Promise<void>[] = [];

  constructor(lock: StoreLock, settings: StoreSettings) {
    this.lock = lock;
    this.settings = settings;
  }

  abstract add(...entry: Parameters<EntryWriter["add"]>): void;
  abstract addSecondary(...key: Parameters<EntryWriter["addSecondary"]>): void;
  abstract commit(options: TaskOptions): Promise<void>;

  [Symbol.dispose](): void {
    for (const file of this.#open) file[Symbol.dispose]();
  }

  addBlockTable(): never {
    throw new ArgumentError("Only an OBDA store can index a compressed file");
  }

  /** Begins the file that will be at `path`. It stays open until the writer is disposed of. */
  protected newFile(path: string, crc32?: Crc32): FileWriter {
    const file = new FileWriter(this.#staged(path), crc32);
    this.#open.push(file);
    return file;
  }

  protected stage(path: string, content: Uint8Array | string): void {
    const file = this.newFile(path);
    file.write(typeof content === "string" ? encodeText(content) : content);
    this.#flush(file);
  }

  /** Records a file's size and checksum. */
  protected seal(part: string, file: FileWriter): void {
    this.#flush(file);
    this.#parts[part] = { size: file.size, crc32: file.checksum };
  }

  protected record(notes: Manifest["notes"] = {}): OwnRecord {
    const manifest = {
      parts: this.#parts,
      keyLengths: {},
      notes: { ...this.settings.notes, ...notes },
    };
    return { manifest, files: this.files };
  }

  /** Once the disk has everything, removes the `outdated` files and renames the staged ones. */
  protected async install(
    outdated: string[],
    signal?: AbortSignal,
  ): Promise<void> {
    await Promise.all(this.#flushes);
    signal?.throwIfAborted();
    install(this.lock, outdated);
  }

  #staged(path: string): string {
    return join(this.lock.staging, basename(path));
  }

  /** The disk takes one file while the next is being written. */
  #flush(file: FileWriter): void {
    file.flush();
    const flush = file.sync();
    flush.catch(() => {}); // Met in `install`, unless another failure comes first.
    this.#flushes.push(flush);
  }
}

export function inTheWay(path: string, what: "peer" | "other"): NotAStoreError {
  const advice = what === "peer"
    ? "an index that flatdex did not write is there. Replace it with --overwrite (overwrite)"
    : "something that is not such an index is there. Move it, or choose another name";
  return new NotAStoreError(`Cannot write the index ${path}: ${advice}`, { path });
}
