// Random access into compressed files. One pass makes a file's table: a `.gzi` for BGZF, and
// checkpoints for any other gzip. With that table the file's data can be read at any offset.
import { damagedIndex } from "../core/errors.ts";
import { type ByteSource, readBytes } from "../core/files.ts";
import type { Rule, TaskOptions } from "../core/options.ts";
import type { TablePlace } from "./compress/checkpoint_table.ts";
import { isGzip } from "./sniff.ts";

/** The options of every call that may index an ordinary gzip file. */
export interface CheckpointOptions extends TaskOptions {
  /**
   * For ordinary gzip: the bytes of data from one checkpoint to the next, from 1 KiB to 64 MiB. A
   * fetch inflates half as many on average. Default: 1 MiB, or more where checkpoints would take
   * over 8% of the file's size.
   */
  checkpointSpacing?: number;
}

export const CHECKPOINT_SPACING: Rule = [
  "a whole number of bytes from 1024 to 67108864 (64 MiB)",
  (value) =>
    Number.isInteger(value) && (value as number) >= 1 << 10 && (value as number) <= 64 << 20,
];

/** The indexing pass over a compressed file. */
export interface CompressedPass {
  /** Absent for BGZF. */
  readonly kind?: "gzip";
  /**
   * Inflates the file's stored bytes, all of them in order, which must give text. Each chunk is
   * overwritten by the next. When it has ended, the whole table has been kept.
   */
  text(stored: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array>;
  /** For reading back, in order, what `text` has given. Its size is known once that has ended. */
  readonly data: ByteSource;
}

/**
 * Gives `undefined` for a file that is not compressed. `keep` gets the table piece by piece, and a
 * piece lasts until what it returns has settled.
 */
export async function beginCompressedPass(
  file: ByteSource,
  keep: (piece: Uint8Array) => unknown,
  options: CheckpointOptions,
): Promise<CompressedPass | undefined> {
  if (!isGzip(await readBytes(file, 0, 2))) return undefined;
  const { bgzfPass, gzipPass } = await import("./compress/index_compressed.ts");
  return await bgzfPass(file, keep, options) ?? gzipPass(file, keep, options);
}

/**
 * A compressed file's data, through its table of either kind. Closing it closes the file. `size`,
 * the length of the data, spares BGZF a look at its last block.
 */
export async function openCompressed(
  file: ByteSource,
  place: TablePlace,
  { kind, size }: { kind?: "gzip"; size?: number },
): Promise<ByteSource> {
  if (kind !== "gzip") {
    const { BlockIndex } = await import("./compress/gzi.ts");
    const { BgzfSource } = await import("./compress/bgzf_source.ts");
    const index = await BlockIndex.open(place.source, place.start, place.length, place.command);
    return await BgzfSource.open(file, index, size);
  }
  const { CheckpointTable } = await import("./compress/checkpoint_table.ts");
  const { GzipSource } = await import("./compress/gzip_source.ts");
  const table = await CheckpointTable.open(place);
  if (table) return await GzipSource.open(file, table);
  throw damagedIndex(place.source.path, "it is not a whole table of checkpoints", place.command);
}
