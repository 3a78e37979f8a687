import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { FlatdexError, IoError } from "./errors.ts";
import { checkScheme, isUrl } from "./locations.ts";
import { type FileInfo, type OpenFile, runtime, type Writer } from "./runtime/mod.ts";

/** Bytes that can be read at any offset. */
export interface ByteSource {
  /** What messages call it. */
  readonly path: string;
  readonly size: number;
  /** For a local file, as it was on opening. */
  readonly stamp?: Stamp;
  /** Fills all of `into`, or throws. */
  read(into: Uint8Array, position: number): Promise<void>;
  close(): void;
}

/** The facts that change when a file does. Times are in milliseconds. */
export interface Stamp {
  size: number;
  mtime: number;
  ctime: number;
}

export function ioError(action: string, path: string, cause: unknown): FlatdexError {
  if (cause instanceof FlatdexError) return cause;
  const reason = cause instanceof Error ? runtime.reasonFor(cause) : String(cause);
  return new IoError(`Cannot ${action} ${path}: ${reason}`, { path }, { cause });
}

/** Runs a file operation, and reports its failure as "Cannot `action` `path`: cause". */
export function attempt<T>(action: string, path: string, operation: () => T): T {
  try {
    return operation();
  } catch (cause) {
    checkScheme(path);
    throw ioError(action, path, cause);
  }
}

export function isMissing(error: unknown): boolean {
  const cause = error instanceof IoError ? error.cause : error;
  return runtime.kindOf(cause) === "missing";
}

/** Like {@link attempt}, but a path that does not exist gives `undefined`. */
export function ifPresent<T>(action: string, path: string, operation: () => T): T | undefined {
  try {
    return operation();
  } catch (cause) {
    checkScheme(path);
    if (isMissing(cause)) return undefined;
    throw ioError(action, path, cause);
  }
}

export function statIfPresent(path: string): FileInfo | undefined {
  return ifPresent("read", path, () => runtime.stat(path));
}

export function isLink(path: string): boolean {
  return ifPresent("read", path, () => runtime.isLink(path)) ?? false;
}

export function listFolder(path: string): string[] {
  return attempt("read", path, () => runtime.list(path));
}

export function removeTree(path: string): void {
  ifPresent("remove", path, () => runtime.remove(path, { recursive: true }));
}

/** `resolve` of node:path, which on Deno would load all of node:process for the working folder. */
export function resolvePath(...parts: string[]): string {
  return parts.some(isAbsolute) ? resolve(...parts) : resolve(workingFolder(), ...parts);
}

function workingFolder(): string {
  const failure = (cause: unknown) => ioError("use", "the working folder", cause);
  const notUtf8 = "its name is not UTF-8. Rename it, or work in another folder";
  let folder: string;
  try {
    folder = runtime.workingFolder();
  } catch (cause) {
    throw failure((cause as Error).name === "InvalidData" ? notUtf8 : cause);
  }
  if (isMisspelt(folder)) throw failure(notUtf8);
  return folder;
}

/** Where Deno refuses a name that is not UTF-8, Node gives it with replacement characters. */
function isMisspelt(path: string): boolean {
  return path.includes("\ufffd") && !statIfPresent(path);
}

/** An absolute path with all links followed, as far as the path exists. */
export function realPath(path: string): string {
  try {
    const real = runtime.realPath(path);
    if (!isMisspelt(real)) return real;
  } catch {
    // Its folder may exist.
  }
  const absolute = resolvePath(path);
  return dirname(absolute) === absolute ? absolute : absolutePath(absolute);
}

/** An absolute path with links followed in its folders only, so that a linked file keeps its name. */
export function absolutePath(path: string): string {
  return join(realPath(dirname(path)), basename(path));
}

export function stampOf(info: FileInfo): Stamp {
  return { size: info.size, mtime: info.mtime?.getTime() ?? 0, ctime: info.ctime?.getTime() ?? 0 };
}

export function writeAll(to: Writer, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length;) at += to.writeSync(bytes.subarray(at));
}

/** A network file system may take bytes that it then cannot store. */
export function checkStored(info: FileInfo, size: number): void {
  if (info.size !== size) throw new Error(`only ${info.size} of its ${size} bytes were stored`);
}

/**
 * A regular file. Reads are synchronous underneath, at a tenth of the cost of async ones. On Node
 * a seek is free, as each read names its position. On Deno a seek and a read cost less than the
 * positional read of node:fs, which is also slow to load.
 */
export class LocalFile implements ByteSource {
  readonly path: string;
  readonly size: number;
  readonly stamp: Stamp;
  readonly #file: OpenFile;
  readonly #inode: number | null;
  #position = 0;

  constructor(path: string) {
    // Checked before opening, which would block on a named pipe.
    const info = attempt("read", path, () => runtime.stat(path));
    if (!info.isFile) {
      const reason = info.isDirectory ? "it is a folder" : "it is a pipe or device, not a file";
      throw ioError("read", path, reason);
    }
    this.path = path;
    this.#file = attempt("read", path, () => runtime.open(path));
    const opened = this.#info();
    this.stamp = stampOf(opened);
    this.size = opened.size;
    this.#inode = opened.ino;
  }

  #info(): FileInfo {
    try {
      return this.#file.statSync();
    } catch (cause) {
      throw ioError("read", this.path, cause);
    }
  }

  #differsFrom({ size, mtime }: FileInfo): boolean {
    return size !== this.size || (mtime?.getTime() ?? 0) !== this.stamp.mtime;
  }

  /** Whether it has been written to since it was opened. */
  hasChanged(): boolean {
    return this.#differsFrom(this.#info());
  }

  /**
   * Whether its path still leads to this file, with the stamp that it had on opening. One system
   * call thus tells a handle that keeps it open that it was not edited, replaced or removed.
   */
  isCurrent(): boolean {
    try {
      const info = runtime.stat(this.path);
      return info.ino === this.#inode && !this.#differsFrom(info) &&
        (info.ctime?.getTime() ?? 0) === this.stamp.ctime;
    } catch {
      return false;
    }
  }

  /** For the end of a pass over the file. */
  checkUnchanged(): void {
    if (this.hasChanged()) throw ioError("read", this.path, "it changed while it was being read");
  }

  readSync(into: Uint8Array, position: number): void {
    try {
      if (position !== this.#position) this.#file.seekSync(position, 0);
      this.#position = -1;
      for (let at = 0; at < into.length;) {
        const count = this.#file.readSync(at === 0 ? into : into.subarray(at));
        if (!count) throw new Error(`it was cut short at byte ${position + at} while in use`);
        at += count;
      }
      this.#position = position + into.length;
    } catch (cause) {
      throw ioError("read", this.path, cause);
    }
  }

  // deno-lint-ignore require-await
  async read(into: Uint8Array, position: number): Promise<void> {
    this.readSync(into, position);
  }

  close(): void {
    this.#file.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }
}

export function memorySource(path: string, bytes: Uint8Array): ByteSource {
  return {
    path,
    size: bytes.length,
    read: (into, position) =>
      Promise.resolve(into.set(bytes.subarray(position, position + into.length))),
    close: () => {},
  };
}

export async function readBytes(
  source: ByteSource,
  position: number,
  length: number,
): Promise<Uint8Array> {
  const bytes = new Uint8Array(Math.max(0, Math.min(length, source.size - position)));
  await source.read(bytes, position);
  return bytes;
}

/** Reads a span in order. Each chunk is overwritten by the next. */
export async function* readChunks(
  source: ByteSource,
  start = 0,
  end: number = source.size,
): AsyncGenerator<Uint8Array> {
  let buffer = new Uint8Array(Math.min(1 << 18, end - start));
  for (let at = start; at < end; at += buffer.length) {
    // A remote source is worth asking for more at once, when it is clear that more is wanted.
    if (at - start === 1 << 18 && isUrl(source.path)) {
      buffer = new Uint8Array(Math.min(4 << 20, end - at));
    }
    const chunk = buffer.subarray(0, Math.min(buffer.length, end - at));
    await source.read(chunk, at);
    yield chunk;
  }
}
