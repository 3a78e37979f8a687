// One pass over SAM or BAM, told apart by content. Both come out as batches of BAM records.
import { FormatError } from "../core/errors.ts";
import { nameOf } from "../core/locations.ts";
import { type TaskOptions, yieldToEvents } from "../core/options.ts";
import { Batch, type MakeRecordError } from "../formats/bam/batch.ts";
import { BamHeaderReader } from "../formats/bam/binary_header.ts";
import type { AlignmentHeader } from "../formats/bam/header.ts";
import { type Input, type InputOptions, peek, readData } from "../io/input.ts";
import type { LineSplitter } from "../io/lines.ts";
import { isBam } from "../io/sniff.ts";

const MOST_AT_ONCE = 1 << 20;

/** Dispose of it, whether or not its batches are read. */
export interface AlignmentStream extends AsyncDisposable {
  readonly path: string;
  readonly header: AlignmentHeader;
  /** Each batch is overwritten by the next. */
  readonly batches: AsyncIterable<Batch>;
}

/** Data that have been looked at, and not yet read. */
export interface Sniffed {
  path: string;
  head: Uint8Array;
  whole: AsyncIterableIterator<Uint8Array>;
}

export interface StreamOptions extends InputOptions {
  /** Where to find the references of SAM text that has no @SQ line. */
  references?: string | URL;
}

export async function sniff(input: Input, options: InputOptions): Promise<Sniffed> {
  const path = nameOf(input);
  return { path, ...await peek(readData(input, path, options)) };
}

export async function openStream(input: Input, options: StreamOptions): Promise<AlignmentStream> {
  return await streamOf(await sniff(input, options), options);
}

/** `onLine` hears of each SAM record's line, before its batch comes. */
export async function streamOf(
  { path, head, whole }: Sniffed,
  options: StreamOptions,
  onLine?: (lines: LineSplitter) => void,
): Promise<AlignmentStream> {
  // The first step of a reader gives the header; only then does it yield batches.
  const steps = isBam(head)
    ? readBam(whole, path, options)
    : (await import("./sam_stream.ts")).readSam({ path, head, whole }, options, onLine);
  const close = async () => {
    await steps.return(undefined);
    await whole.return!();
  };
  try {
    const { header } = (await steps.next()).value as Batch;
    return { path, header, batches: steps, [Symbol.asyncDispose]: close };
  } catch (error) {
    await close();
    throw error;
  }
}

export function recordErrorsOf(path: string): MakeRecordError {
  return (cause, number) =>
    new FormatError(`Cannot read record ${number} of ${path}, counted from 0: ${cause}`, { path });
}

export function notBlocked(path: string): FormatError {
  const message = `Cannot index ${path}: it is not compressed in BGZF blocks, as BAM should be. ` +
    'Write it again with "flatdex view -b"';
  return new FormatError(message, { path });
}

async function* readBam(
  data: AsyncIterable<Uint8Array>,
  path: string,
  { signal }: TaskOptions,
): AsyncGenerator<Batch> {
  using batch = Batch.acquire(recordErrorsOf(path));
  const headerReader = new BamHeaderReader(path);
  for await (const chunk of data) {
    // Uncompressed bytes may come all at once.
    for (let at = 0; at < chunk.length; at += MOST_AT_ONCE) {
      await yieldToEvents(signal);
      batch.append(chunk.subarray(at, at + MOST_AT_ONCE));
      if (!batch.header) {
        batch.header = headerReader.take(batch)!;
        if (batch.header) yield batch;
      }
      while (batch.header && batch.next()) yield batch;
    }
  }
  if (!batch.header) throw headerReader.truncated();
  batch.checkComplete();
}
