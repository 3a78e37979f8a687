import { type ByteSource, LocalFile } from "../core/files.ts";

const MOST_IDLE = 16;

/** A data file that has been opened and checked. */
export interface OpenedFile {
  stored: ByteSource;
  /** Its data, uncompressed. Closing that gives the file back. */
  data: ByteSource;
  /** The same for reads that do not wait, if it is local and not compressed. */
  plain?: LocalFile;
  /** Whether it has also passed the check for answers that no entry confirms. */
  isWhole: boolean;
  close(): void;
}

/**
 * Data files that stay open between calls, with whatever their readers have cached. Each has one
 * user at a time; a call that finds none idle opens another.
 */
export class IdleFiles {
  readonly #idle = new Map<number, OpenedFile>();
  #closed = false;

  /** The file that is idle under this id, unless it has been edited, replaced or removed. */
  current(fileId: number): OpenedFile | undefined {
    const file = this.#idle.get(fileId);
    if (!file || !(file.stored instanceof LocalFile) || file.stored.isCurrent()) return file;
    this.#drop(fileId);
  }

  take(fileId: number): ByteSource | undefined {
    const file = this.current(fileId);
    this.#idle.delete(fileId);
    return file?.data;
  }

  /** Hands out a file that has just been opened, in a form that comes here when it is closed. */
  lend(fileId: number, stored: ByteSource, data: ByteSource): ByteSource {
    const file: OpenedFile = {
      stored,
      close: () => data.close(),
      plain: data instanceof LocalFile ? data : undefined,
      isWhole: false,
      data: {
        path: data.path,
        size: data.size,
        stamp: data.stamp,
        read: (into, position) => data.read(into, position),
        close: () => this.#giveBack(fileId, file),
      },
    };
    return file.data;
  }

  close(): void {
    this.#closed = true;
    for (const fileId of this.#idle.keys()) this.#drop(fileId);
  }

  #giveBack(fileId: number, file: OpenedFile): void {
    if (this.#idle.get(fileId) === file) return;
    if (this.#closed || this.#idle.has(fileId)) return file.close();
    this.#idle.set(fileId, file);
    if (this.#idle.size > MOST_IDLE) this.#drop(this.#idle.keys().next().value!);
  }

  #drop(fileId: number): void {
    this.#idle.get(fileId)!.close();
    this.#idle.delete(fileId);
  }
}
