// What `bamread` does once its arguments are checked.
import { ioError, statIfPresent } from "../core/files.ts";
import { requestsFor } from "../core/http_options.ts";
import { checkOutputs } from "../core/output_paths.ts";
import { type AlignmentHeader, unknownReference } from "../formats/bam/header.ts";
import { AT, OPERATIONS, REFERENCE, SPAN, START } from "../kernels/bam.ts";
import type { BamHeader } from "./bamread.ts";
import { keeping } from "./filter.ts";
import type { AlignmentIndexOptions } from "./index/bam_sidecars.ts";
import { closingFile, openAlignmentFile } from "./open_file.ts";
import { checkReferenceIndex } from "./reference_index.ts";
import { type AlignmentStream, openStream } from "./stream.ts";

export async function openWhole(
  location: string,
  onlyUnplaced: boolean,
  options: AlignmentIndexOptions,
): Promise<AlignmentStream> {
  const stream = await openStream(location, options);
  if (!onlyUnplaced) return stream;
  return {
    ...stream,
    batches: keeping(stream.batches, ({ rows }, row) => rows[row + REFERENCE] < 0),
  };
}

export async function openRange(
  location: string,
  reference: string | number,
  [start, end]: readonly number[],
  full: boolean,
  options: AlignmentIndexOptions,
): Promise<AlignmentStream> {
  await using held = new AsyncDisposableStack();
  const { http } = held.use(requestsFor(options));
  const file = await openAlignmentFile(location, { ...options, http }), { path, header } = file;
  held.use(closingFile(file));
  const id = typeof reference === "string"
    ? header.idOf(reference)
    : checkReferenceIndex(reference, header.count, path);
  if (id === undefined) throw unknownReference(`${reference}`, header.keys(), path);
  const batches = keeping(file.query(id, start - 1, end, options), ({ rows, view }, row) => {
    const length = rows[row + OPERATIONS] > 0
      ? rows[row + SPAN]
      : view.getInt32(rows[row + AT] + 20, true);
    return !full || (rows[row + START] >= start - 1 && rows[row + START] + length <= end);
  });
  const kept = held.move();
  return { path, header, batches, [Symbol.asyncDispose]: () => kept.disposeAsync() };
}

export async function readHeader(
  location: string,
  options: AlignmentIndexOptions,
): Promise<BamHeader> {
  await using stream = await openStream(location, {
    http: options.http,
    signal: options.signal,
    threads: 1,
  });
  // The references of SAM text without @SQ lines are known only at its end.
  if (stream.header.declared === 0) { for await (const _ of stream.batches); }
  return toBamHeader(stream.header, stream.path);
}

function toBamHeader(header: AlignmentHeader, path: string): BamHeader {
  return { ...header.parse(path), nRefs: header.count, reference: [...header.references] };
}

export async function save(
  open: () => Promise<AlignmentStream>,
  path: string,
  options: AlignmentIndexOptions,
): Promise<void> {
  if (statIfPresent(path)?.isFile) {
    throw ioError("write", path, "it exists, and toFile must be new");
  }
  checkOutputs([path], { overwrite: false });
  const { AlignmentWriter } = await import("./writer.ts");
  await using stream = await open();
  await using writer = await AlignmentWriter.open({ path, isBam: false }, options);
  await writer.writeHeader(stream.header);
  for await (const batch of stream.batches) await writer.write(batch);
  await writer.finish();
}
