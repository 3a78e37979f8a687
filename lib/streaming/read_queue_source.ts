import { LocalFile, statIfPresent } from "../core/files.ts";
import { isUrl, locationOf } from "../core/locations.ts";
import { isDescriptor } from "../core/output_paths.ts";
import type { Scan } from "../formats/scan.ts";
import { type Input, type InputOptions, readText } from "../io/input.ts";
import { CHUNK_SIZE } from "../io/lines.ts";
import { checkIsText, HEAD_SIZE, isGzip } from "../io/sniff.ts";

/** The text that a `ReadQueue` is filled from. */
export interface QueueSource extends AsyncDisposable {
  /** The beginning, which is still to be fed. To be called first. */
  head(): Promise<Uint8Array>;
  /** Gives the scan up to `CHUNK_SIZE` more bytes. False if there are none. */
  feed(scan: Scan): Promise<boolean>;
}

export async function queueSource(
  input: Input,
  path: string,
  options: InputOptions,
): Promise<QueueSource> {
  return await plainFileSource(input, path, options) ?? chunkSource(readText(input, path, options));
}

/** A plain local file is read straight into the scanner's memory, which spares a copy. */
export async function plainFileSource(
  input: Input,
  path: string,
  options: InputOptions,
): Promise<QueueSource | undefined> {
  if (typeof input !== "string" && !(input instanceof URL)) return undefined;
  const location = locationOf(input);
  if (isUrl(location) || isDescriptor(location) || !statIfPresent(location)?.isFile) {
    return undefined;
  }
  await using closing = new AsyncDisposableStack();
  const file = closing.use(new LocalFile(location));
  const head = new Uint8Array(Math.min(HEAD_SIZE, file.size));
  file.readSync(head, 0);
  if (isGzip(head)) return undefined;
  checkIsText(head, path);
  closing.move();
  return fileSource(file, head, options);
}

function fileSource(file: LocalFile, head: Uint8Array, { onProgress }: InputOptions): QueueSource {
  let done = 0;
  return {
    head: () => Promise.resolve(head),
    async feed(scan) {
      if (done === file.size) return false;
      done = await scan.feedFrom(file, done);
      onProgress?.({ phase: "scan", done, total: file.size, path: file.path });
      return true;
    },
    [Symbol.asyncDispose]: () => Promise.resolve(file[Symbol.dispose]()),
  };
}

/** Takes over `chunks`, which are as `readText` gives them. */
export function chunkSource(chunks: AsyncIterator<Uint8Array>): QueueSource {
  let left: Uint8Array = new Uint8Array(0), ended = false;
  const refill = async () => {
    while (left.length === 0 && !ended) {
      const next = await chunks.next();
      if (next.done) ended = true;
      else left = next.value;
    }
    return left;
  };
  return {
    head: refill,
    async feed(scan) {
      if ((await refill()).length === 0) return false;
      scan.feed(left.subarray(0, CHUNK_SIZE));
      left = left.subarray(CHUNK_SIZE);
      return true;
    },
    async [Symbol.asyncDispose]() {
      await chunks.return?.();
    },
  };
}
