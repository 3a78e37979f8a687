import { type ByteSource, memorySource } from "../core/files.ts";

export interface IndexedBgzf {
  /** The file's data, at any offset. */
  data: ByteSource;
  gzi: Uint8Array;
}

/** Finds a compressed file's blocks. Ordinary gzip has none, and is refused with the remedy. */
export async function indexBgzf(file: ByteSource, signal?: AbortSignal): Promise<IndexedBgzf> {
  const { BlockIndex, indexBlocks } = await import("./compress/gzi.ts");
  const { BgzfSource } = await import("./compress/bgzf_source.ts");
  const { gzi, size } = await indexBlocks(file, signal);
  const index = await BlockIndex.open(memorySource(file.path, gzi));
  return { data: await BgzfSource.open(file, index, size), gzi };
}
