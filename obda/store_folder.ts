// A store is replaced by building `new` in a work folder beside it, then two renames: the store
// to `old`, and `new` to the store. Between the two, readers find the store at `old`.
import { basename, dirname, join } from "node:path";
import { decodeText } from "../lib/core/bytes.ts";
import { hasManifest } from "./config.ts";
import { ArgumentError, NotAStoreError } from "../lib/core/errors.ts";
import {
  attempt,
  type ByteSource,
  ifPresent,
  isLink,
  isMissing,
  listFolder,
  LocalFile,
  realPath,
  removeTree,
  statIfPresent,
} from "../lib/core/files.ts";
import { CONFIG_FILE, isStoreFile, ORDER_FILE, ORDER_KEYS_FILE } from "./file_names.ts";
import { isUrl } from "../lib/core/locations.ts";
import type { TaskOptions } from "../lib/core/options.ts";
import { type OpenFile, runtime } from "../lib/core/runtime/mod.ts";
import { announceTemporaryFiles, onForcedExit } from "../lib/core/temporary_files.ts";

export const MAX_CONFIG_SIZE = 256 << 20;

const GROUP_WRITES = 0o020;
/** Such a folder, like /tmp, keeps each user's files from the others. */
const STICKY = 0o1000;

export interface FoundConfig {
  folder: string;
  text: string;
  mtime: number;
  /** Differs between any two builds. */
  identity: string;
}

/** How a store's files are reached. */
export interface StoreAccess {
  /** Its path or URL. */
  readonly address: string;
  /** What messages call it. */
  readonly location: string;
  findConfig(): Promise<FoundConfig | undefined>;
  /** A server may refuse a file that it lacks, so a refusal is an error only if it is `required`. */
  open(folder: string, name: string, required?: boolean): Promise<ByteSource | undefined>;
}

export function localAccess(location: string): StoreAccess {
  if (isUrl(location)) {
    throw new ArgumentError("BioStore takes a local path; IndexedSequenceDB opens a remote store");
  }
  return {
    address: location,
    location,
    // deno-lint-ignore require-await
    findConfig: async () => findConfig(location),
    // deno-lint-ignore require-await
    open: async (folder, name) => ifPresent("read", name, () => new LocalFile(join(folder, name))),
  };
}

export function workFolder(location: string): string {
  const real = realPath(location);
  return join(dirname(real), `.${basename(real)}.building`);
}

function readConfigIn(folder: string): FoundConfig | undefined {
  const path = join(folder, CONFIG_FILE);
  const info = statIfPresent(path);
  if (!info?.isFile || info.size > MAX_CONFIG_SIZE) return undefined;
  const bytes = ifPresent("read", path, () => runtime.readFile(path));
  if (!bytes) return undefined;
  const mtime = info.mtime?.getTime() ?? 0;
  const text = decodeText(bytes);
  return { folder, text, mtime, identity: [folder, info.ino, mtime, text].join("\0") };
}

export function findConfig(location: string): FoundConfig | undefined {
  // The last try covers a replacement that finished between the first two.
  return readConfigIn(location) ?? readParkedConfig(location) ?? readConfigIn(location);
}

function readParkedConfig(location: string): FoundConfig | undefined {
  if (statIfPresent(location)) return undefined;
  try {
    return readConfigIn(join(workFolder(location), "old"));
  } catch {
    return undefined; // Permission may be limited to the store itself.
  }
}

/** What stands at a location: nothing, our store (whole or not), another project's, or neither. */
export function occupant(location: string): "nothing" | "ours" | "peer" | "other" {
  const found = occupantNow(location);
  // A store that arrives between two of the looks seems to lack its config.dat.
  return found === "ours" || found === "nothing" ? found : occupantNow(location);
}

function occupantNow(location: string): ReturnType<typeof occupant> {
  const config = findConfig(location);
  if (config && hasManifest(config.text)) return "ours";
  if (config && /^index\tflat\/1/m.test(config.text) && /^primary_namespace/m.test(config.text)) {
    return "peer";
  }
  const info = statIfPresent(location);
  if (!info) return "nothing";
  if (!info.isDirectory) return "other";
  const names = ifPresent("read", location, () => runtime.list(location)) ?? [];
  if (names.length === 0) return "nothing";
  const isPart = (name: string) =>
    isStoreFile(name) && !statIfPresent(join(location, name))?.isDirectory;
  // Names such as config.dat and order.dat could be anyone's.
  const isTelling = (name: string) => name === ORDER_KEYS_FILE || /^(key|id)_/.test(name);
  if (!names.every(isPart) || !names.some(isTelling)) return "other";
  // Without its config.dat, a database of ours cannot be told from a peer's.
  return names.includes(ORDER_FILE) ? "ours" : "peer";
}

export function checkReplaceable(location: string, peerToo = false): void {
  const found = occupant(location);
  if (found === "other" || (found === "peer" && !peerToo)) {
    const what = found === "peer"
      ? "an OBDA store that flatdex is not known to have written"
      : "something that is not a flatdex index";
    throw new NotAStoreError(
      `Cannot write the index ${location}: ${what} is there. Move it, or choose another place` +
        (found === "peer" ? "; a database can replace it with --overwrite (overwrite)" : ""),
      { path: location },
    );
  }
}

/** The sole right to replace one store. Disposing of it clears whatever was not committed. */
export class StoreLock {
  /** The store's real path. */
  readonly target: string;
  /** An empty folder for the new store's files. */
  readonly staging: string;
  /** An empty folder for temporary files. */
  readonly scratch: string;
  readonly #work: string;
  readonly #parked: string;
  readonly #lock: OpenFile;
  readonly #forget = onForcedExit(() => this[Symbol.dispose]());

  private constructor(location: string, work: string, lock: OpenFile) {
    this.target = realPath(location);
    this.staging = join(work, "new");
    this.scratch = join(work, "scratch");
    this.#parked = join(work, "old");
    this.#work = work;
    this.#lock = lock;
  }

  /** Waits for any other builder. The system drops the lock of one that dies. */
  static async acquire(location: string, options: TaskOptions = {}): Promise<StoreLock> {
    if (isUrl(location)) throw new ArgumentError("An index can be written only to a local folder");
    const work = workFolder(location);
    announceTemporaryFiles();
    for (let waits = 0;; waits++) {
      options.signal?.throwIfAborted();
      const file = attempt("write the index", location, () => tryLock(work));
      if (file) return new StoreLock(location, work, file).#prepare();
      if (waits === 40) {
        const message = `Waiting for another process that is building ${location}`;
        options.onWarning?.({ code: "index-busy", message, path: location });
      }
      await new Promise((resolve) => setTimeout(resolve, 25));
    }
  }

  commit(): void {
    attempt("write the index", this.target, () => {
      const previous = statIfPresent(this.target);
      if (previous && !previous.isDirectory) throw new Error("a file has been put in its place");
      // A folder that its owner cannot write could be neither moved nor cleared.
      const permissions = (previous?.mode ?? 0) & 0o7777;
      if (permissions) runtime.chmod(this.staging, permissions | 0o700);
      syncFolder(this.staging);
      if (previous) runtime.rename(this.target, this.#parked);
      runtime.rename(this.staging, this.target);
      if (permissions && (~permissions & 0o700)) runtime.chmod(this.target, permissions);
      syncFolder(dirname(this.target));
    });
  }

  [Symbol.dispose](): void {
    this.#forget();
    try {
      this.#tidy();
      runtime.remove(join(this.#work, "lock"));
      runtime.remove(this.#work);
    } catch {
      // The next builder has moved in already, or will clear what is left.
    } finally {
      this.#lock.close();
    }
  }

  #prepare(): this {
    try {
      attempt("write the index", this.target, () => {
        this.#tidy();
        runtime.makeFolder(this.staging);
        runtime.makeFolder(this.scratch);
        for (const folder of [this.staging, this.scratch]) share(folder, dirname(this.#work));
      });
      return this;
    } catch (error) {
      this[Symbol.dispose]();
      throw error;
    }
  }

  /** Finishes or undoes a replacement, ours or a killed process's. */
  #tidy(): void {
    if (statIfPresent(this.#parked)) {
      if (statIfPresent(this.target)) {
        // Whatever else the user kept in the store's folder stays there.
        for (const name of listFolder(this.#parked).filter((name) => !isStoreFile(name))) {
          runtime.rename(join(this.#parked, name), join(this.target, name));
        }
        removeTree(this.#parked);
      } else runtime.rename(this.#parked, this.target);
    }
    removeTree(this.staging);
    removeTree(this.scratch);
  }
}

function tryLock(work: string): OpenFile | undefined {
  const path = join(work, "lock");
  // The folder may have come with someone else's store, and must not lead us out of it.
  const link = [work, path, join(work, "old")].find(isLink);
  if (link) throw new Error(`${link} is a link, which flatdex did not make. Remove it`);
  let file: OpenFile | undefined;
  try {
    runtime.makeFolder(work, { recursive: true });
    share(work, dirname(work));
    file = runtime.openLocked(path);
    share(path, dirname(work));
    // A holder deletes the file on leaving, and a lock on the deleted one would guard nothing.
    if (file && runtime.stat(path).ino === file.statSync().ino) return file;
  } catch (error) {
    const lostRace = isMissing(error) && statIfPresent(dirname(work))?.isDirectory;
    if (!lostRace || (!file && !canCreate(work))) {
      file?.close();
      throw error;
    }
  }
  file?.close();
}

/**
 * In a folder that its group may write, lets the group write `path` too, whatever the umask. A
 * colleague can then build the store again, or clear what a killed build has left.
 */
function share(path: string, folder: string): void {
  try {
    const { mode, gid } = runtime.stat(folder), own = runtime.stat(path);
    if (((mode ?? 0) & (GROUP_WRITES | STICKY)) !== GROUP_WRITES) return;
    if (own.gid !== gid) runtime.chown(path, null, gid);
    runtime.chmod(path, own.mode! & 0o7777 | (own.isDirectory ? 0o070 : 0o060));
  } catch {
    // It is a colleague's, or we are not in the group.
  }
}

/** Tells a folder that vanished under us from one that can never be made, as under /proc. */
function canCreate(folder: string): boolean {
  try {
    runtime.makeFolder(folder);
  } catch (error) {
    return runtime.kindOf(error) === "exists";
  }
  return true;
}

function syncFolder(path: string): void {
  try {
    using folder = runtime.open(path);
    folder.syncSync();
  } catch {
    // Not every system can open or flush a folder.
  }
}
