import { concatBytes } from "../core/bytes.ts";
import {
  attempt,
  type ByteSource,
  ioError,
  LocalFile,
  readBytes,
  readChunks,
} from "../core/files.ts";
import { requestsFor } from "../core/http_options.ts";
import { isUrl, locationOf } from "../core/locations.ts";
import { checkValue, type Rule, type TaskOptions, untilAborted } from "../core/options.ts";
import { runtime } from "../core/runtime/mod.ts";
import type { RemoteOptions } from "./locations.ts";
import { checkIsText, HEAD_SIZE, isGzip } from "./sniff.ts";

/** What a streaming reader takes: a path or URL, the bytes themselves, or a stream of them. */
export type Input = string | URL | Uint8Array | AsyncIterable<Uint8Array>;

const INPUT: Rule = [
  "a path, a Uint8Array or a stream of bytes",
  (value) =>
    (typeof value === "string" && value !== "") || value instanceof URL ||
    value instanceof Uint8Array || Symbol.asyncIterator in Object(value),
];

export function checkInput(input: Input): void {
  checkValue("The input", input, INPUT);
}

export function isStream(input: Input): input is AsyncIterable<Uint8Array> {
  return typeof input === "object" && Symbol.asyncIterator in input;
}

export type InputOptions = TaskOptions & RemoteOptions;

/** Like {@link readData}, for an input that must be text. */
export async function* readText(
  input: Input,
  path: string,
  options: InputOptions = {},
): AsyncGenerator<Uint8Array> {
  let first = true;
  for await (const chunk of readData(input, path, options)) {
    if (first) checkIsText(chunk, path);
    first = false;
    yield chunk;
  }
}

/**
 * The bytes of an input, decompressed if it is gzip. The first chunk has at least `HEAD_SIZE` bytes,
 * or all there are, and any chunk may be overwritten by the next. Progress is in stored bytes.
 */
export async function* readData(
  input: Input,
  path: string,
  options: InputOptions = {},
): AsyncGenerator<Uint8Array> {
  const { head, whole } = await peek(readRaw(input, path, options));
  try {
    if (!isGzip(head)) return yield* whole;
    const { decompress } = await import("./compress/decompress.ts");
    yield* withHead(decompress(whole, path, options));
  } finally {
    await whole.return!();
  }
}

/** Like {@link readData}, for the bytes as they are stored. */
export function readRaw(
  input: Input,
  path: string,
  options: InputOptions,
): AsyncGenerator<Uint8Array> {
  return withHead(readStored(input, path, options));
}

/** The beginning of a file's data, for which little of it is read. */
export async function dataHead(file: ByteSource): Promise<Uint8Array> {
  async function* pieces() {
    for (let at = 0; at < file.size; at += HEAD_SIZE / 4) {
      yield await readBytes(file, at, HEAD_SIZE / 4);
    }
  }
  for await (const head of readData(pieces(), file.path, { threads: 1 })) return head.slice();
  return new Uint8Array(0);
}

/** Takes the first chunk, and gives it again as the beginning of `whole`. */
export async function peek(
  chunks: AsyncGenerator<Uint8Array>,
): Promise<{ head: Uint8Array; whole: AsyncIterableIterator<Uint8Array> }> {
  const first = await chunks.next();
  let atStart = true;
  const whole: AsyncIterableIterator<Uint8Array> = {
    next() {
      if (!atStart) return chunks.next();
      atStart = false;
      return Promise.resolve(first);
    },
    return: () => chunks.return(undefined),
    [Symbol.asyncIterator]: () => whole,
  };
  return { head: first.value, whole };
}

async function* readStored(
  input: Input,
  path: string,
  { http, onProgress, signal }: InputOptions,
): AsyncGenerator<Uint8Array> {
  let done = 0;
  async function* counted(
    chunks: AsyncIterable<Uint8Array> | Uint8Array[],
    of?: { size?: number },
  ) {
    for await (const chunk of chunks) {
      signal?.throwIfAborted();
      checkValue("Each chunk", chunk, ["a Uint8Array", (value) => value instanceof Uint8Array]);
      done += chunk.length;
      onProgress?.({ phase: "scan", done, total: of?.size, path });
      yield chunk;
    }
  }
  if (input instanceof Uint8Array) return yield* counted([input], { size: input.length });
  if (isStream(input)) return yield* counted(fromStream(input, path, signal));
  const location = locationOf(input);
  // Deno opens that path only with all permissions.
  if (location === "/dev/stdin") yield* counted(fromStream(runtime.stdin(), path, signal));
  else if (isUrl(location)) {
    const { Download } = await import("./http_download.ts");
    using requests = requestsFor({ http, signal });
    const download = new Download(location, requests.http);
    yield* counted(download, download);
  } else if (attempt("read", path, () => runtime.stat(location)).isFile) {
    using file = new LocalFile(location);
    yield* counted(readChunks(file), file);
  } else {
    // Opening a named pipe waits for a writer.
    const opening = runtime.openStream(location).catch((cause) =>
      Promise.reject(ioError("read", path, cause))
    );
    const pipe = await untilAborted(opening, signal);
    yield* counted(fromStream(pipe, path, signal));
  }
}

/** A stream may stay silent for ever, so an abort does not wait for its next chunk. */
async function* fromStream<T>(
  stream: AsyncIterable<T>,
  path: string,
  signal?: AbortSignal,
): AsyncGenerator<T> {
  const chunks = stream[Symbol.asyncIterator]();
  let stop = () => {};
  const onAbort = () => stop();
  signal?.addEventListener("abort", onAbort);
  try {
    while (true) {
      signal?.throwIfAborted();
      const next = await new Promise<IteratorResult<T>>((resolve, reject) => {
        stop = () => reject(signal!.reason);
        chunks.next().then(resolve, (cause) => reject(ioError("read", path, cause)));
      });
      if (next.done) return;
      yield next.value;
    }
  } finally {
    signal?.removeEventListener("abort", onAbort);
    const closed = chunks.return?.().catch(() => {});
    if (!signal?.aborted) await closed;
  }
}

async function* withHead(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let parts: Uint8Array[] | undefined = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (!parts) yield chunk;
    else if (size < HEAD_SIZE) parts.push(new Uint8Array(chunk));
    else {
      yield concatBytes([...parts, chunk]);
      parts = undefined;
    }
  }
  if (parts) yield concatBytes(parts);
}
