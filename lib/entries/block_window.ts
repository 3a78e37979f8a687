import { type ByteSource, memorySource } from "../core/files.ts";
import { BgzfSource } from "../io/compress/bgzf_source.ts";
import { BadData } from "../io/compress/codec.ts";
import { BlockIndex } from "../io/compress/gzi.ts";
import { inflateBlocks } from "../io/compress/inflate_blocks.ts";

const BLOCKS_AT_ONCE = 8;

/**
 * The data of a BGZF file, for a scan that goes forwards. It inflates runs of blocks through buffers
 * that it uses again, where a `BgzfSource` keeps each block for later lookups.
 */
export class BlockWindow implements ByteSource {
  readonly path: string;
  readonly size: number;
  readonly #file: ByteSource;
  readonly #index: BlockIndex;
  #stored: Uint8Array = new Uint8Array(0);
  #data: Uint8Array = new Uint8Array(0);
  /** The span of the file's data that `#data` holds. */
  #from = 0;
  #to = 0;

  private constructor(file: ByteSource, index: BlockIndex, size: number) {
    this.path = file.path;
    this.size = size;
    this.#file = file;
    this.#index = index;
  }

  /** The file stays the caller's to close. */
  static async open(
    file: ByteSource,
    blocks: { gzi: Uint8Array; size: number },
  ): Promise<BlockWindow> {
    const index = await BlockIndex.open(memorySource(file.path, blocks.gzi));
    return new BlockWindow(file, index, blocks.size);
  }

  async read(into: Uint8Array, position: number): Promise<void> {
    for (let done = 0; done < into.length;) {
      const at = position + done;
      if ((at < this.#from || at >= this.#to) && !await this.#load(at)) {
        // This names the block that is at fault, if the read needs it.
        const exact = await BgzfSource.open(this.#file, this.#index, this.size);
        return await exact.read(into.subarray(done), at);
      }
      const end = Math.min(this.#to, position + into.length);
      into.set(this.#data.subarray(at - this.#from, end - this.#from), done);
      done += end - at;
    }
  }

  close(): void {}

  /** Whether the blocks from the one that holds `position` on are sound. */
  async #load(position: number): Promise<boolean> {
    const first = await this.#index.find(position), after = first + BLOCKS_AT_ONCE;
    const start = await this.#index.start(first);
    const end = after < this.#index.count
      ? await this.#index.start(after)
      : { stored: this.#file.size, data: this.size };
    this.#stored = atLeast(this.#stored, end.stored - start.stored);
    const stored = this.#stored.subarray(0, end.stored - start.stored);
    await this.#file.read(stored, start.stored);
    try {
      const data = inflateBlocks(stored);
      if (data.length !== end.data - start.data || position >= end.data) return false;
      this.#data = atLeast(this.#data, data.length);
      this.#data.set(data);
    } catch (error) {
      if (error instanceof BadData) return false;
      throw error;
    }
    this.#from = start.data;
    this.#to = end.data;
    return true;
  }
}

function atLeast(buffer: Uint8Array, length: number): Uint8Array {
  return buffer.length >= length ? buffer : new Uint8Array(2 * length);
}
