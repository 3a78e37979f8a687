import { MAX_BLOCK_SIZE } from "../../io/compress/bgzf_block.ts";

/** A BGZF block: where it begins and ends in its file, and its data. */
export interface Block {
  at: number;
  end: number;
  data: Uint8Array;
}

/** For all files together, which makes 16 MiB. */
const MOST_BLOCKS = 256;

/** The least recently used first. */
const blocks = new Map<string, Block>();
let caches = 0;

/** The blocks of one unchanging file that were inflated last, for queries that lie near each other. */
export class BlockCache {
  readonly #prefix = `${caches++}:`;

  /** The data must be used at once, since a later block will take their memory. */
  get(at: number): Block | undefined {
    const key = this.#prefix + at, block = blocks.get(key);
    if (!block) return undefined;
    blocks.delete(key);
    blocks.set(key, block);
    return block;
  }

  /** Keeps a copy. */
  add({ at, end, data }: Block): void {
    const copy = new Uint8Array(freeBuffer(), 0, data.length);
    copy.set(data);
    blocks.set(this.#prefix + at, { at, end, data: copy });
  }
}

function freeBuffer(): ArrayBufferLike {
  if (blocks.size < MOST_BLOCKS) return new ArrayBuffer(MAX_BLOCK_SIZE);
  const [[key, oldest]] = blocks;
  blocks.delete(key);
  return oldest.data.buffer;
}
