import type { TaskOptions } from "../../core/options.ts";
import {
  BLOCK_DATA_SIZE,
  blockSizeAt,
  dataSizeBefore,
  HEADER_SIZE,
  missingEndBlock,
} from "./bgzf_block.ts";
import { BlockJobs, JOB_SIZE } from "./block_jobs.ts";
import { ChunkReader } from "./chunk_reader.ts";
import { BadData, placeBadData, TRUNCATED } from "./codec.ts";

/** Small, for callers that only want a look at the beginning. */
const FIRST_JOB_SIZE = 1 << 16;

export interface DecompressOptions extends TaskOptions {
  /** Hears of each BGZF block, before its data come. */
  onBlock?(storedSize: number, dataSize: number): void;
  /** For messages: where in the file the input begins. */
  offset?: number;
}

/**
 * The data of a gzip stream, all members. For as long as they are BGZF blocks, cores share them and
 * each chunk is the data of whole blocks. Each chunk is overwritten by the next.
 */
export async function* decompress(
  input: AsyncIterable<Uint8Array>,
  path: string,
  { threads, onWarning, onBlock, offset = 0 }: DecompressOptions = {},
): AsyncGenerator<Uint8Array> {
  await using chunks = new ChunkReader(input);
  const blocks = new BlockReader(chunks, offset, onBlock);
  try {
    yield* inflateInTurn(blocks, path, threads);
    const stray = blocks.stray!;
    if (blockSizeAt(stray, 0) > 0) throw new BadData(TRUNCATED);
    if (stray.length > 0) {
      const { inflateStream } = await import("./gzip_stream.ts");
      chunks.putBack(stray);
      return yield* inflateStream(chunks, path, { threads, offset: blocks.offset });
    }
    // A file's last data fill a whole block only once in 65,280 times.
    if (blocks.lastDataSize >= BLOCK_DATA_SIZE) throw new BadData(TRUNCATED);
    if (blocks.lastDataSize > 0) onWarning?.(missingEndBlock(path));
  } catch (error) {
    throw placeBadData(error, path, blocks.offset);
  }
}

async function* inflateInTurn(
  blocks: BlockReader,
  path: string,
  threads?: number,
): AsyncGenerator<Uint8Array> {
  using jobs = new BlockJobs(threads);
  const offsets: number[] = [];
  const take = () => {
    const offset = offsets.shift();
    return jobs.take().catch((error) => Promise.reject(placeBadData(error, path, offset)));
  };
  for (let wanted = FIRST_JOB_SIZE; !blocks.stray; wanted = JOB_SIZE) {
    offsets.push(blocks.offset);
    const { length, size } = await blocks.next(jobs.input, wanted);
    if (length > 0) jobs.inflate(length, size);
    while (jobs.isFull) yield await take();
  }
  while (jobs.pending > 0) yield await take();
}

/** Cuts a stream into runs of whole BGZF blocks. */
class BlockReader {
  /** How much of the input has been handed on. */
  offset: number;
  lastDataSize = 0;
  /** Once the blocks have ended, what was read of whatever follows them. */
  stray?: Uint8Array;
  readonly #chunks: ChunkReader;
  readonly #onBlock: DecompressOptions["onBlock"];

  constructor(chunks: ChunkReader, offset: number, onBlock: DecompressOptions["onBlock"]) {
    this.offset = offset;
    this.#onBlock = onBlock;
    this.#chunks = chunks;
  }

  /** Copies blocks until they, or their data, reach `wanted` bytes. Returns how long both are. */
  async next(into: Uint8Array, wanted: number): Promise<{ length: number; size: number }> {
    let length = 0, size = 0;
    while (length < wanted && size < wanted) {
      let end = await this.#chunks.copy(into, length, length + HEADER_SIZE);
      const blockSize = blockSizeAt(into.subarray(0, end), length);
      if (blockSize > 0) end = await this.#chunks.copy(into, end, length + blockSize);
      if (blockSize === 0 || end < length + blockSize) {
        this.stray = into.slice(length, end);
        break;
      }
      this.lastDataSize = dataSizeBefore(into, end);
      this.#onBlock?.(blockSize, this.lastDataSize);
      this.offset += blockSize;
      length = end;
      size += this.lastDataSize;
    }
    return { length, size };
  }
}
