import { type ByteSource, memorySource, readChunks } from "../../core/files.ts";
import type { CheckpointOptions, CompressedPass } from "../seekable.ts";
import { checkIsText } from "../sniff.ts";
import { BgzfSource } from "./bgzf_source.ts";
import { CheckpointWriter } from "./checkpoint_writer.ts";
import { ChunkReader } from "./chunk_reader.ts";
import { decompress } from "./decompress.ts";
import { BlockIndex, findBlocks } from "./gzi.ts";
import { inflateStream } from "./gzip_stream.ts";

type Keep = (piece: Uint8Array) => unknown;

/** Gives `undefined` unless all of the file is BGZF. */
export async function bgzfPass(
  file: ByteSource,
  keep: Keep,
  options: CheckpointOptions,
): Promise<CompressedPass | undefined> {
  const blocks = await findBlocks(file, options.signal);
  if (!blocks) return undefined;
  const { gzi, size } = blocks;
  const index = await BlockIndex.open(memorySource(file.path, gzi));
  return {
    data: await BgzfSource.open(file, index, size),
    async *text(stored) {
      yield* asText(decompress(stored, file.path, options), file.path);
      await keep(gzi);
    },
  };
}

export function gzipPass(file: ByteSource, keep: Keep, options: CheckpointOptions): CompressedPass {
  const watcher = new CheckpointWriter(keep, options.checkpointSpacing), { path } = file;
  const data = new SecondReading(file);
  return {
    kind: "gzip",
    data,
    async *text(stored) {
      await using chunks = new ChunkReader(stored);
      const inflated = inflateStream(chunks, path, { threads: options.threads, watcher });
      for await (const chunk of asText(inflated, path)) {
        await watcher.write();
        yield chunk;
      }
      await watcher.finish();
      data.size = watcher.size;
    },
  };
}

async function* asText(
  chunks: AsyncIterable<Uint8Array>,
  path: string,
): AsyncGenerator<Uint8Array> {
  let isFirst = true;
  for await (const chunk of chunks) {
    if (isFirst) checkIsText(chunk, path);
    isFirst = false;
    yield chunk;
  }
}

/** Until its checkpoints are written, a file can be read back only by inflating it again, in order. */
class SecondReading implements ByteSource {
  readonly path: string;
  size = Infinity;
  readonly #data: ChunkReader;
  #position = 0;

  constructor(file: ByteSource) {
    this.path = file.path;
    this.#data = new ChunkReader(decompress(readChunks(file), file.path, { threads: 1 }));
  }

  async read(into: Uint8Array, position: number): Promise<void> {
    if (position < this.#position) throw new RangeError("Reads must come in order");
    await this.#data.skip(position - this.#position);
    this.#position = position + await this.#data.copy(into, 0, into.length);
  }

  close(): void {}
}
