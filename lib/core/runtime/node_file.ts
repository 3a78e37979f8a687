// deno-lint-ignore-file no-process-global
import type { BigIntStats } from "node:fs";
import { promisify } from "node:util";
import type { FileInfo, OpenFile } from "./types.ts";

// An import would also load every part of the module that is otherwise loaded on first use.
const fs = process.getBuiltinModule("node:fs");

/** Node refuses to move 2 GiB in one call. */
const MOST_AT_ONCE = 1 << 30;

export function codeOf(error: unknown): string | undefined {
  return (error as { code?: string } | undefined)?.code;
}

/** From exact times: Node rounds its own dates, where Deno cuts them, and `ctime` to seconds. */
export function infoOf(stats: BigIntStats): FileInfo {
  return {
    isFile: stats.isFile(),
    isDirectory: stats.isDirectory(),
    size: Number(stats.size),
    mtime: new Date(Number(stats.mtimeMs)),
    ctime: new Date(Number(stats.ctimeMs / 1000n) * 1000),
    ino: Number(stats.ino),
    mode: Number(stats.mode),
  };
}

export class NodeFile implements OpenFile {
  #descriptor: number;
  /** Node cannot seek, so after the first seek every call says where. */
  #position: number | null = null;

  constructor(descriptor: number) {
    this.#descriptor = descriptor;
  }

  readSync(into: Uint8Array): number | null {
    const length = Math.min(into.length, MOST_AT_ONCE);
    const count = fs.readSync(this.#descriptor, into, 0, length, this.#position);
    return count === 0 && length > 0 ? null : this.#advance(count);
  }

  writeSync(bytes: Uint8Array): number {
    const length = Math.min(bytes.length, MOST_AT_ONCE);
    while (true) {
      try {
        return this.#advance(fs.writeSync(this.#descriptor, bytes, 0, length, this.#position));
      } catch (error) {
        if (codeOf(error) !== "EAGAIN") throw error;
        // A full pipe that another user of it has made non-blocking.
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      }
    }
  }

  write(bytes: Uint8Array): Promise<number> {
    const length = Math.min(bytes.length, MOST_AT_ONCE);
    return new Promise((resolve, reject) =>
      fs.write(
        this.#descriptor,
        bytes,
        0,
        length,
        this.#position,
        (error, count) => error ? reject(error) : resolve(this.#advance(count)),
      )
    );
  }

  seekSync(position: number): number {
    return this.#position = position;
  }

  statSync(): FileInfo {
    return infoOf(fs.fstatSync(this.#descriptor, { bigint: true }));
  }

  syncSync(): void {
    fs.fsyncSync(this.#descriptor);
  }

  syncData(): Promise<void> {
    return promisify(fs.fdatasync)(this.#descriptor);
  }

  isTerminal(): boolean {
    return fs.fstatSync(this.#descriptor).isCharacterDevice() &&
      process.getBuiltinModule("node:tty").isatty(this.#descriptor);
  }

  close(): void {
    const descriptor = this.#descriptor;
    // The system gives the number to the next file opened, which a late call must not reach.
    this.#descriptor = -1;
    if (descriptor >= 0) fs.closeSync(descriptor);
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #advance(count: number): number {
    if (this.#position !== null) this.#position += count;
    return count;
  }
}
