// Chooses, for one input, the shortest way to the text of the new format.
import { nameOf } from "../core/locations.ts";
import type { TaskOptions } from "../core/options.ts";
import { fastq } from "../formats/fastq/format.ts";
import type { Format, SequenceRecord } from "../formats/interpreter.ts";
import { checkContent, detectFormat } from "../formats/registry.ts";
import { sam } from "../formats/sam/format.ts";
import type { WrittenText } from "../formats/shortcut.ts";
import { type Input, peek, readData } from "../io/input.ts";
import { checkIsText, HEAD_SIZE, headText, isBam } from "../io/sniff.ts";
import { claimStream, readEntries } from "../streaming/read_entries.ts";
import { formatForSequences, sequencePlan } from "../streaming/read_sequences.ts";
import { RecordStream } from "../streaming/record_stream.ts";
import type { ConvertOptions } from "./convert.ts";
import type { RecordWriter } from "./record_writer.ts";

type Pieces = AsyncGenerator<string | Uint8Array>;

/** An input whose beginning has been looked at. `whole` gives all of it. */
interface Opened {
  path: string;
  head: Uint8Array;
  whole: AsyncIterableIterator<Uint8Array>;
}

export async function* convertInput(
  input: Input,
  from: Format | undefined,
  writer: RecordWriter,
  options: ConvertOptions,
): Pieces {
  const { inputName: path = nameOf(input) } = options;
  claimStream(input);
  const opened = { path, ...await peek(readData(input, path, options)) };
  // The reading above reports the progress.
  const inner = { ...options, onProgress: undefined };
  try {
    const format = formatOf(opened, from, writer);
    if (format.holdsAlignments) yield* fromAlignments(opened, writer, inner);
    else if (isWrittenAsParsed(format, writer)) yield* fromEntries(opened, format, writer, inner);
    else yield* fromSequences(opened.whole, path, format, writer, inner);
  } finally {
    await opened.whole.return!();
  }
}

function isWrittenAsParsed(format: Format, writer: RecordWriter): boolean {
  return Boolean(format.parse && !format.toSequence && writer.format.writeParsed);
}

function formatOf({ path, head }: Opened, from: Format | undefined, writer: RecordWriter): Format {
  if (isBam(head) && (from ?? sam).holdsAlignments) return sam;
  checkIsText(head, path);
  const text = headText(head.subarray(0, HEAD_SIZE)), format = from ?? detectFormat(text);
  if (format && isWrittenAsParsed(format, writer)) return checkContent(format, path, text);
  return formatForSequences(from, path, text);
}

async function* fromSequences(
  data: AsyncIterable<Uint8Array>,
  path: string,
  format: Format,
  writer: RecordWriter,
  options: ConvertOptions,
): Pieces {
  // What has no place in the output need not be parsed.
  const unused = writer.format.hasHeaderLine &&
    { features: false, references: false, comments: false };
  const plan = sequencePlan(format, path, { ...options, ...unused });
  const { plainText, style } = writer;
  const loadShortcut = () => plainText && format.loadCopier?.(plainText, style.lineWidth);
  const read = () =>
    readEntries<SequenceRecord | WrittenText>(
      data,
      path,
      () => ({ ...plan, loadShortcut }),
      options,
    );
  yield* writer.texts(new RecordStream(read));
}

async function* fromEntries(
  { path, whole }: Opened,
  format: Format,
  writer: RecordWriter,
  options: TaskOptions,
): Pieces {
  const parse = (text: string) => writer.format.writeParsed!(format.parse!(text));
  for await (const texts of readEntries(whole, path, () => ({ format, parse }), options)) {
    yield texts.join("");
  }
}

async function* fromAlignments(
  opened: Opened,
  writer: RecordWriter,
  options: ConvertOptions,
): Pieces {
  const { path, head, whole } = opened, { signal, onWarning, threads } = options;
  const task = { signal, onWarning, threads }, { writeParsed } = writer.format;
  if (writeParsed) {
    const { samRecordsIn } = await import("../alignments/samread.ts");
    for await (const records of samRecordsIn(whole, path, task).batches()) {
      yield records.map((record) => writeParsed({ name: record.queryName, ...record })).join("");
    }
    return;
  }
  // As when none of the keys of a lookup is found. The reader of alignments would refuse it.
  if (head.length === 0) return;
  const [{ streamOf }, { sequencedReads }] = await Promise.all([
    import("../alignments/stream.ts"),
    import("./sequenced_reads.ts"),
  ]);
  await using stream = await streamOf(opened, task);
  const reads = sequencedReads(
    stream,
    writer.plainText ?? "qualities",
    writer.style.lineWidth,
    task,
  );
  yield* writer.plainText ? reads : fromSequences(reads, path, fastq, writer, options);
}
