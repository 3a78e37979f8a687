import { ByteList, decodeText } from "../core/bytes.ts";
import { loadCrc32 } from "../core/checksum.ts";
import { listFile } from "../../obda/data_files.ts";
import { ArgumentError, type Place } from "../core/errors.ts";
import { type ByteSource, LocalFile, readBytes } from "../core/files.ts";
import type { StoreWriter } from "../../obda/store_writer.ts";
import { ACCESSION, type Format } from "../formats/interpreter.ts";
import { placeError } from "../formats/parse_entry.ts";
import { formatError, Scan } from "../formats/scan.ts";
import { beginCompressedPass, type CheckpointOptions } from "../io/seekable.ts";
import { withLfLineEnds } from "../io/sniff.ts";
import { scanWhole } from "./scan_data_file.ts";
import { KEY_NAMESPACE } from "./entry_check.ts";

/** How a file's entries get their ids. `kind` is recorded in the store. */
export type Naming =
  | { kind: "name" | "none" }
  | { kind: "urn" | "custom"; idOf(text: string): string };

/** Takes what a scan finds. A secondary key follows the entry that it belongs to. */
export type EntryWriter =
  & Pick<StoreWriter, "files" | "add" | "addSecondary" | "addBlockTable">
  & Partial<Pick<StoreWriter, "takesFurtherKeys">>;

interface Waiting {
  place: Place & { offset: number };
  length: number;
  secondaries: [string, string][];
}

const NO_KEY = new Uint8Array(0);

/** Scans one data file into a store that is being written. */
export async function indexFile(
  writer: EntryWriter,
  path: string,
  format: Format,
  naming: Naming,
  options: CheckpointOptions,
): Promise<void> {
  using file = new LocalFile(path);
  const fileId = writer.files.length, { onWarning } = options;
  const table = { start: 0, length: 0 };
  const pass = await beginCompressedPass(file, (piece) => {
    table.start = writer.addBlockTable(piece).start - table.length;
    table.length += piece.length;
  }, options);

  const addByName = (entry: Scan) => {
    const { primary, secondaries: { bytes, bounds, count }, startOffset } = entry;
    if (primary.count === 0) entry.fail(format.keyless ?? "the entry has no name", entry.line);
    const id = primary.bytes, idEnd = primary.bounds[1];
    try {
      writer.add(id, 0, idEnd, fileId, startOffset, entry.endOffset - startOffset);
      for (let i = 0; i < count; i++) {
        writer.addSecondary(
          filedUnder(entry.namespaces[i], writer),
          bytes,
          bounds[i],
          bounds[i + 1],
          id,
          0,
          idEnd,
        );
      }
    } catch (error) {
      throw placeKeyError(error, format, { path, line: entry.line });
    }
  };
  const addByNumber = ({ startOffset, endOffset }: Scan) =>
    writer.add(NO_KEY, 0, 0, fileId, startOffset, endOffset - startOffset);
  // An id made from the parsed record has to wait until the entry can be read back whole.
  const waiting: Waiting[] = [];
  const addLater = (entry: Scan) =>
    waiting.push({
      place: { path, line: entry.line, offset: entry.startOffset },
      length: entry.endOffset - entry.startOffset,
      secondaries: entry.secondaryKeys(),
    });

  const onEntry = "idOf" in naming ? addLater : naming.kind === "name" ? addByName : addByNumber;
  using scan = new Scan(format, { path, onEntry, onWarning, forIndex: true });
  const source = await checksumming(file);
  await scanWhole(scan, source, pass ?? false, options, async () => {
    if (!("idOf" in naming)) return;
    for (const entry of waiting.splice(0)) {
      await addParsed(writer, pass?.data ?? file, format, naming, entry);
    }
  });

  file.checkUnchanged();
  writer.files.push({
    ...listFile(path, file.stamp, source.checksum),
    ids: naming.kind,
    ...(pass &&
      { size: pass.data.size, compressed: { size: file.size, ...table, kind: pass.kind } }),
  });
}

async function addParsed(
  writer: EntryWriter,
  file: ByteSource,
  format: Format,
  naming: { idOf(text: string): string },
  { place, length, secondaries }: Waiting,
): Promise<void> {
  const text = withLfLineEnds(decodeText(await readBytes(file, place.offset, length)));
  const keys = new ByteList();
  try {
    keys.pushText(naming.idOf(text));
    secondaries.forEach(([, key]) => keys.pushText(key));
    const { bytes, bounds } = keys;
    writer.add(bytes, 0, bounds[1], writer.files.length, place.offset, length);
    secondaries.forEach(([namespace], i) =>
      writer.addSecondary(
        filedUnder(namespace, writer),
        bytes,
        bounds[i + 1],
        bounds[i + 2],
        bytes,
        0,
        bounds[1],
      )
    );
  } catch (error) {
    throw placeKeyError(placeError(error, format, place), format, place);
  }
}

/** An entry's further keys, such as the other ids of a row of VCF, are accessions in a database. */
function filedUnder(namespace: string, writer: EntryWriter): string {
  return namespace === KEY_NAMESPACE && !writer.takesFurtherKeys ? ACCESSION : namespace;
}

/** The store refuses a key without knowing where it came from. */
function placeKeyError(error: unknown, format: Format, place: Place): unknown {
  return error instanceof ArgumentError ? formatError(format, error.message, place) : error;
}

/** A source that sums what is read from it, which must be all of it, in order. */
async function checksumming(source: ByteSource): Promise<ByteSource & { checksum: number }> {
  const crc32 = await loadCrc32();
  const summing: ByteSource & { checksum: number } = {
    path: source.path,
    size: source.size,
    checksum: 0,
    async read(into, position) {
      await source.read(into, position);
      summing.checksum = crc32(into, summing.checksum);
    },
    close() {},
  };
  return summing;
}
