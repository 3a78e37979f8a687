import { staleIndex } from "../../core/errors.ts";
import type { ByteSource } from "../../core/files.ts";
import { crc32, inflate, NEEDS_ROOM } from "../../kernels/inflate.ts";
import type { CheckpointTable, Span } from "./checkpoint_table.ts";
import { ReadTurns } from "./read_turns.ts";

/** A span is inflated only as far as it is read, but by at least and at most this much at a time. */
const LEAST_STEP = 1 << 16, LARGEST_STEP = 1 << 20;
/** For all files together, since a database may have thousands open. */
const CACHE_SIZE = 16 << 20;

/** A span whose stored bytes have passed their checksum, and are inflated up to `filled`. */
interface OpenSpan extends Span {
  /** A store may open a file many times over, and all those sources share its spans. */
  table: ByteSource;
  file: string;
  /** The stored bytes, and then the data. */
  buffer: Uint8Array;
  state: Uint8Array;
  taken: number;
  filled: number;
}

/** The most recently used last. */
const cache: OpenSpan[] = [];

/** All local files take turns together. A remote one has its own, so that a slow server holds up no other. */
const localTurns = new ReadTurns(), remoteTurns = new WeakMap<ByteSource, ReadTurns>();

function turnsOf(file: ByteSource): ReadTurns {
  if (file.stamp) return localTurns;
  if (!remoteTurns.has(file)) remoteTurns.set(file, new ReadTurns());
  return remoteTurns.get(file)!;
}

/** The buffer of a span that has to make way is used again, which spares the page faults of a new one. */
function takeBuffer(size: number): Uint8Array {
  let cached = cache.reduce((sum, { buffer }) => sum + buffer.length, 0);
  let found: Uint8Array | undefined;
  while (cache.length > 0 && cached + size > CACHE_SIZE) {
    const { buffer } = cache.shift()!;
    cached -= buffer.length;
    if (buffer.length >= size && buffer.length < 2 * size) found = buffer;
  }
  // With some to spare, it fits most other spans of the file.
  return found ?? new Uint8Array(size + Math.min(size >> 3, 1 << 18));
}

/** The data of an ordinary gzip file, at any offset. Closing it closes the file. */
export class GzipSource implements ByteSource {
  readonly path: string;
  readonly size: number;
  readonly #file: ByteSource;
  readonly #table: CheckpointTable;
  /** Tells the file from the table's others, and from what it was before a change. */
  readonly #identity: string;

  private constructor(file: ByteSource, table: CheckpointTable, size: number) {
    this.path = file.path;
    this.size = size;
    this.#file = file;
    this.#table = table;
    this.#identity = JSON.stringify([file.path, table.start, file.stamp]);
  }

  static async open(file: ByteSource, table: CheckpointTable): Promise<GzipSource> {
    const { data, stored } = await table.last(), source = new GzipSource(file, table, data);
    if (stored === file.size) return source;
    const hint = file.size < stored ? ", so it may be truncated" : "";
    throw source.#stale(`the file had ${stored} bytes and now has ${file.size}${hint}`);
  }

  read(into: Uint8Array, position: number): Promise<void> {
    return turnsOf(this.#file).take(this.#identity, position, () => this.#read(into, position));
  }

  close(): void {
    this.#file.close();
  }

  async #read(into: Uint8Array, position: number): Promise<void> {
    for (let at = 0; at < into.length;) {
      // While it is out of the cache, no other file can take its buffer.
      const span = this.#takeCached(position + at) ?? await this.#load(position + at);
      const from = position + at - span.start.data;
      const to = Math.min(from + into.length - at, span.end.data - span.start.data);
      into.set(this.#inflate(span, to).subarray(from), at);
      cache.push(span);
      at += to - from;
    }
  }

  #takeCached(offset: number): OpenSpan | undefined {
    const i = cache.findLastIndex(({ table, file, start, end }) =>
      start.data <= offset && offset < end.data && table === this.#table.source &&
      file === this.#identity
    );
    return i < 0 ? undefined : cache.splice(i, 1)[0];
  }

  /** A member's own checksum covers far more than one span, so each span has one in the table. */
  async #load(offset: number): Promise<OpenSpan> {
    const span = await this.#table.find(offset), { start, end } = span;
    const state = await this.#table.stateAt(span), length = end.stored - start.stored;
    if (end.stored > this.#file.size) throw this.#changed(span);
    const buffer = takeBuffer(length + end.data - start.data), stored = buffer.subarray(0, length);
    await this.#file.read(stored, start.stored);
    if (crc32(stored, start.checksum) !== end.checksum) throw this.#changed(span);
    const table = this.#table.source, file = this.#identity;
    return { start, end, table, file, buffer, state, taken: 0, filled: 0 };
  }

  /** The first `length` bytes of a span's data. */
  #inflate(span: OpenSpan, length: number): Uint8Array {
    const storedSize = span.end.stored - span.start.stored, size = span.end.data - span.start.data;
    const data = span.buffer.subarray(storedSize, storedSize + size);
    while (span.filled < length) {
      const room = Math.min(LARGEST_STEP, Math.max(LEAST_STEP, length - span.filled));
      const input = span.buffer.subarray(span.taken, Math.min(storedSize, span.taken + 2 * room));
      const result = inflate(input, room, span.state);
      if (result.taken === 0 && result.data.length === 0) throw this.#changed(span);
      // The span's last byte may hold whole symbols of the next.
      const given = result.data.subarray(0, size - span.filled);
      data.set(given, span.filled);
      span.filled += given.length;
      span.taken += result.taken;
      if (result.outcome > NEEDS_ROOM) throw this.#changed(span);
    }
    return data.subarray(0, length);
  }

  #changed({ start, end }: Span): Error {
    const reason = `bytes ${start.stored} to ${end.stored} are not as ${this.#table.path} says; ` +
      "the file has changed, or is corrupt";
    return this.#stale(reason, start.stored);
  }

  #stale(reason: string, offset?: number): Error {
    return staleIndex(this.path, reason, { offset }, this.#table.command);
  }
}
