import type { TaskOptions } from "../../core/options.ts";
import {
  BLOCK_DATA_SIZE,
  blockSizeAt,
  dataSizeBefore,
  END_BLOCK,
  HEADER_SIZE,
  missingEndBlock,
} from "./bgzf_block.ts";
import { BlockJobs, JOB_SIZE } from "./block_jobs.ts";
import { BadData, type Codec, loadCodec, placeBadData, TRUNCATED } from "./codec.ts";

/** Small, for callers that only want a look at the beginning. */
const FIRST_JOB_SIZE = 1 << 16;

export interface DecompressOptions extends TaskOptions {
  /** Hears of each BGZF block, before its data come. */
  onBlock?(storedSize: number, dataSize: number): void;
  /** For messages: where in the file the input begins. */
  offset?: number;
}

/**
 * The data of a gzip stream, all members. For as long as they are BGZF blocks, cores share them.
 * Each chunk is overwritten by the next.
 */
export async function* decompress(
  input: AsyncIterable<Uint8Array>,
  path: string,
  { threads, onWarning, onBlock, offset = 0 }: DecompressOptions = {},
  codec?: Codec,
): AsyncGenerator<Uint8Array> {
  codec ??= await loadCodec();
  const blocks = new BlockReader(input[Symbol.asyncIterator](), offset, onBlock);
  using jobs = new BlockJobs(codec, threads);
  const offsets: number[] = [];
  const take = () => {
    const offset = offsets.shift();
    return jobs.take().catch((error) => Promise.reject(placeBadData(error, path, offset)));
  };

  try {
    for (let size = FIRST_JOB_SIZE;; size = JOB_SIZE) {
      offsets.push(blocks.offset);
      const length = await blocks.next(jobs.input, size);
      if (length === 0) break;
      jobs.submit(length);
      while (jobs.isFull) yield await take();
    }
    while (jobs.pending > 0) yield await take();
    if (blocks.isCut) throw new BadData(TRUNCATED);
    if (blocks.hasMore) return yield* codec.gunzip(blocks.rest());
    // A file's last data fill a whole block only once in 65,280 times.
    if (blocks.lastDataSize >= BLOCK_DATA_SIZE) throw new BadData(TRUNCATED);
    if (blocks.lastDataSize > 0) onWarning?.(missingEndBlock(path));
  } catch (error) {
    throw placeBadData(error, path, blocks.offset);
  } finally {
    await blocks.close();
  }
}

/** Cuts a stream into runs of whole BGZF blocks. */
class BlockReader {
  /** How much of the input has been handed on. */
  offset: number;
  lastDataSize = 0;
  readonly #chunks: AsyncIterator<Uint8Array>;
  readonly #onBlock: DecompressOptions["onBlock"];
  #chunk: Uint8Array = new Uint8Array(0);
  /** What was read of something that turned out to be no whole block. */
  #stray?: Uint8Array;

  constructor(
    chunks: AsyncIterator<Uint8Array>,
    offset: number,
    onBlock: DecompressOptions["onBlock"],
  ) {
    this.offset = offset;
    this.#onBlock = onBlock;
    this.#chunks = chunks;
  }

  /** Whether bytes are left once `next` has no more blocks. */
  get hasMore(): boolean {
    return this.#stray!.length > 0;
  }

  /** Whether those are the beginning of a block. */
  get isCut(): boolean {
    return blockSizeAt(this.#stray!, 0) > 0;
  }

  /** Copies blocks until they, or their data, reach `size` bytes. Returns their length. */
  async next(into: Uint8Array, size: number): Promise<number> {
    let used = 0;
    for (let total = 0; total < size && !this.#stray;) {
      let end = await this.#copy(into, used, used + HEADER_SIZE);
      const length = blockSizeAt(into.subarray(0, end), used);
      if (length > 0) end = await this.#copy(into, end, used + length);
      if (length === 0 || end < used + length) this.#stray = into.slice(used, end);
      else {
        const dataSize = dataSizeBefore(into, used = end);
        this.offset += length;
        this.lastDataSize = dataSize;
        this.#onBlock?.(length, dataSize);
        total += Math.max(dataSize, length);
      }
    }
    return used;
  }

  async *rest(): AsyncGenerator<Uint8Array> {
    // As after any member, padding may follow the blocks.
    if (this.offset > 0) yield END_BLOCK;
    this.offset += this.#stray!.length;
    yield this.#stray!;
    do {
      this.offset += this.#chunk.length;
      yield this.#chunk;
    } while (await this.#advance());
  }

  async close(): Promise<void> {
    await this.#chunks.return?.();
  }

  /** Fills `into` from `at` up to `end`, and returns how far it came. */
  async #copy(into: Uint8Array, at: number, end: number): Promise<number> {
    while (at < end && (this.#chunk.length > 0 || await this.#advance())) {
      const part = this.#chunk.subarray(0, end - at);
      into.set(part, at);
      at += part.length;
      this.#chunk = this.#chunk.subarray(part.length);
    }
    return at;
  }

  async #advance(): Promise<boolean> {
    const { done, value } = await this.#chunks.next();
    if (!done) this.#chunk = value;
    return !done;
  }
}
