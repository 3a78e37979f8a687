import { concatBytes } from "../core/bytes.ts";
import type { HttpOptions } from "../core/http_options.ts";
import type { Reply } from "../core/runtime/mod.ts";
import { Exchange, Passing, statusError, Tries } from "./http_exchange.ts";
import {
  changedError,
  differ,
  lengthOf,
  rangeOf,
  type Version,
  versionOf,
  wrongRangeError,
} from "./http_version.ts";

/** Where a server names no version, this many bytes before a cut must come again the same. */
const OVERLAP = 1 << 10;

/**
 * A file on a web server, read from start to end in one request, which needs no `Range`. After a
 * cut it asks for the rest, and passes over the beginning if the server sends that again.
 */
export class Download implements AsyncIterable<Uint8Array> {
  readonly #url: string;
  readonly #options: HttpOptions;
  #version?: Version;
  /** How many bytes have been handed on. */
  #done = 0;
  /** The last of those, if they are to be compared. */
  #tail: Uint8Array = new Uint8Array(0);

  constructor(url: string, options: HttpOptions = {}) {
    this.#url = url;
    this.#options = options;
  }

  /** Known from the first chunk on, if the server tells. */
  get size(): number | undefined {
    return this.#version?.size;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    const tries = new Tries(this.#url, this.#options);
    for (let isOver = false; !isOver;) {
      const before = this.#done;
      try {
        isOver = yield* this.#request();
      } catch (error) {
        if (this.#done > before) tries.reset();
        await tries.after(error);
      }
      // The connection may break after the last byte.
      isOver ||= this.#done === this.size;
    }
  }

  /** Gives what one reply adds, and returns whether the file has ended. */
  async *#request(): AsyncGenerator<Uint8Array, boolean> {
    using exchange = new Exchange(this.#url, this.#options);
    const before = this.#done, tail = this.#tail, from = before - tail.length;
    const reply = await exchange.send(before > 0 ? `${from}-` : undefined);
    if (reply.status === 416 && before > 0) return this.#endsHere(reply);
    const { start, end } = this.#spanOf(reply, from);
    let at = start;
    for (let piece; (piece = await exchange.read()); at += piece.length) {
      if (at < before) this.#checkRepeated(piece, at, tail, from);
      const fresh = piece.subarray(Math.max(0, this.#done - at));
      if (fresh.length === 0) continue;
      this.#advance(fresh);
      yield fresh;
    }
    if (at < (end ?? this.size ?? before)) throw new Passing("the reply was cut short");
    if (reply.status === 200 || this.#done === this.size) return true;
    // A server may send less of the rest than was asked for. One that adds nothing has no more.
    if (this.#done > before) return false;
    if (this.size === undefined) return true;
    if (tail.length === 0) throw wrongRangeError(this.#url, reply, `${from}-`);
    // Its ranges are shorter than the overlap, which has been compared.
    this.#tail = tail.subarray(Math.max(1, at - from));
    return false;
  }

  /** Which bytes a reply holds, once it is known to be of the same file. */
  #spanOf(reply: Reply, from: number): { start: number; end?: number } {
    if (reply.status !== 200 && reply.status !== 206) throw statusError(this.#url, reply);
    const length = lengthOf(reply);
    const { start, end, size } = reply.status === 200
      ? { start: 0, end: length, size: length }
      : rangeOf(reply);
    if (start === undefined || start > from) throw wrongRangeError(this.#url, reply, `${from}-`);
    const version = versionOf(reply, size);
    if (this.#done === 0) this.#version = version;
    if (differ(this.#version!, version)) throw changedError(this.#url);
    this.#version!.size ??= size;
    return { start, end };
  }

  #endsHere(reply: Reply): boolean {
    const size = rangeOf(reply).size ?? this.size ?? this.#done;
    if (size !== this.#done || this.#tail.length > 0) throw changedError(this.#url);
    return true;
  }

  /** Compares a piece that begins at `at` with what has come before, from `from` on. */
  #checkRepeated(piece: Uint8Array, at: number, tail: Uint8Array, from: number): void {
    const end = Math.min(at + piece.length, from + tail.length);
    for (let i = Math.max(at, from); i < end; i++) {
      if (piece[i - at] !== tail[i - from]) throw changedError(this.#url);
    }
  }

  #advance(fresh: Uint8Array): void {
    this.#done += fresh.length;
    const { tag, modified } = this.#version!;
    if (tag !== undefined || modified !== undefined) return;
    this.#tail = concatBytes([this.#tail, fresh.subarray(-OVERLAP)]).slice(-OVERLAP);
  }
}
