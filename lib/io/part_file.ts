// An output is written as `.NAME.N.part` beside its place, and locked meanwhile. So the next writer
// of NAME can tell what a killed process left, which it removes, from the work of a living one.
import { basename, dirname, join, sep } from "node:path";
import { isLink, removeTree, stampOf, statIfPresent } from "../core/files.ts";
import { type FileInfo, type OpenFile, runtime } from "../core/runtime/mod.ts";
import { announceTemporaryFiles } from "../core/temporary_files.ts";

/** Writers of one output beyond this many at once get names that nobody else will clear. */
const SLOTS = 8;
/** Finished files stay locked until they are put in place, as far as open files can be spared. */
const MOST_WAITING = 32;
const OWNER_WRITES = 0o200;

let waiting = 0;

/** A file that takes the place of another once it is complete. Failures are the host's errors. */
export class PartFile {
  readonly file: OpenFile;
  readonly #path: string;
  readonly #target: string;
  readonly #readOnly: boolean;
  readonly #isLocked: boolean;
  #state: "writing" | "waiting" | "closed" | "gone" = "writing";
  #written?: string;

  /** `target` is a real path, and `permissions` are those of the file that is there, if any. */
  constructor(target: string, permissions?: number) {
    announceTemporaryFiles();
    this.#target = target;
    this.#readOnly = permissions !== undefined && (permissions & OWNER_WRITES) === 0;
    const writable = permissions === undefined ? undefined : permissions | OWNER_WRITES;
    // Windows may refuse to rename or remove a file that is locked.
    const slots = Array.from(
      { length: sep === "/" ? SLOTS : 0 },
      (_, slot) => partPath(target, slot),
    );
    slots.forEach((path) => removeIfAbandoned(path));
    for (const path of slots) {
      const file = claim(path, writable);
      if (file === "no-locks") break;
      if (file === "taken") continue;
      [this.#path, this.file, this.#isLocked] = [path, file, true];
      return;
    }
    this.#path = partPath(target, Math.random().toString(36).slice(2));
    this.file = runtime.open(this.#path, "create", writable);
    this.#isLocked = false;
  }

  /** Ends the writing of a file that may have to wait for others. */
  seal(): void {
    if (this.#isLocked && waiting < MOST_WAITING) {
      waiting++;
      this.#state = "waiting";
    } else {
      this.#written = identity(this.file.statSync());
      this.#state = "closed";
      this.file.close();
    }
  }

  putInPlace(): void {
    using lock = this.#lastUse();
    if (!lock) throw new Error("another process was writing it at the same time");
    try {
      if (this.#readOnly) runtime.chmod(this.#path, runtime.stat(this.#path).mode! & 0o7577);
      runtime.rename(this.#path, this.#target);
    } catch (error) {
      removeTree(this.#path);
      throw error;
    }
  }

  /** Does nothing once the file is in place. */
  discard(): void {
    using lock = this.#lastUse();
    if (lock) removeTree(this.#path);
  }

  /** While the result is held, the name is sure to be that of our file. */
  #lastUse(): Disposable | undefined {
    const state = this.#state;
    this.#state = "gone";
    if (state === "waiting") waiting--;
    if (state !== "closed") return state === "gone" ? undefined : this.file;
    if (!this.#isLocked) return { [Symbol.dispose]() {} };
    return lockIf(this.#path, (info) => identity(info) === this.#written);
  }
}

function partPath(target: string, slot: number | string): string {
  let name = basename(target);
  if (name.length > 60) {
    const hash = [...name].reduce((sum, char) => Math.imul(sum, 31) + char.codePointAt(0)! | 0, 0);
    name = `${name.slice(0, 60)}~${(hash >>> 0).toString(36)}`;
  }
  return join(dirname(target), `.${name}.${slot}.part`);
}

function identity(info: FileInfo): string {
  return JSON.stringify([info.ino, stampOf(info)]);
}

/** Locks the file that has this name now, if there is one, it is free, and it passes. */
function lockIf(path: string, passes: (info: FileInfo) => boolean): OpenFile | undefined {
  if (!statIfPresent(path)?.isFile || isLink(path)) return undefined;
  const file = runtime.openLocked(path), info = file?.statSync();
  if (info && info.ino === statIfPresent(path)?.ino && passes(info)) return file;
  file?.close();
}

function removeIfAbandoned(path: string): void {
  try {
    using lock = lockIf(path, () => true);
    if (lock) runtime.remove(path);
  } catch {
    // It is another user's, or there is no telling.
  }
}

function claim(path: string, permissions?: number): OpenFile | "taken" | "no-locks" {
  try {
    runtime.open(path, "create", permissions).close();
  } catch (error) {
    if (runtime.kindOf(error) === "exists") return "taken";
    throw error;
  }
  try {
    // Until it is locked, another writer may take it for abandoned and use the name.
    return lockIf(path, ({ size }) => size === 0) ?? "taken";
  } catch {
    removeTree(path);
    return "no-locks";
  }
}
