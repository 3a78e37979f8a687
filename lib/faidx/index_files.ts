// The files that go with a FASTA file: its `.fai` and, if it is compressed, its table.
import { NotAStoreError, type Warning } from "../core/errors.ts";
import { type ByteSource, readBytes } from "../core/files.ts";
import { nameOf } from "../core/locations.ts";
import { blockSizeAt, END_BLOCK, HEADER_SIZE, missingEndBlock } from "../io/compress/bgzf_block.ts";
import { BadData, placeBadData, TRUNCATED } from "../io/compress/codec.ts";
import { openIfPresent, refusalNote, type RemoteOptions } from "../io/locations.ts";
import { openCompressed } from "../io/seekable.ts";
import { checkIsText, isGzip, SIGNATURE_SIZE } from "../io/sniff.ts";

/** Where a FASTA file and its indexes are. */
export interface FaPaths {
  path: string;
  index: string;
  /** The table of a file that begins as BGZF, and that of any other gzip. */
  gzi: string;
  gzx: string;
}

export interface OpenOptions extends RemoteOptions {
  onWarning?: (warning: Warning) => void;
}

/** Where the table of a file with this beginning belongs, if it needs one. */
export function tablePathFor({ gzi, gzx }: FaPaths, head: Uint8Array): string | undefined {
  if (!isGzip(head)) return undefined;
  return blockSizeAt(head, 0) > 0 ? gzi : gzx;
}

export async function openIndex(
  location: string,
  of: ByteSource,
  { http }: OpenOptions,
): Promise<ByteSource> {
  const index = await openIfPresent(location, http);
  if (index) return index;
  const path = nameOf(location);
  const message = `${of.path} has no index at ${path}. Build one with "flatdex faidx" (indexFa)`;
  throw new NotAStoreError(message + await refusalNote(location, http), { path });
}

/** A file's uncompressed bytes, and the table that they are read through, for the caller to close. */
export async function openData(
  stored: ByteSource,
  paths: FaPaths,
  options: OpenOptions,
): Promise<{ data: ByteSource; table?: ByteSource }> {
  const head = await readBytes(stored, 0, SIGNATURE_SIZE), tablePath = tablePathFor(paths, head);
  if (tablePath === undefined) {
    checkIsText(head, stored.path);
    return { data: stored };
  }
  if (head.length < HEADER_SIZE) throw placeBadData(new BadData(TRUNCATED), stored.path);
  const table = await openIndex(tablePath, stored, options);
  try {
    const place = { source: table, start: 0, length: table.size, command: "faidx" } as const;
    // BGZF with ordinary gzip joined to it has checkpoints too.
    const { CheckpointTable } = await import("../io/compress/checkpoint_table.ts");
    const hasCheckpoints = blockSizeAt(head, 0) === 0 || await CheckpointTable.open(place);
    const data = await openCompressed(stored, place, { kind: hasCheckpoints ? "gzip" : undefined });
    if (!hasCheckpoints) await checkEndBlock(stored, options);
    return { data, table };
  } catch (error) {
    table.close();
    throw error;
  }
}

async function checkEndBlock(stored: ByteSource, { onWarning }: OpenOptions): Promise<void> {
  const end = await readBytes(stored, stored.size - END_BLOCK.length, END_BLOCK.length);
  if (blockSizeAt(end, 0) !== END_BLOCK.length) onWarning?.(missingEndBlock(stored.path));
}
