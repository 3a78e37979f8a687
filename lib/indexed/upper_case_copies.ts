// EMBOSS upper-cases a query before it searches an OBDA store, so only such keys can be found.
import { join } from "node:path";
import { compareBytes, copyBytes, TAB } from "../core/bytes.ts";
import type { ListedFile } from "../../obda/config.ts";
import { yieldToEvents } from "../core/options.ts";
import { RecordSorter } from "../../obda/sort/record_sorter.ts";
import type { EntryWriter } from "../entries/add_entries.ts";

/** A flag for "is a copy", then file, offset and length as 64-bit numbers. */
const PAYLOAD = 25;

/** ASCII only, as in EMBOSS. Gives nothing if no letter changes. */
function upperCased(bytes: Uint8Array, start: number, end: number): Uint8Array | undefined {
  const key = bytes.subarray(start, end), isLower = (byte: number) => byte >= 97 && byte <= 122;
  return key.some(isLower) ? key.map((byte) => isLower(byte) ? byte - 32 : byte) : undefined;
}

/** Passes entries on, and adds an upper-cased copy of each key that has no such twin. */
export class UpperCaseCopies implements EntryWriter {
  readonly files: ListedFile[];
  readonly #to: EntryWriter;
  readonly #ids: RecordSorter;
  readonly #numbers = new Float64Array(3);

  constructor(to: EntryWriter, scratch: string) {
    this.#to = to;
    this.files = to.files;
    this.#ids = new RecordSorter({ path: join(scratch, "upper-case"), budget: 32 << 20 });
  }

  add(id: Uint8Array, start: number, end: number, fileId: number, offset: number, length: number) {
    this.#to.add(id, start, end, fileId, offset, length);
    const upper = upperCased(id, start, end), ids = this.#ids;
    const from = ids.reserve(end - start + 1 + PAYLOAD);
    const at = copyBytes(upper ?? id.subarray(start, end), 0, end - start, ids.bytes, from);
    this.#numbers.set([fileId, offset, length]);
    ids.bytes.set([TAB, upper ? 1 : 0, ...new Uint8Array(this.#numbers.buffer)], at);
    ids.push(at + 1 + PAYLOAD, 0);
  }

  addSecondary(...record: Parameters<EntryWriter["addSecondary"]>): void {
    this.#to.addSecondary(...record);
    const [namespace, key, start, end, ...id] = record, upper = upperCased(key, start, end);
    if (upper) this.#to.addSecondary(namespace, upper, 0, upper.length, ...id);
  }

  addBlockTable(table: Uint8Array): { start: number; length: number } {
    return this.#to.addBlockTable(table);
  }

  /** Adds the copies of the ids, and counts them in their files. Returns an id left without one. */
  async addCopies(signal?: AbortSignal): Promise<Uint8Array | undefined> {
    let id: Uint8Array = new Uint8Array(0), copy: number[] | undefined;
    let shared: Uint8Array | undefined;
    const addCopy = () => {
      if (!copy) return;
      this.#to.add(id, 0, id.length, copy[0], copy[1], copy[2]);
      const file: ListedFile & { copies?: number } = this.files[copy[0]];
      file.copies = (file.copies ?? 0) + 1;
    };
    for (let records = this.#ids.sorted(), done = 0; records.next(); done++) {
      if (done % 65536 === 0) await yieldToEvents(signal);
      const { bytes, start, keyEnd, end } = records, isCopy = bytes[keyEnd + 1] === 1;
      if (compareBytes(id, 0, id.length, bytes, start, keyEnd) === 0) {
        shared ??= id;
        if (!isCopy) copy = undefined;
        continue;
      }
      addCopy();
      id = bytes.slice(start, keyEnd);
      copy = isCopy ? [...new Float64Array(bytes.slice(keyEnd + 2, end).buffer)] : undefined;
    }
    addCopy();
    return shared;
  }

  [Symbol.dispose](): void {
    this.#ids[Symbol.dispose]();
  }
}
