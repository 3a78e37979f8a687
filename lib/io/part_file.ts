import { checkStored, removeTree, stampOf, statIfPresent } from "../core/files.ts";
import { type FileInfo, type OpenFile, runtime } from "../core/runtime/mod.ts";
import { announceTemporaryFiles, onForcedExit } from "../core/temporary_files.ts";
import { copyAccess, copyOver } from "./old_file.ts";
import { createPart, lockIf } from "./part_names.ts";

/** Finished files stay locked until they are put in place, as far as open files can be spared. */
const MOST_WAITING = 32;
const OWNER_READS_AND_WRITES = 0o600;
/** NFS, SMB, Lustre and GPFS ask for larger blocks than this, and local disks for 4 KiB. */
const LARGEST_LOCAL_BLOCK = 16 << 10;

let waiting = 0;

/**
 * A file that takes the place of another once it is complete. Failures are the host's errors.
 *
 * A network file system may report a full quota only when a file is flushed or closed. So the file
 * is flushed if it replaces one, or seems to be on a network. Any other is spared that wait: its
 * size is checked, and its closing where the host tells of a failure, as Node does and Deno does not.
 */
export class PartFile {
  readonly file: OpenFile;
  readonly needsFlush: boolean;
  readonly #path: string;
  readonly #target: string;
  readonly #old?: FileInfo;
  readonly #isLocked: boolean;
  readonly #copiesOver: boolean;
  readonly #forget: () => void;
  #state: "writing" | "waiting" | "closed" | "gone" = "writing";
  #written?: string;

  /** `target` is a real path. With `keepsLinks`, its other names get the new content too. */
  constructor(target: string, old: FileInfo | undefined, keepsLinks: boolean) {
    announceTemporaryFiles();
    // Others get access only once the file has the old one's group.
    const part = createPart(target, old && OWNER_READS_AND_WRITES);
    this.file = part.file;
    this.#path = part.path;
    this.#isLocked = part.isLocked;
    this.#target = target;
    this.#old = old;
    this.#forget = onForcedExit(() => this.discard());
    const hasAccess = !old || copyAccess(old, part.path, OWNER_READS_AND_WRITES);
    this.#copiesOver = keepsLinks && (!hasAccess || (old?.nlink ?? 1) > 1);
    this.needsFlush = old !== undefined ||
      (this.file.statSync().blksize ?? 0) > LARGEST_LOCAL_BLOCK;
  }

  /** Ends the writing of a file of `size` bytes, which may have to wait for others. */
  async seal(size: number): Promise<void> {
    if (this.needsFlush) await this.file.syncData();
    const info = this.file.statSync();
    if (info.size !== size) await this.file.syncData(); // It knows the cause.
    checkStored(info, size);
    if (this.#isLocked && waiting < MOST_WAITING) {
      waiting++;
      this.#state = "waiting";
    } else {
      this.#written = identity(info);
      this.#state = "closed";
      this.file.close();
    }
  }

  putInPlace(): void {
    const lock = this.#lastUse();
    if (!lock) throw new Error("another process was writing it at the same time");
    let replaces = true;
    try {
      replaces = statIfPresent(this.#target) !== undefined;
      if (replaces && !this.needsFlush) lock.file?.syncSync();
      this.#move(replaces);
    } catch (error) {
      using _lock = lock.file;
      removeTree(this.#path);
      throw error;
    }
    try {
      lock.file?.close();
    } catch (error) {
      // Closing would have ended the lock, so it comes last, and a new file is taken back.
      if (!replaces) removeTree(this.#target);
      throw error;
    }
  }

  /** Does nothing once the file is in place. */
  discard(): void {
    const lock = this.#lastUse();
    using _lock = lock?.file;
    if (lock) removeTree(this.#path);
  }

  #move(replaces: boolean): void {
    if (this.#copiesOver && replaces) {
      copyOver(this.#path, this.#target);
      runtime.remove(this.#path);
      return;
    }
    const oldMode = this.#old?.mode ?? OWNER_READS_AND_WRITES;
    if (~oldMode & OWNER_READS_AND_WRITES) copyAccess(this.#old!, this.#path);
    runtime.rename(this.#path, this.#target);
  }

  /** While the result's file is open, the name is sure to be that of our file. */
  #lastUse(): { file?: OpenFile } | undefined {
    const state = this.#state;
    this.#state = "gone";
    this.#forget();
    if (state === "waiting") waiting--;
    if (state !== "closed") return state === "gone" ? undefined : { file: this.file };
    if (!this.#isLocked) return {};
    const file = lockIf(this.#path, (info) => identity(info) === this.#written);
    return file && { file };
  }
}

function identity(info: FileInfo): string {
  return JSON.stringify([info.ino, stampOf(info)]);
}
