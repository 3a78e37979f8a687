import { LF } from "../../obda/bytes.ts";
import { type ByteSource, LocalFile, readBytes, readChunks } from "../../obda/files.ts";
import { breathe, type TaskOptions } from "../../obda/options.ts";
import type { Scan } from "../formats/scan.ts";
import { checkIsText, HEAD_SIZE, headText } from "../io/sniff.ts";

/** The beginning of a data file, which must be text. */
export async function readHead(path: string): Promise<{ path: string; head: string }> {
  using file = new LocalFile(path);
  const head = await readBytes(file, 0, HEAD_SIZE);
  checkIsText(head, path);
  return { path, head: headText(head) };
}

/** Runs a scan over a whole source. `afterChunk` hears how far it has come. */
export async function scanWhole(
  scan: Scan,
  source: ByteSource,
  signal: TaskOptions["signal"],
  afterChunk: (position: number) => void | Promise<void>,
): Promise<void> {
  for (let position = 0; position < source.size;) {
    await breathe(signal);
    position = await scan.feedFrom(source, position);
    if (position < source.size) await afterChunk(position);
  }
  scan.finish();
  await afterChunk(source.size);
}

/** An index keeps no line numbers, so a message that needs one counts the lines. */
export async function lineAtOffset(path: string, offset: number): Promise<number> {
  using file = new LocalFile(path);
  let line = 1;
  for await (const chunk of readChunks(file, 0, Math.min(offset, file.size))) {
    for (let at = chunk.indexOf(LF); at >= 0; at = chunk.indexOf(LF, at + 1)) line++;
  }
  return line;
}
