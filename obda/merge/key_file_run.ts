import { decimalWidth } from "../../lib/core/bytes.ts";
import { FREE, type KeyMemory, SLACK } from "../../lib/core/key_memory.ts";
import { HEADER_LENGTH } from "../file_names.ts";
import { PREFIX, type Run } from "../sort/runs.ts";
import type { KeyFile } from "./merge_input.ts";

/** A key file as a run of records. Primary ones come with their file ids in the merged store. */
export class KeyFileRun implements Run {
  readonly firstTag = 0;
  /** Length of the longest record so far. */
  widest = 0;
  readonly #file: KeyFile;
  readonly #isPrimary: boolean;
  readonly #memory: KeyMemory;
  #rowsDone = 0;
  #checksum: number;

  /** It keeps nothing in `memory` between reads, so runs can share one. */
  constructor(file: KeyFile, isPrimary: boolean, memory: KeyMemory) {
    this.#file = file;
    this.#isPrimary = isPrimary;
    this.#memory = memory;
    this.#checksum = file.store.read(file.name, new Uint8Array(HEADER_LENGTH), 0, 0);
  }

  read(into: Uint8Array): number {
    const { store, name, width, count } = this.#file, memory = this.#memory, { kernel } = memory;
    const longest = PREFIX + width + decimalWidth(store.firstFileId);
    const rows = Math.min(count - this.#rowsDone, Math.floor(into.length / longest));
    if (rows === 0) return 0;
    const rowsEnd = FREE + rows * width, records = rowsEnd + SLACK;
    memory.reach(records + into.length);
    const position = HEADER_LENGTH + this.#rowsDone * width;
    this.#checksum = store.read(
      name,
      memory.bytes.subarray(FREE, rowsEnd),
      position,
      this.#checksum,
    );
    this.#rowsDone += rows;

    const files = this.#isPrimary ? store.config.files.length : 0;
    kernel.widest.value = this.widest;
    const end = kernel.takeRows(FREE, rows, width, files, store.firstFileId, records);
    if (end === 0) throw store.fault(`${name} has a malformed record`);
    this.widest = kernel.widest.value;
    into.set(memory.bytes.subarray(records, end));
    return end - records;
  }
}
