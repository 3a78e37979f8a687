import { staleIndex } from "../../core/errors.ts";
import { type ByteSource, readBytes } from "../../core/files.ts";
import { blockSizeAt, MAX_BLOCK_SIZE } from "./bgzf_block.ts";
import { BadData, placeBadData, TRUNCATED } from "./codec.ts";
import type { BlockIndex, BlockStart } from "./gzi.ts";
import { inflateBlocks } from "./inflate_blocks.ts";

const CACHED_BLOCKS = 32;
/** Between two rows of an index lie one block and perhaps some empty ones. */
const LONGEST_STEP = 4 * MAX_BLOCK_SIZE;

/** The data of a BGZF file, at any offset. Closing it closes the file. */
export class BgzfSource implements ByteSource {
  readonly path: string;
  size = Infinity;
  readonly #file: ByteSource;
  readonly #index: BlockIndex;
  readonly #cache = new Map<number, Uint8Array>();

  private constructor(file: ByteSource, index: BlockIndex) {
    this.path = file.path;
    this.#file = file;
    this.#index = index;
  }

  /** Without `size`, the last block is read to learn it. */
  static async open(file: ByteSource, index: BlockIndex, size?: number): Promise<BgzfSource> {
    const source = new BgzfSource(file, index);
    if (size === undefined) {
      const last = index.count - 1,
        starts = [await index.start(last), await source.#start(last + 1)];
      size = starts[0].data + (await source.#inflate(last, starts))[0].length;
    }
    source.size = size;
    return source;
  }

  async read(into: Uint8Array, position: number): Promise<void> {
    if (into.length === 0) return;
    const first = await this.#index.find(position), starts = [await this.#start(first)];
    while (starts.at(-1)!.data < position + into.length) {
      if (first + starts.length > this.#index.count) throw this.#mismatch(this.#file.size);
      starts.push(await this.#start(first + starts.length));
    }
    (await this.#inflate(first, starts)).forEach((data, i) => {
      const skip = Math.max(0, position - starts[i].data), at = starts[i].data + skip - position;
      into.set(data.subarray(skip, skip + into.length - at), at);
    });
  }

  close(): void {
    this.#file.close();
  }

  async #start(block: number): Promise<BlockStart> {
    const isEnd = block === this.#index.count;
    return isEnd ? { stored: this.#file.size, data: this.size } : await this.#index.start(block);
  }

  /** The blocks from `first` on that lie between `starts`, with one read for those not cached. */
  async #inflate(first: number, starts: BlockStart[]): Promise<Uint8Array[]> {
    const blocks = starts.slice(1).map((end, i) => {
      const { stored } = starts[i];
      if (end.stored > this.#file.size || stored >= this.#file.size) {
        throw placeBadData(new BadData(TRUNCATED), this.path, this.#file.size);
      }
      if (end.stored <= stored || end.stored - stored > LONGEST_STEP) throw this.#mismatch(stored);
      return this.#cache.get(first + i);
    });
    const from = starts[Math.max(0, blocks.indexOf(undefined))].stored;
    const to = starts[blocks.lastIndexOf(undefined) + 1].stored;
    const bytes = await readBytes(this.#file, from, to - from);
    return blocks.map((cached, i) => {
      if (cached) return cached;
      const [start, end] = [starts[i], starts[i + 1]];
      const data = this.#inflateOne(bytes.subarray(start.stored - from, end.stored - from), start);
      if (end.data !== Infinity && data.length !== end.data - start.data) {
        throw this.#mismatch(start.stored);
      }
      if (this.#cache.size >= CACHED_BLOCKS) this.#cache.delete(this.#cache.keys().next().value!);
      this.#cache.set(first + i, data);
      return data;
    });
  }

  #inflateOne(bytes: Uint8Array, { stored }: BlockStart): Uint8Array {
    if (blockSizeAt(bytes, 0) === 0) throw this.#mismatch(stored);
    try {
      return inflateBlocks(bytes).slice();
    } catch (error) {
      throw placeBadData(error, this.path, stored);
    }
  }

  #mismatch(offset: number): Error {
    const reason = `the block at byte ${offset} is not as ${this.#index.path} says; ` +
      "the file has changed, or is corrupt";
    return staleIndex(this.path, reason, { offset }, this.#index.command);
  }
}
