import { type ByteSource, readBytes, readChunks } from "../../core/files.ts";
import { type TaskOptions, yieldToEvents } from "../../core/options.ts";
import {
  blockSizeAt,
  END_BLOCK,
  HEADER_SIZE,
  inflateBlocks,
  MAX_BLOCK_SIZE,
} from "../../io/compress/bgzf_block.ts";
import { BadData, loadCodec, placeBadData, TRUNCATED } from "../../io/compress/codec.ts";
import { decompress } from "../../io/compress/decompress.ts";
import type { Batch } from "./batch.ts";
import { blockOf, type VirtualOffset, withinBlock } from "./bins.ts";

const LARGEST_READ = 4 * MAX_BLOCK_SIZE;
/** After this many bytes, with as many to go, the rest is worth sharing among the cores. */
const SERIAL_SIZE = 1 << 20;

/**
 * Appends the data between two places of a BGZF file to a batch, and yields after each part.
 * Without `to`, it goes on to the end. `misplaced` makes the error for a place that is none.
 */
export async function* readBlocks(
  file: ByteSource,
  batch: Batch,
  [from, to]: [VirtualOffset, VirtualOffset?],
  misplaced: (offset: number) => Error,
  { signal, threads }: TaskOptions = {},
): AsyncGenerator<void> {
  const codec = await loadCodec(), buffer = batch.scratch ??= new Uint8Array(LARGEST_READ);
  const first = blockOf(from), last = to === undefined ? file.size : blockOf(to);
  const tail = to === undefined ? 0 : withinBlock(to);
  let held = buffer.subarray(0, 0), size = MAX_BLOCK_SIZE / 2;
  for (let at = first; at < last || (at === last && tail > 0);) {
    if (at - first > SERIAL_SIZE && last - at > SERIAL_SIZE) {
      const blocks = async function* () {
        yield* readChunks(file, at, Math.min(last, file.size));
        yield END_BLOCK;
      };
      for await (const data of decompress(blocks(), file.path, { threads, offset: at })) {
        await yieldToEvents(signal);
        yield batch.append(data);
      }
      [at, held] = [last, buffer.subarray(0, 0)];
      continue;
    }
    while (held.length < (blockSizeAt(held, 0) || HEADER_SIZE)) {
      if (at + held.length >= file.size) throw placeBadData(new BadData(TRUNCATED), file.path, at);
      // Little at first, since most queries end within a block or two.
      const length = Math.min(Math.max(size, blockSizeAt(held, 0)), file.size - at);
      await file.read(held = buffer.subarray(0, length), at);
      size = Math.min(LARGEST_READ, 2 * size, last - at + MAX_BLOCK_SIZE);
    }
    const length = blockSizeAt(held, 0);
    if (length === 0 || (at < last && at + length > last)) throw misplaced(at);
    let data: Uint8Array;
    try {
      [data] = inflateBlocks(codec, held.subarray(0, length));
    } catch (error) {
      throw placeBadData(error, file.path, at);
    }
    const start = at === first ? withinBlock(from) : 0, end = at === last ? tail : data.length;
    if (start > end || end > data.length) throw misplaced(at);
    yield batch.append(data.subarray(start, end));
    signal?.throwIfAborted();
    held = held.subarray(length);
    at += length;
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
