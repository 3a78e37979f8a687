import { type ByteSource, readBytes, readChunks } from "../../core/files.ts";
import { type TaskOptions, yieldToEvents } from "../../core/options.ts";
import {
  blockSizeAt,
  END_BLOCK,
  HEADER_SIZE,
  MAX_BLOCK_SIZE,
} from "../../io/compress/bgzf_block.ts";
import { BadData, placeBadData, TRUNCATED } from "../../io/compress/codec.ts";
import { inflateBlocks } from "../../io/compress/inflate_blocks.ts";
import type { Batch } from "./batch.ts";
import { blockOf, type VirtualOffset, virtualOffset, withinBlock } from "./bins.ts";
import type { Block, BlockCache } from "./block_cache.ts";

const LARGEST_READ = 4 * MAX_BLOCK_SIZE;
/** After the first of these many bytes, with the second still to go, the cores share the rest. */
const SERIAL_SIZE = 1 << 18, SHARED_SIZE = 1 << 20;

/** A BGZF file that is read by virtual offsets. */
export interface BlockFile {
  source: ByteSource;
  cache: BlockCache;
  /** Makes the error for an offset at which no block begins. */
  misplaced(offset: number): Error;
}

/** Appends the data between two places of a BGZF file to a batch, a block at a time. */
export class BlockReader {
  readonly #file: BlockFile;
  readonly #batch: Batch;
  readonly #from: VirtualOffset;
  /** The offsets of the first and last blocks, and how much of the last is wanted. */
  readonly #first: number;
  readonly #last: number;
  readonly #tail: number;
  /** The block that was appended last, and where in its data that stopped. */
  #block?: Block;
  #stop = 0;
  /** The stored bytes that were read last, and their offset. */
  #held: Uint8Array = new Uint8Array(0);
  #heldAt = 0;

  /** Without `to`, it goes on to the end of the file. */
  constructor(file: BlockFile, batch: Batch, from: VirtualOffset, to?: VirtualOffset) {
    this.#file = file;
    this.#batch = batch;
    this.#from = from;
    this.#first = blockOf(from);
    this.#last = to === undefined ? file.source.size : blockOf(to);
    this.#tail = to === undefined ? 0 : withinBlock(to);
  }

  /** The place of the batch's first unlisted byte, if that came with the last block. */
  get position(): VirtualOffset | undefined {
    const { at, end, data } = this.#block!, within = this.#stop - this.#batch.unlisted.length;
    if (within < 0) return undefined;
    return within === data.length ? virtualOffset(end, 0) : virtualOffset(at, within);
  }

  /** Yields after each block. */
  async *read({ signal, threads, onProgress }: TaskOptions): AsyncGenerator<void> {
    const { source, cache } = this.#file, first = this.#first, last = this.#last;
    for (let at = first; at < last || (at === last && this.#tail > 0); at = this.#block!.end) {
      if (at - first > SERIAL_SIZE && last - at > SHARED_SIZE) {
        for await (const block of this.#sharedBlocks(at, threads)) {
          this.#append(block);
          onProgress?.({ phase: "scan", done: block.end - first, total: last - first });
          yield;
          await yieldToEvents(signal);
        }
        if (this.#block!.end !== Math.min(last, source.size)) throw this.#file.misplaced(last);
        continue;
      }
      const cached = cache.get(at);
      if (cached) this.#append(cached);
      else await this.#inflate(at);
      yield;
      signal?.throwIfAborted();
    }
  }

  #append(block: Block): void {
    const { at, data } = block, start = at === this.#first ? withinBlock(this.#from) : 0;
    const stop = at === this.#last ? this.#tail : data.length;
    const passesLast = at < this.#last && block.end > this.#last;
    if (passesLast || start > stop || stop > data.length) throw this.#file.misplaced(at);
    this.#batch.append(data.subarray(start, stop));
    this.#block = block;
    this.#stop = stop;
  }

  /** The kernel's result lasts only until its next call, so it is appended without a pause. */
  async #inflate(at: number): Promise<void> {
    const { source, cache } = this.#file;
    const length = blockSizeAt(await this.#stored(at, HEADER_SIZE), 0);
    if (length === 0) throw this.#file.misplaced(at);
    const stored = await this.#stored(at, length);
    let data: Uint8Array;
    try {
      data = inflateBlocks(stored);
    } catch (error) {
      throw placeBadData(error, source.path, at);
    }
    const block = { at, end: at + length, data };
    cache.add(block);
    this.#append(block);
  }

  async #stored(at: number, length: number): Promise<Uint8Array> {
    const { source } = this.#file;
    if (at + length > source.size) throw placeBadData(new BadData(TRUNCATED), source.path, at);
    if (at + length > this.#heldAt + this.#held.length) {
      // Little at first, since most queries end within a block or two.
      const ahead = Math.max(MAX_BLOCK_SIZE / 2, 2 * this.#held.length, length);
      const size = Math.min(
        ahead,
        LARGEST_READ,
        this.#last + MAX_BLOCK_SIZE - at,
        source.size - at,
      );
      this.#held = (this.#batch.scratch ??= new Uint8Array(LARGEST_READ)).subarray(0, size);
      this.#heldAt = at;
      await source.read(this.#held, at);
    }
    return this.#held.subarray(at - this.#heldAt, at - this.#heldAt + length);
  }

  /** The blocks from `at` up to the last, inflated on all cores. */
  async *#sharedBlocks(at: number, threads?: number): AsyncGenerator<Block> {
    const { decompress } = await import("../../io/compress/decompress.ts");
    const { source } = this.#file, end = Math.min(this.#last, source.size);
    const sizes: [stored: number, data: number][] = [];
    const onBlock = (stored: number, data: number) => void sizes.push([stored, data]);
    const stored = async function* (start: number) {
      yield* readChunks(source, start, end);
      yield END_BLOCK;
    };
    function* blocksIn(rest: Uint8Array): Generator<Block> {
      while (at < end && sizes.length > 0 && sizes[0][1] <= rest.length) {
        const [storedSize, dataSize] = sizes.shift()!;
        yield { at, end: at + storedSize, data: rest.subarray(0, dataSize) };
        rest = rest.subarray(dataSize);
        at += storedSize;
      }
    }
    const chunks = decompress(stored(at), source.path, { threads, offset: at, onBlock });
    for await (const chunk of chunks) yield* blocksIn(chunk);
    // Empty blocks at the end may have come with no chunk.
    yield* blocksIn(new Uint8Array(0));
  }
}

/** Whether a BGZF file has its end block. Throws if it does not even end where some block does. */
export async function checkEnd(file: ByteSource): Promise<boolean> {
  const tailOf = (length: number) => readBytes(file, Math.max(0, file.size - length), length);
  const last = await tailOf(END_BLOCK.length);
  if (END_BLOCK.every((byte, i) => last[i] === byte)) return true;
  const tail = await tailOf(MAX_BLOCK_SIZE);
  if (tail.some((_, at) => blockSizeAt(tail, at) === tail.length - at)) return false;
  throw placeBadData(new BadData(TRUNCATED), file.path, file.size);
}
