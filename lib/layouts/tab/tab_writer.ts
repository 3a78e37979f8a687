// Writes a TabIndexStore: STORE, and its index as STORE.index.
import { basename, join } from "node:path";
import { compareBytes, copyBytes, decodeText, LF, TAB, writeDecimal } from "../../core/bytes.ts";
import { type Crc32, loadCrc32 } from "../../core/checksum.ts";
import {
  ArgumentError,
  DamagedIndexError,
  DuplicateKeyError,
  NotAStoreError,
} from "../../core/errors.ts";
import type { FileWriter } from "../../core/file_writer.ts";
import { statIfPresent } from "../../core/files.ts";
import { KeySorter } from "../../../obda/sort/key_sorter.ts";
import { type TaskOptions, yieldToEvents } from "../../core/options.ts";
import { RecordSorter } from "../../../obda/sort/record_sorter.ts";
import type { StoreLock } from "../../../obda/store_folder.ts";
import type { StoreSettings } from "../../../obda/store_writer.ts";
import { inTheWay, LayoutWriter } from "../layout_writer.ts";
import { head, recognise } from "../recognise.ts";
import { formatStoreFile, readStoreFile, TAB_FORMATS } from "./store_file.ts";

/** Two numbers, two tabs and a line end. */
const LOCATION_LENGTH = 10 + 16 + 3;

const indexOf = (store: string) => `${store}.index`;

export class TabWriter extends LayoutWriter {
  readonly #index: FileWriter;
  /** Sorted only to find an id that repeats, which BioJava refuses. */
  readonly #ids: KeySorter;

  private constructor(lock: StoreLock, settings: StoreSettings, crc32: Crc32) {
    super(lock, settings);
    this.#index = this.newFile(indexOf(lock.target), crc32);
    const records = new RecordSorter({ path: join(lock.scratch, "ids"), budget: 64 << 20 });
    this.#ids = new KeySorter("ID", records, Infinity);
  }

  static async create(lock: StoreLock, settings: StoreSettings): Promise<TabWriter> {
    return new TabWriter(lock, settings, await loadCrc32());
  }

  /** Refuses to replace files that are not an index, and another program's index unless told to. */
  static checkReplaceable(path: string, peerToo = false): void {
    const index = statIfPresent(indexOf(path));
    const isIndex = () => /^$|^\d+\t\d+\t/.test(decodeText(head(indexOf(path), 32)));
    if (index && !(index.isFile && isIndex())) throw inTheWay(indexOf(path), "other");
    if (!statIfPresent(path)) return;
    if (recognise(path)?.layout !== "tab") throw inTheWay(path, "other");
    try {
      if (readStoreFile(path).record) return;
    } catch (error) {
      if (error instanceof NotAStoreError) throw inTheWay(path, "other");
      if (!(error instanceof DamagedIndexError)) throw error;
    }
    if (!peerToo) throw inTheWay(path, "peer");
  }

  add(id: Uint8Array, start: number, end: number, fileId: number, offset: number): void {
    const { records } = this.#ids, sorted = this.#ids.beginRecord(id, start, end, LOCATION_LENGTH);
    records.push(writeDecimal(records.bytes, sorted, offset), fileId);
    const index = this.#index, { bytes } = index;
    let at = writeDecimal(bytes, index.reserve(end - start + LOCATION_LENGTH), fileId);
    bytes[at++] = TAB;
    at = writeDecimal(bytes, at, offset);
    bytes[at++] = TAB;
    at = copyBytes(id, start, end, bytes, at);
    bytes[at] = LF;
    index.used = at + 1;
  }

  /** The layout has ids only. */
  addSecondary(): void {}

  async commit({ signal }: TaskOptions): Promise<void> {
    const path = this.lock.target, { name = basename(path), format = "", alphabet } = this.settings;
    if (!TAB_FORMATS.has(format)) {
      throw new ArgumentError("A TabIndexStore without files needs a format");
    }
    await this.#checkUnique(signal);
    this.seal("index", this.#index);
    const files = this.files.map((file) => file.path), indexFile = indexOf(path);
    const store = { name, format, indexFile, files, record: this.record() };
    this.stage(path, formatStoreFile(path, store, alphabet));
    await this.install([], signal);
  }

  override [Symbol.dispose](): void {
    super[Symbol.dispose]();
    this.#ids.records[Symbol.dispose]();
  }

  async #checkUnique(signal?: AbortSignal): Promise<void> {
    const last = new Uint8Array(this.#ids.records.widest), records = this.#ids.records.sorted();
    for (let done = 0, keyLength = 0, length = 0, fileId = 0; records.next(); done++) {
      if (done % 65536 === 0) await yieldToEvents(signal);
      const { bytes, start, keyEnd, end, tag } = records;
      if (compareBytes(last, 0, keyLength, bytes, start, keyEnd) === 0) {
        throw new DuplicateKeyError(
          decodeText(last, 0, keyLength),
          { path: this.files[fileId].path, offset: +decodeText(last, keyLength + 1, length) },
          { path: this.files[tag].path, offset: +decodeText(bytes, keyEnd + 1, end) },
        );
      }
      [keyLength, length, fileId] = [keyEnd - start, copyBytes(bytes, start, end, last, 0), tag];
    }
  }
}
