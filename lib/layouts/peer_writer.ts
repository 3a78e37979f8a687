// What the writers of the other layouts share.
import { basename, join } from "node:path";
import { encodeText } from "../../obda/bytes.ts";
import type { ListedFile, Manifest } from "../../obda/config.ts";
import { ArgumentError, NotAStoreError } from "../../obda/errors.ts";
import { FileWriter } from "../../obda/file_writer.ts";
import type { TaskOptions } from "../../obda/options.ts";
import type { StoreLock } from "../../obda/store_folder.ts";
import type { StoreSettings } from "../../obda/store_writer.ts";
import type { EntryWriter } from "../indexed/index_file.ts";
import type { OwnRecord } from "./own_record.ts";

/** Takes the entries that a scan finds. The files are staged, and renamed once all are whole. */
export abstract class PeerWriter implements EntryWriter {
  readonly files: ListedFile[] = [];
  readonly settings: StoreSettings;
  protected readonly lock: StoreLock;
  readonly #parts: Manifest["parts"] = {};

  constructor(lock: StoreLock, settings: StoreSettings) {
    this.lock = lock;
    this.settings = settings;
  }

  abstract add(...entry: Parameters<EntryWriter["add"]>): void;
  abstract addSecondary(...key: Parameters<EntryWriter["addSecondary"]>): void;
  abstract commit(options: TaskOptions): Promise<void>;
  abstract [Symbol.dispose](): void;

  addBlockTable(): never {
    throw new ArgumentError("Only an OBDA store can index a compressed file");
  }

  /** Where the file that will be at `path` is written. */
  protected staged(path: string): string {
    return join(this.lock.staging, basename(path));
  }

  protected async stage(path: string, content: Uint8Array | string): Promise<void> {
    using file = new FileWriter(this.staged(path));
    file.write(typeof content === "string" ? encodeText(content) : content);
    await file.sync();
  }

  /** Records a file's size and checksum. */
  protected async seal(part: string, file: FileWriter): Promise<void> {
    await file.sync();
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
}

export function inTheWay(path: string, what: "peer" | "other"): NotAStoreError {
  const advice = what === "peer"
    ? "an index that flatdex did not write is there. Replace it with --overwrite (overwrite)"
    : "something that is not such an index is there. Move it, or choose another name";
  return new NotAStoreError(`Cannot write the index ${path}: ${advice}`, { path });
}
