import { LF } from "../core/bytes.ts";
import { type ByteSource, LocalFile, readBytes, readChunks } from "../core/files.ts";
import type { HttpOptions } from "../core/http_options.ts";
import { isUrl, nameOf } from "../core/locations.ts";
import { type TaskOptions, yieldToEvents } from "../core/options.ts";
import type { Scan } from "../formats/scan.ts";
import { readText } from "../io/input.ts";
import type { CompressedPass } from "../io/seekable.ts";
import { HEAD_SIZE, headText, isGzip } from "../io/sniff.ts";

/** The beginning of a data file, which must be text once it is decompressed. */
export async function readHead(
  path: string,
  http?: HttpOptions,
): Promise<{ path: string; head: string }> {
  if (!isUrl(path)) new LocalFile(path).close(); // Refuses a pipe, whose beginning would be lost.
  let head = "";
  for await (const chunk of readText(path, nameOf(path), { http, threads: 1 })) {
    head = headText(chunk.subarray(0, HEAD_SIZE));
    break;
  }
  return { path: nameOf(path), head };
}

export async function isCompressed(file: ByteSource): Promise<boolean> {
  return isGzip(await readBytes(file, 0, 2));
}

/**
 * Runs a scan over a whole file, reading each stored byte once and in order. `afterChunk` is
 * awaited whenever the scanner has been given more.
 */
export async function scanWhole(
  scan: Scan,
  file: ByteSource,
  compressed: boolean | CompressedPass,
  options: TaskOptions,
  afterChunk?: () => Promise<void>,
): Promise<void> {
  const { signal, onProgress } = options, total = file.size;
  if (compressed) {
    const counted = async function* (done = 0) {
      for await (const chunk of readChunks(file)) {
        done += chunk.length;
        onProgress?.({ phase: "scan", done, total });
        yield chunk;
      }
    };
    const text = compressed === true
      ? readText(counted(), file.path, { ...options, onProgress: undefined })
      : compressed.text(counted());
    for await (const chunk of text) {
      await yieldToEvents(signal);
      scan.feed(chunk);
      await afterChunk?.();
    }
  } else {
    for (let done = 0; done < total;) {
      await yieldToEvents(signal);
      done = await scan.feedFrom(file, done);
      await afterChunk?.();
      onProgress?.({ phase: "scan", done, total });
    }
  }
  scan.finish();
  await afterChunk?.();
}

/** An index keeps no line numbers, so a message that needs one counts the lines of a local file. */
export async function lineAtOffset(path: string, offset: number): Promise<number | undefined> {
  if (isUrl(path)) return undefined;
  let line = 1, left = offset;
  for await (const whole of readText(path, path)) {
    const chunk = whole.subarray(0, left);
    for (let at = chunk.indexOf(LF); at >= 0; at = chunk.indexOf(LF, at + 1)) line++;
    left -= chunk.length;
    if (left === 0) break;
  }
  return line;
}
