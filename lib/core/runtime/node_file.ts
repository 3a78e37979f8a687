// deno-lint-ignore-file no-process-global
import type { BigIntStats } from "node:fs";
import { promisify } from "node:util";
import type { FileInfo, OpenFile } from "./types.ts";

// An import would also load every part of the module that is otherwise loaded on first use.
const fs = process.getBuiltinModule("node:fs");

/** Node refuses to move 2 GiB in one call. */
const MOST_AT_ONCE = 1 << 30;

const write = promisify(fs.write);

let writesUnderWay = 0;

/** Whether a thread may be blocked on a pipe, in which case Node would never finish exiting. */
export function isWriting(): boolean {
  return writesUnderWay > 0;
}

export function pause(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** A Buffer's `slice` does not copy, as that of a plain array does. */
export function plain(buffer: Uint8Array): Uint8Array {
  return new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.length);
}

export async function* plainChunks(stream: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  for await (const chunk of stream) yield plain(chunk);
}

export function codeOf(error: unknown): string | undefined {
  return (error as { code?: string } | undefined)?.code;
}

/** From exact times: Node rounds its own dates, where Deno cuts them, and `ctime` to seconds. */
export function infoOf(stats: BigIntStats): FileInfo {
  return {
    isFile: stats.isFile(),
    isDirectory: stats.isDirectory(),
    isCharDevice: stats.isCharacterDevice(),
    size: Number(stats.size),
    mtime: new Date(Number(stats.mtimeMs)),
    ctime: new Date(Number(stats.ctimeMs / 1000n) * 1000),
    ino: Number(stats.ino),
    mode: Number(stats.mode),
    dev: Number(stats.dev),
    nlink: Number(stats.nlink),
    uid: Number(stats.uid),
    gid: Number(stats.gid),
    blksize: Number(stats.blksize),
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

  async write(bytes: Uint8Array): Promise<number> {
    const length = Math.min(bytes.length, MOST_AT_ONCE);
    while (true) {
      writesUnderWay++;
      try {
        const written = await write(this.#descriptor, bytes, 0, length, this.#position);
        return this.#advance(written.bytesWritten);
      } catch (error) {
        if (codeOf(error) !== "EAGAIN") throw error;
      } finally {
        writesUnderWay--;
      }
      await pause(1);
    }
  }

  seekSync(position: number): number {
    return this.#position = position;
  }

  statSync(): FileInfo {
    return infoOf(fs.fstatSync(this.#descriptor, { bigint: true }));
  }

  truncateSync(size: number): void {
    fs.ftruncateSync(this.#descriptor, size);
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
