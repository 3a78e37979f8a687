// The one pass over a BAM file that makes its index and its ranks.
import { FormatError, quote } from "../../core/errors.ts";
import { type ByteSource, readBytes, readChunks } from "../../core/files.ts";
import type { TaskOptions } from "../../core/options.ts";
import type { BamIndex } from "../../formats/bam/bam_index.ts";
import type { Batch } from "../../formats/bam/batch.ts";
import { BAI_LIMIT, type Chunk, type VirtualOffset } from "../../formats/bam/bins.ts";
import { BlockMap } from "../../formats/bam/block_map.ts";
import { IndexBuilder } from "../../formats/bam/index_builder.ts";
import { blockSizeAt, HEADER_SIZE } from "../../io/compress/bgzf_block.ts";
import { decompress } from "../../io/compress/decompress.ts";
import { peek } from "../../io/input.ts";
import { isBam } from "../../io/sniff.ts";
import { AT, END, FLAGS, REFERENCE, ROW, SPAN, START, UNMAPPED } from "../../kernels/bam.ts";
import { countBatch, emptyStats, type ReferenceStats } from "../indexed_alignments.ts";
import { OrderCheck } from "../order.ts";
import { notBlocked, streamOf } from "../stream.ts";
import { RanksWriter } from "./ranks.ts";

export interface ScannedBam {
  isCsi: boolean;
  /** A CSI is not compressed yet. */
  index: Uint8Array;
  ranks: RanksWriter;
  stats: ReferenceStats[];
  records: number;
}

/** Hears of each mapped record's reference, start, end and place. */
type OnRecord = (reference: number, start: number, end: number, at: VirtualOffset) => void;

/** Makes a CSI if that is asked for, or if a reference is too long for a BAI. */
export async function scanBam(
  file: ByteSource,
  asCsi: boolean,
  options: TaskOptions,
  onRecord?: OnRecord,
): Promise<ScannedBam> {
  const { path, size: total } = file;
  if (blockSizeAt(await readBytes(file, 0, HEADER_SIZE), 0) === 0) throw notBlocked(path);
  async function* stored(): AsyncGenerator<Uint8Array> {
    let done = 0;
    for await (const chunk of readChunks(file)) {
      done += chunk.length;
      options.onProgress?.({ phase: "scan", done, total });
      yield chunk;
    }
  }
  return await scanBlocks(stored(), path, asCsi, options, onRecord);
}

/** Like `scanBam`, given the file's bytes. */
export async function scanBlocks(
  stored: AsyncIterable<Uint8Array>,
  path: string,
  asCsi: boolean,
  options: TaskOptions,
  onRecord?: OnRecord,
): Promise<ScannedBam> {
  const blocks = new BlockMap();
  const onBlock = (storedSize: number, dataSize: number) => blocks.add(storedSize, dataSize);
  const data = await peek(decompress(stored, path, { ...options, onBlock }));
  if (!data.head || !isBam(data.head)) {
    await data.whole.return!();
    throw new FormatError(`Cannot index ${path} as BAM: it is in another format`, { path });
  }
  await using stream = await streamOf({ path, ...data }, options);
  const { lengths } = stream.header.table, order = new OrderCheck(), ranks = new RanksWriter();
  const isCsi = asCsi || lengths.some((length) => length > BAI_LIMIT);
  const builder = new IndexBuilder(lengths.length, isCsi, blocks);
  const stats = lengths.map(emptyStats);
  let records = 0, rankedUpTo = 0;
  for await (const batch of stream.batches) {
    if (batch.endOf(batch.count - 1) + batch.shift > blocks.total) throw notBlocked(path);
    order.check(batch, path);
    countBatch(stats, batch);
    builder.add(batch);
    if (!isCsi && builder.farthest > BAI_LIMIT) throw pastLimit(batch, path);
    rankedUpTo = rankBlocks(batch, rankedUpTo, blocks, ranks);
    if (onRecord) reportMapped(batch, blocks, onRecord);
    records += batch.count;
  }
  return { isCsi, index: builder.finish(blocks.total), ranks, stats, records };
}

function pastLimit(batch: Batch, path: string): FormatError {
  const { rows } = batch;
  let i = 0;
  while (rows[i * ROW + END] <= BAI_LIMIT) i++;
  const record = batch.name(i);
  const message = `Cannot index ${path}: ${quote(record)} reaches past position ${BAI_LIMIT}, ` +
    'the limit of a BAI. Build a CSI, as "flatdex index --csi" does';
  return new FormatError(message, { path, record });
}

/** Ranks the first record of each block from offset `from` on. Gives where the last block ends. */
function rankBlocks(batch: Batch, from: number, blocks: BlockMap, ranks: RanksWriter): number {
  for (let i = batch.firstFrom(from); i < batch.count; i = batch.firstFrom(from)) {
    const offset = batch.rows[i * ROW + AT] + batch.shift;
    ranks.add({ offset: blocks.locate(offset), number: batch.numbers[i] });
    // The block that is found may be an empty one, which ends at the offset itself.
    from = Math.max(blocks.dataEndOf(offset), offset + 1);
  }
  return from;
}

function reportMapped({ rows, count, shift }: Batch, blocks: BlockMap, onRecord: OnRecord): void {
  for (let row = 0; row < count * ROW; row += ROW) {
    if (rows[row + FLAGS] & UNMAPPED || rows[row + SPAN] === 0) continue;
    const at = blocks.locate(rows[row + AT] + shift);
    onRecord(rows[row + REFERENCE], rows[row + START], rows[row + END], at);
  }
}

/**
 * Reads a file through. Gives its number of records, or `undefined` if the index would miss one.
 * Those that cover no position are not tried, since older samtools left them out of its windows.
 */
export async function countIndexed(
  file: ByteSource,
  index: BamIndex,
  options: TaskOptions,
): Promise<number | undefined> {
  let isRight = true, held = { reference: -1, leaf: 0, chunks: [] as Chunk[] };
  const leadsTo = (reference: number, position: number, at: VirtualOffset) => {
    const leaf = Math.floor(position / index.leafSize);
    if (reference !== held.reference || leaf !== held.leaf) {
      held = { reference, leaf, chunks: index.chunks(reference, position, position + 1) };
    }
    return held.chunks.some(([from, to]) => from <= at && at < to);
  };
  const { records, stats } = await scanBam(file, true, options, (reference, start, end, at) => {
    if (reference >= 0 && start >= 0) {
      isRight &&= leadsTo(reference, start, at) && leadsTo(reference, end - 1, at);
    }
  });
  return isRight && (index.counts ?? []).every((count, i) => count === stats[i].count)
    ? records
    : undefined;
}
