// One pass over SAM or BAM, told apart by content. Both come out as batches of BAM records.
import { encodeText } from "../core/bytes.ts";
import { FormatError, quote } from "../core/errors.ts";
import { nameOf } from "../core/locations.ts";
import { type TaskOptions, yieldToEvents } from "../core/options.ts";
import { Batch, type MakeRecordError } from "../formats/bam/batch.ts";
import { ByteWriter } from "../formats/bam/byte_writer.ts";
import { SamEncoder } from "../formats/bam/encode.ts";
import {
  AlignmentHeader,
  badHeader,
  MAX_HEADER_SIZE,
  parseBamHeader,
} from "../formats/bam/header.ts";
import type { Format } from "../formats/interpreter.ts";
import { placeError, refuse } from "../formats/parse_entry.ts";
import { checkContent } from "../formats/registry.ts";
import { LATE_HEADER_LINE, sam } from "../formats/sam/format.ts";
import { addHeaderLine, type SamHeader } from "../formats/sam/header.ts";
import { Scan } from "../formats/scan.ts";
import { type Input, type InputOptions, peek, readData } from "../io/input.ts";
import { CHUNK_SIZE, type LineSplitter } from "../io/lines.ts";
import { checkIsText, HEAD_SIZE, headText, isBam } from "../io/sniff.ts";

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

export async function sniff(input: Input, options: InputOptions): Promise<Sniffed> {
  const path = nameOf(input);
  return { path, ...await peek(readData(input, path, options)) };
}

export async function openStream(input: Input, options: InputOptions): Promise<AlignmentStream> {
  return await streamOf(await sniff(input, options), options);
}

/** `onLine` hears of each SAM record's line, before its batch comes. */
export async function streamOf(
  { path, head, whole }: Sniffed,
  options: TaskOptions,
  onLine?: (lines: LineSplitter) => void,
): Promise<AlignmentStream> {
  // The first step of a reader gives the header; only then does it yield batches.
  const steps = isBam(head)
    ? readBam(whole, path, options)
    : readSam({ path, head, whole }, options, onLine);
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

/** Takes the header off the bytes in a batch, once they hold all of it. */
export function takeHeader(batch: Batch, path: string): boolean {
  const found = parseBamHeader(batch.unlisted, path);
  if (found) batch.skip(found.size);
  batch.header = found?.header!;
  return found !== undefined;
}

async function* readBam(
  data: AsyncIterable<Uint8Array>,
  path: string,
  { signal }: TaskOptions,
): AsyncGenerator<Batch> {
  using batch = Batch.acquire(recordErrorsOf(path));
  for await (const chunk of data) {
    // Uncompressed bytes may come all at once.
    for (let at = 0; at < chunk.length; at += 4 * CHUNK_SIZE) {
      await yieldToEvents(signal);
      batch.append(chunk.subarray(at, at + 4 * CHUNK_SIZE));
      if (!batch.header && takeHeader(batch, path)) yield batch;
      while (batch.header && batch.next()) yield batch;
    }
  }
  if (!batch.header) throw badHeader(path, "the data end within it, so the file is truncated");
  batch.checkComplete();
}

export function checkIsSam(head: Uint8Array, path: string): void {
  if (head.length === 0) throw new FormatError(`Cannot read ${path}: it is empty`, { path });
  checkIsText(head, path);
  checkContent(sam, path, headText(head.subarray(0, HEAD_SIZE)));
}

async function* readSam(
  { path, head, whole }: Sniffed,
  { signal, onWarning }: TaskOptions,
  onLine?: (lines: LineSplitter) => void,
): AsyncGenerator<Batch> {
  checkIsSam(head, path);
  using batch = Batch.acquire(recordErrorsOf(path));
  const text = new ByteWriter(), parsed: SamHeader = { text: "" };
  const endHeader = () => {
    batch.header ??= new AlignmentHeader(text.written, parsed.sequenceDictionary ?? []);
  };
  const encoder = new SamEncoder(batch, (name) => {
    if (batch.header.declared === 0) return;
    scan.warn("undeclared-reference", `no @SQ line declares the reference ${quote(name)}`);
  });
  const takeLine = (lines: LineSplitter) => {
    if (lines.bytes[lines.start] !== 64) {
      endHeader();
      encoder.add(lines.bytes, lines.start, lines.end);
      return onLine?.(lines);
    }
    if (batch.header) refuse(LATE_HEADER_LINE);
    if (text.length > MAX_HEADER_SIZE) refuse(`the header is over ${MAX_HEADER_SIZE >> 20} MiB`);
    addHeaderLine(parsed, lines.text());
    text.bytes(lines.bytes.subarray(lines.start, lines.end)).bytes(encodeText("\n"));
  };
  const encoding: Format = {
    name: sam.name,
    title: sam.title,
    createScanner: () => ({
      scan(lines) {
        try {
          while (lines.next()) if (!lines.isBlank()) takeLine(lines);
        } catch (error) {
          throw placeError(error, sam, { path, line: lines.number });
        }
      },
    }),
  };
  using scan: Scan = new Scan(encoding, { path, onEntry() {}, onWarning });
  let hasBegun = false;
  function* finished(): Generator<Batch> {
    if (!batch.header) return;
    if (!hasBegun) yield batch;
    hasBegun = true;
    while (batch.next()) yield batch;
  }
  for await (const chunk of whole) {
    for (let at = 0; at < chunk.length; at += CHUNK_SIZE) {
      await yieldToEvents(signal);
      scan.feed(chunk.subarray(at, at + CHUNK_SIZE));
      yield* finished();
    }
  }
  scan.finish();
  endHeader();
  yield* finished();
}
