import { concatBytes } from "../../../obda/bytes.ts";
import type { TaskOptions } from "../../../obda/options.ts";
import { blockSizeAt, dataSizeBefore, HEADER_SIZE, missingEndBlock } from "./bgzf_block.ts";
import { BlockJobs } from "./block_jobs.ts";
import { BadData, type Codec, loadCodec, placeBadData, TRUNCATED } from "./codec.ts";

/** Uncompressed bytes in one job. The first is small, for callers that only want a look. */
const JOB_SIZE = 1 << 20;
const FIRST_JOB_SIZE = 1 << 16;

/** The data of a gzip stream, all members. For as long as they are BGZF blocks, cores share them. */
export async function* decompress(
  input: AsyncIterable<Uint8Array>,
  path: string,
  { threads, onWarning }: TaskOptions = {},
  codec?: Codec,
): AsyncGenerator<Uint8Array> {
  codec ??= await loadCodec();
  const blocks = new BlockReader(input[Symbol.asyncIterator]());
  using jobs = new BlockJobs(codec, threads);
  const offsets: number[] = [];
  const take = async () => {
    const result = await jobs.take(), offset = offsets.shift();
    if ("complaint" in result) throw placeBadData(new BadData(result.complaint), path, offset);
    return result.bytes;
  };

  try {
    for (let size = FIRST_JOB_SIZE;; size = JOB_SIZE) {
      offsets.push(blocks.offset);
      const bytes = await blocks.next(size);
      if (bytes.length === 0) break;
      jobs.submit({ bytes });
      while (jobs.isFull) yield await take();
    }
    while (jobs.pending > 0) yield await take();
    if (blocks.isCut) throw new BadData(TRUNCATED);
    if (blocks.hasMore) yield* codec.gunzip(blocks.rest());
    else if (!blocks.lastWasEmpty) onWarning?.(missingEndBlock(path));
  } catch (error) {
    throw placeBadData(error, path, blocks.offset);
  } finally {
    await blocks.close();
  }
}

/** Cuts a stream into runs of whole BGZF blocks. */
class BlockReader {
  /** How much of the input has been handed on. */
  offset = 0;
  lastWasEmpty = false;
  readonly #chunks: AsyncIterator<Uint8Array>;
  #held: Uint8Array = new Uint8Array(0);

  constructor(chunks: AsyncIterator<Uint8Array>) {
    this.#chunks = chunks;
  }

  /** Whether bytes are left once `next` has no more blocks. */
  get hasMore(): boolean {
    return this.#held.length > 0;
  }

  /** Whether those are the beginning of a block. */
  get isCut(): boolean {
    return blockSizeAt(this.#held, 0) > 0;
  }

  /** Blocks that hold about `size` bytes of data; none when no whole block comes next. */
  async next(size: number): Promise<Uint8Array> {
    const blocks: Uint8Array[] = [];
    for (let total = 0; total < size && await this.#hold(HEADER_SIZE);) {
      const length = blockSizeAt(this.#held, 0);
      if (length === 0 || !await this.#hold(length)) break;
      const dataSize = dataSizeBefore(this.#held, length);
      blocks.push(this.#held.subarray(0, length));
      this.#held = this.#held.subarray(length);
      this.offset += length;
      this.lastWasEmpty = dataSize === 0;
      total += Math.max(dataSize, length);
    }
    return concatBytes(blocks);
  }

  async *rest(): AsyncGenerator<Uint8Array> {
    for (let chunk = this.#held;;) {
      this.offset += chunk.length;
      yield chunk;
      const next = await this.#chunks.next();
      if (next.done) return;
      chunk = next.value;
    }
  }

  async close(): Promise<void> {
    await this.#chunks.return?.();
  }

  async #hold(length: number): Promise<boolean> {
    while (this.#held.length < length) {
      const { done, value } = await this.#chunks.next();
      if (done) return false;
      this.#held = concatBytes([this.#held, value]);
    }
    return true;
  }
}
