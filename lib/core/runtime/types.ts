// Files and workers have the shape of Deno's own, which therefore need no wrapper.

export interface FileInfo {
  isFile: boolean;
  isDirectory: boolean;
  isCharDevice: boolean | null;
  size: number;
  /** All runtimes must give the same times, or each would take the other's index for suspect. */
  mtime: Date | null;
  ctime: Date | null;
  dev: number;
  ino: number | null;
  mode: number | null;
  nlink: number | null;
  uid: number | null;
  gid: number | null;
  /** The size of write that the file system prefers. */
  blksize: number | null;
}

export interface Writer {
  /** May take only some of the bytes, and says how many. */
  writeSync(bytes: Uint8Array): number;
}

export interface Sink extends Writer {
  /** Writes on another thread. */
  write(bytes: Uint8Array): Promise<number>;
}

export interface OpenFile extends Sink, Disposable {
  /** The number of bytes read, or `null` at the end. */
  readSync(into: Uint8Array): number | null;
  /** Moves to a position counted from the start. */
  seekSync(position: number, fromStart: 0): number;
  statSync(): FileInfo;
  truncateSync(size: number): void;
  syncSync(): void;
  syncData(): Promise<void>;
  close(): void;
}

/**
 * `create` makes a new file for writing and reading, and fails if there is one. `update` writes into
 * one that is there.
 */
export type OpenMode = "read" | "create" | "update";

export interface StandardStream extends Sink {
  isTerminal(): boolean;
}

export type Signal = "SIGHUP" | "SIGINT" | "SIGTERM";

/** A web server's answer, with the body as it was sent. */
export interface Reply {
  status: number;
  statusText: string;
  /** Takes names in lower case. */
  headers: { get(name: string): string | null };
  body: AsyncIterator<Uint8Array>;
  /** For a reply whose body is not wanted. */
  discard(): void;
}

/** Either end of the line between a worker and the thread that started it. */
export interface Port {
  // deno-lint-ignore no-explicit-any
  onmessage: ((event: { data: any }) => void) | null;
  postMessage(message: unknown, transfer?: ArrayBuffer[]): void;
}

export interface Thread extends Port {
  terminate(): void;
}

/** What flatdex needs of its host. Failures are the host's own errors; see `kindOf`. */
export interface Runtime {
  /** `permissions` are those of a new file. */
  open(path: string, mode?: OpenMode, permissions?: number): OpenFile;
  /**
   * Opens or makes a file with the system's exclusive lock on it, which ends when the file is closed
   * or the process dies. Gives `undefined` while another holds the lock. A file that we may
   * only read, such as a colleague's, is opened for that.
   */
  openLocked(path: string): OpenFile | undefined;
  /** The bytes of a pipe or device. */
  openStream(path: string): Promise<AsyncIterable<Uint8Array>>;
  /** Opens a pipe or device for appending, which may have to wait for its reader. */
  openSink(path: string, signal: AbortSignal): Promise<OpenFile>;
  readFile(path: string): Uint8Array;
  stat(path: string): FileInfo;
  /** Whether the name is that of a symbolic link, even a broken one. */
  isLink(path: string): boolean;
  readLink(path: string): string;
  list(folder: string): string[];
  realPath(path: string): string;
  workingFolder(): string;
  makeFolder(path: string, options?: { recursive: boolean }): void;
  /** Removes a file or an empty folder or, if recursive, any folder. */
  remove(path: string, options?: { recursive: boolean }): void;
  rename(from: string, to: string): void;
  chmod(path: string, permissions: number): void;
  /** `null` leaves the owner or group as it is. */
  chown(path: string, owner: number | null, group: number | null): void;

  /** Whether the host lets the program use a path without asking the user. */
  isGranted(use: "read" | "write", path: string): boolean;

  kindOf(error: unknown): "missing" | "exists" | "broken-pipe" | undefined;
  /** The system's words for a failure, without its number or the path. */
  reasonFor(error: Error): string;

  /** Sends a GET request. Redirects are the caller's to follow, where the host shows them. */
  request(url: URL, headers: Record<string, string>, signal: AbortSignal): Promise<Reply>;

  stdin(): AsyncIterable<Uint8Array>;
  stdinIsTerminal(): boolean;
  /** The width of the terminal on standard error, if it is known. */
  columns(): number | undefined;
  readonly stdout: StandardStream;
  readonly stderr: StandardStream;
  args(): string[];
  /** An environment variable, or `null` without permission to read it. It never prompts. */
  env(name: string): string | undefined | null;
  /** A status above 128 stands for a signal, and ends the process even in a blocked write. */
  exit(status: number): never;
  /** Returns the function that stops listening. */
  onSignal(signal: Signal, listener: () => void): () => void;

  /** How many threads can run at once. */
  cores(): number;
  /**
   * Throws, or later calls `onError`, if the worker cannot run. The npm build finds a module given
   * as `new URL("./NAME_worker.ts", import.meta.url)`.
   */
  startWorker(module: URL, onError: () => void): Thread;
  /**
   * Like `startWorker`, for the text of a function, which is given the worker's end of the line and
   * a function that imports a built-in module. It loads no file, and so needs no permission.
   */
  startScript(source: string, onError: () => void): Thread;
  /** Inside a worker, its end of the line. */
  parentPort(): Port;
}
