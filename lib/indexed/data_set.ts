import { checksumOf } from "../../obda/checksum.ts";
import type { ListedFile } from "../../obda/config.ts";
import { requireDataFile } from "../../obda/data_files.ts";
import { staleIndex } from "../../obda/errors.ts";
import { attempt, LocalFile, type Stamp, stampOf } from "../../obda/files.ts";

/**
 * How hard to look for a change that kept a file's size.
 * - `entry`: the answer is an entry, which is checked itself, so no long read is worth it.
 * - `whole`: nothing else vouches for the answer, so a file with another date is checksummed.
 * - `always`: checksum whatever the dates say.
 */
export type Rigour = "entry" | "whole" | "always";

/** Dates are too coarse to be trusted where checksumming all the data costs next to nothing. */
const ALWAYS_CHECKED = 1 << 20;
/** Up to this size, any change of date or status is followed up at once. */
export const CHECKED_IF_TOUCHED = 64 << 20;
/** With more files than this, those that a call does not read are looked at once a second. */
const FEW_FILES = 16;

/** The data files of a store: where they are now, and whether they are what was indexed. */
export class DataSet {
  readonly #files: readonly ListedFile[];
  readonly #locate: (file: ListedFile) => string;
  readonly #totalSize: number;
  readonly #paths: string[] = [];
  /** The stamp that each file had when its checksum last matched. */
  readonly #confirmed: (Stamp | undefined)[] = [];
  readonly #lastLook = { entry: -Infinity, whole: -Infinity, always: -Infinity };

  constructor(files: readonly ListedFile[], locate: (file: ListedFile) => string) {
    this.#files = files;
    this.#locate = locate;
    this.#totalSize = files.reduce((sum, file) => sum + file.size, 0);
  }

  static of(files: readonly ListedFile[], location: string, dataDir?: string): DataSet {
    return new DataSet(files, (file) => requireDataFile(file, location, dataDir));
  }

  path(fileId: number): string {
    return this.#paths[fileId] ??= this.#locate(this.#files[fileId]);
  }

  size(fileId: number): number {
    return this.#files[fileId].size;
  }

  /** Throws if any file has changed. */
  async check(rigour: Rigour, signal?: AbortSignal): Promise<void> {
    const many = this.#files.length > FEW_FILES && rigour !== "always";
    if (many && performance.now() - this.#lastLook[rigour] < 1000) return;
    for (let fileId = 0; fileId < this.#files.length; fileId++) {
      const path = this.path(fileId);
      const stamp = stampOf(attempt("read", path, () => Deno.statSync(path)));
      await this.#checkFile(fileId, stamp, rigour, signal);
    }
    this.#lastLook[rigour] = performance.now();
  }

  /** Opens a file afresh, so that one replaced since the last call is noticed. */
  async open(fileId: number): Promise<LocalFile> {
    const file = new LocalFile(this.path(fileId));
    try {
      await this.#checkFile(fileId, file.stamp, "entry");
      return file;
    } catch (error) {
      file.close();
      throw error;
    }
  }

  async #checkFile(fileId: number, now: Stamp, rigour: Rigour, signal?: AbortSignal) {
    const listed = this.#files[fileId], path = this.path(fileId);
    if (now.size !== listed.size) {
      throw staleIndex(path, `the file had ${listed.size} bytes and now has ${now.size}`);
    }
    if (listed.crc32 === undefined) return;
    if (rigour !== "always") {
      if (sameDates(now, this.#confirmed[fileId])) return;
      const cheap =
        this.#totalSize <= (sameDates(now, listed) ? ALWAYS_CHECKED : CHECKED_IF_TOUCHED);
      // An entry whose id is not its name cannot be told from its neighbour.
      const unvouched = rigour === "whole" || listed.ids !== "name";
      if (!cheap && !(unvouched && now.mtime !== listed.mtime)) return;
    }
    using file = new LocalFile(path);
    if (await checksumOf(file, signal) !== listed.crc32) {
      throw staleIndex(path, "the file has the same size, but its content has changed");
    }
    this.#confirmed[fileId] = now;
  }
}

function sameDates(a: Stamp, b: Partial<Stamp> | undefined): boolean {
  return a.mtime === b?.mtime && a.ctime === b.ctime;
}
