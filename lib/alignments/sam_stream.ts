// SAM text as batches of BAM records.
import { FormatError, quote } from "../core/errors.ts";
import { yieldToEvents } from "../core/options.ts";
import { Batch } from "../formats/bam/batch.ts";
import { SamEncoder } from "../formats/bam/encode.ts";
import { TextHeaderReader } from "../formats/bam/text_header.ts";
import type { Format } from "../formats/interpreter.ts";
import { placeError, refuse } from "../formats/parse_entry.ts";
import { LATE_HEADER_LINE, sam } from "../formats/sam/format.ts";
import { Scan } from "../formats/scan.ts";
import { CHUNK_SIZE, type LineSplitter } from "../io/lines.ts";
import { checkIsText, HEAD_SIZE, headText } from "../io/sniff.ts";
import { recordErrorsOf, type Sniffed, type StreamOptions } from "./stream.ts";

const AT_SIGN = 64;

export async function checkIsSam(head: Uint8Array, path: string): Promise<void> {
  if (head.length === 0) throw new FormatError(`Cannot read ${path}: it is empty`, { path });
  checkIsText(head, path);
  const text = headText(head.subarray(0, HEAD_SIZE));
  // The other formats are loaded only to tell which it is.
  if (!sam.detect!(text)) (await import("../formats/registry.ts")).checkContent(sam, path, text);
}

/** The first batch is empty, and has only the header. */
export async function* readSam(
  { path, head, whole }: Sniffed,
  options: StreamOptions,
  onLine?: (lines: LineSplitter) => void,
): AsyncGenerator<Batch> {
  await checkIsSam(head, path);
  const { signal, onWarning, references } = options;
  const fallback = references === undefined || /^@SQ\t/m.test(headText(head.subarray(0, HEAD_SIZE)))
    ? []
    : await (await import("./reference_list.ts")).readReferences(references, options);
  using batch = Batch.acquire(recordErrorsOf(path));
  const headerReader = new TextHeaderReader();
  using encoder = SamEncoder.acquire(batch, (name) => {
    if (batch.header.declared === 0) return;
    scan.warn("undeclared-reference", `no @SQ line declares the reference ${quote(name)}`);
  });
  const takeLine = (lines: LineSplitter) => {
    if (lines.bytes[lines.start] !== AT_SIGN) {
      batch.header ??= headerReader.finish(fallback);
      encoder.addNext(lines.bytes, lines.start, lines.end);
      return onLine?.(lines);
    }
    if (batch.header) refuse(LATE_HEADER_LINE);
    headerReader.add(lines);
  };
  const takeRun = (lines: LineSplitter): boolean => {
    const { start, ends } = lines.ahead(lines.linesAhead);
    const count = encoder.addRun(lines.bytes, start, ends);
    if (!onLine) lines.skip(count);
    else for (let i = 0; i < count && lines.next(); i++) onLine(lines);
    return count > 0;
  };
  const encoding: Format = {
    name: sam.name,
    title: sam.title,
    createScanner: () => ({
      scan(lines) {
        try {
          while (lines.next()) {
            if (!lines.isBlank()) takeLine(lines);
            while (batch.header && takeRun(lines));
          }
          encoder.flush();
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
  batch.header ??= headerReader.finish(fallback);
  yield* finished();
}
