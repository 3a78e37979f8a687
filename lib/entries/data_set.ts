import { type ListedFile, partRange, storedSize } from "../../obda/config.ts";
import { missingDataFile, requireDataFile } from "../../obda/data_files.ts";
import type { Snapshot } from "../../obda/snapshot.ts";
import { checksumOf } from "../core/checksum.ts";
import { ArgumentError, damagedIndex, staleIndex } from "../core/errors.ts";
import {
  attempt,
  type ByteSource,
  type LocalFile,
  resolvePath,
  type Stamp,
  stampOf,
} from "../core/files.ts";
import type { HttpOptions } from "../core/http_options.ts";
import { displayUrl, isUrl } from "../core/locations.ts";
import { untilAborted } from "../core/options.ts";
import { runtime } from "../core/runtime/mod.ts";
import { closing, openIfPresent, openStored, refusalNote } from "../io/locations.ts";
import { openCompressed } from "../io/seekable.ts";
import { IdleFiles } from "./idle_files.ts";

/**
 * How hard to look for a change that kept a file's size.
 * - `entry`: the answer is an entry, which is checked itself, so no long read is worth it.
 * - `whole`: no other check covers the answer, so a file with another date is checksummed.
 * - `always`: checksum whatever the dates say.
 */
export type CheckLevel = "entry" | "whole" | "always";

/** Dates are too coarse to be trusted where checksumming all the data costs next to nothing. */
const ALWAYS_CHECKED = 1 << 20;
/** Up to this size, any change of date or status is followed up at once. */
export const CHECKED_IF_TOUCHED = 64 << 20;
/** With more files than this, those that a call does not read are looked at once a second. */
const FEW_FILES = 16;

/** Where the data files are. */
export interface DataLocator {
  /** The places where a file may be, if they are on a web server. */
  urls?(file: ListedFile): Promise<string[]>;
  path?(file: ListedFile): string;
  http?: HttpOptions;
}

/** Finds the files of the store at `location`, a path or URL, from what it lists. */
export function besideStore(location: string, dataDir?: string, http?: HttpOptions): DataLocator {
  if (!isUrl(dataDir ?? location)) {
    if (isUrl(location)) throw new ArgumentError("The data folder of a remote store must be a URL");
    return { path: (file) => requireDataFile(file, location, dataDir) };
  }
  const urls = async (file: ListedFile) =>
    (await import("./remote_store.ts")).candidateUrls(file, location, dataDir);
  return { urls, http };
}

/** For a store over one file, which the caller has named. */
export function atLocation(location: string, http?: HttpOptions): DataLocator {
  if (isUrl(location)) return { urls: () => Promise.resolve([location]), http };
  const path = resolvePath(location); // The working folder may change.
  return { path: () => path };
}

/** The data files of a store: where they are now, and whether they are what was indexed. */
export class DataSet {
  readonly #store: Pick<Snapshot, "location" | "blocks">;
  readonly #files: readonly ListedFile[];
  readonly #where: DataLocator;
  readonly #totalSize: number;
  readonly #paths: string[] = [];
  /** Remote files stay open for their caches. */
  readonly #remote: ByteSource[] = [];
  /** The stamp that each file had when its checksum last matched. */
  readonly #confirmed: (Stamp | undefined)[] = [];
  /** Absent unless the store says when it closes. */
  readonly #idle?: IdleFiles;
  readonly #lastLook = { entry: -Infinity, whole: -Infinity, always: -Infinity };

  constructor(
    store: Pick<Snapshot, "location" | "blocks"> & Partial<Pick<Snapshot, "onClose">>,
    files: readonly ListedFile[],
    where: DataLocator,
  ) {
    this.#store = store;
    this.#files = files;
    this.#where = where;
    this.#totalSize = files.reduce((sum, file) => sum + storedSize(file), 0);
    if (!store.onClose) return;
    const idle = new IdleFiles();
    this.#idle = idle;
    store.onClose(() => idle.close());
  }

  static of(snapshot: Snapshot, where: DataLocator): DataSet {
    return new DataSet(snapshot, snapshot.config.files, where);
  }

  /** A file's path, or its URL as messages show it, which is known once it has been opened. */
  path(fileId: number): string {
    const file = this.#files[fileId];
    if (!this.#where.path) return this.#remote[fileId]?.path ?? file.path;
    return this.#paths[fileId] ??= this.#where.path(file);
  }

  /** The length of a file's data. */
  size(fileId: number): number {
    return this.#files[fileId].size;
  }

  /** Throws if any file has changed. */
  async check(level: CheckLevel, signal?: AbortSignal): Promise<void> {
    const many = this.#files.length > FEW_FILES && level !== "always";
    if (many && this.#wasJustChecked(level)) return;
    // A request for each of many remote files costs too much; each is checked when it is read.
    if (this.#where.urls && (many || level === "entry")) return;
    for (let fileId = 0; fileId < this.#files.length; fileId++) {
      if (this.#isUnchanged(fileId, level)) continue;
      const idle = this.#idle?.current(fileId);
      const path = this.path(fileId);
      const now = this.#where.urls
        ? await untilAborted(this.openStored(fileId), signal)
        : stampOf(attempt("read", path, () => runtime.stat(path)));
      await this.#checkFile(fileId, now.size, "mtime" in now ? now : undefined, level, signal);
      if (idle) idle.isWhole = true;
    }
    this.#lastLook[level] = performance.now();
  }

  /**
   * A plain local file to read at once, if it is open and `check` would pass with nothing to wait
   * for. It stays the set's own.
   */
  fileNow(fileId: number, level: "entry" | "whole"): LocalFile | undefined {
    const count = this.#files.length;
    if (count > FEW_FILES && !this.#wasJustChecked(level)) return undefined;
    for (let other = 0; other < count && count <= FEW_FILES; other++) {
      if (other !== fileId && !this.#isUnchanged(other, level)) return undefined;
    }
    const idle = this.#idle?.current(fileId);
    return level === "entry" || idle?.isWhole ? idle?.plain : undefined;
  }

  #wasJustChecked(level: CheckLevel): boolean {
    return performance.now() - this.#lastLook[level] < 1000;
  }

  #isUnchanged(fileId: number, level: CheckLevel): boolean {
    const idle = this.#idle?.current(fileId);
    return idle !== undefined && (level === "entry" || (level === "whole" && idle.isWhole));
  }

  /** A file's data, for the caller to close. Throws if the file has changed. */
  async open(fileId: number): Promise<ByteSource> {
    return this.#idle?.take(fileId) ?? await this.#openAfresh(fileId);
  }

  async #openAfresh(fileId: number): Promise<ByteSource> {
    const file = await this.openStored(fileId);
    try {
      await this.#checkFile(fileId, file.size, file.stamp, "entry");
      const data = await this.#uncompressed(fileId, file);
      return this.#idle?.lend(fileId, file, data) ?? data;
    } catch (error) {
      file.close();
      throw error;
    }
  }

  async #uncompressed(fileId: number, file: ByteSource): Promise<ByteSource> {
    const { compressed, size } = this.#files[fileId];
    if (!compressed) return file;
    const { blocks, location } = this.#store;
    if (!blocks) throw damagedIndex(location, "it has no table of blocks");
    const { start, length, kind } = compressed;
    const place = { source: blocks, start, length, command: "index" } as const;
    return await openCompressed(file, place, { kind, size });
  }

  /** A file's bytes as they are stored, unchecked. */
  async openStored(fileId: number): Promise<ByteSource> {
    if (!this.#where.urls) return await openStored(this.path(fileId));
    if (this.#remote[fileId]) return this.#remote[fileId];
    const file = this.#files[fileId], urls = await this.#where.urls(file);
    for (const url of urls) {
      const source = await openIfPresent(url, this.#where.http);
      if (source) return this.#remote[fileId] ??= source;
    }
    const note = await refusalNote(urls[0], this.#where.http);
    throw missingDataFile(file, this.#store.location, urls.map(displayUrl), note);
  }

  /** A remote file has no stamp to go by, and is downloaded for its checksum only when asked. */
  async #checkFile(
    fileId: number,
    size: number,
    now: Stamp | undefined,
    level: CheckLevel,
    signal?: AbortSignal,
  ): Promise<void> {
    const listed = this.#files[fileId], path = this.path(fileId);
    if (size !== storedSize(listed)) {
      const hint = size < storedSize(listed) ? ", so it may be truncated" : "";
      throw staleIndex(path, `the file had ${storedSize(listed)} bytes and now has ${size}${hint}`);
    }
    if (listed.crc32 === undefined) return;
    if (level !== "always") {
      if (!now || sameDates(now, this.#confirmed[fileId])) return;
      const cheap =
        this.#totalSize <= (sameDates(now, listed) ? ALWAYS_CHECKED : CHECKED_IF_TOUCHED);
      // An entry whose id is not its name cannot be told from its neighbour.
      const onlySafeguard = level === "whole" || listed.ids !== "name";
      if (!cheap && !(onlySafeguard && now.mtime !== listed.mtime)) return;
    }
    const file = await this.openStored(fileId);
    using _file = closing(file);
    if (await checksumOf(summedBytes(file, listed), signal) !== listed.crc32) {
      throw staleIndex(
        path,
        "the file has the same size, but its content has changed or is corrupt",
      );
    }
    this.#confirmed[fileId] = now;
  }
}

/** The bytes that a file's checksum covers. */
function summedBytes(file: ByteSource, { part }: ListedFile): ByteSource {
  if (!part) return file;
  const { from, to } = partRange(part, file.size);
  const read: ByteSource["read"] = (into, position) => file.read(into, from + position);
  return { path: file.path, size: to - from, read, close() {} };
}

function sameDates(a: Stamp, b: Partial<Stamp> | undefined): boolean {
  return a.mtime === b?.mtime && a.ctime === b.ctime;
}
