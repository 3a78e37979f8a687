// Scans one data file, or a part of one, into a store that is being written.
import { type ListedFile, type PartNumber, partRange } from "../../obda/config.ts";
import { listFile } from "../../obda/data_files.ts";
import { KeyCollector } from "../../obda/key_collector.ts";
import type { StoreWriter } from "../../obda/store_writer.ts";
import { FormatError } from "../core/errors.ts";
import { type ByteSource, LocalFile } from "../core/files.ts";
import type { TaskOptions } from "../core/options.ts";
import { entryStartFrom } from "../formats/entry_start.ts";
import type { Format } from "../formats/interpreter.ts";
import { Scan } from "../formats/scan.ts";
import { CHUNK_SIZE } from "../io/lines.ts";
import { beginCompressedPass, type CheckpointOptions } from "../io/seekable.ts";
import { EntryFiler, type FileToIndex, type KeyWriter, type Naming } from "./entry_filer.ts";
import { type Recipe, scanOnThreads, threadsFor } from "./parallel_scan.ts";
import { isCompressed, scanWhole } from "./scan_data_file.ts";
import { scanRange, stopAtWarning, SummingSource } from "./scan_range.ts";

export type { Naming };
export type EntryWriter = KeyWriter & Pick<StoreWriter, "files" | "addBlockTable">;

export interface IndexingOptions extends CheckpointOptions {
  /** Only the entries that begin in this part of the file. The writer must hold no others. */
  part?: PartNumber;
  /** What the format was made from, for other threads to make it too. */
  recipe: Recipe;
  /** How many of the cores other work takes meanwhile. */
  busyCores?: number;
}

/** A data file that is open for indexing. */
export interface OpenedData extends FileToIndex {
  stored: LocalFile;
  /** For BGZF: its table of blocks, and its data. */
  bgzf?: { gzi: Uint8Array; data: ByteSource };
}

export async function indexFile(
  writer: EntryWriter,
  path: string,
  format: Format,
  naming: Naming,
  options: IndexingOptions,
): Promise<void> {
  using stored = new LocalFile(path);
  const file: OpenedData = { path, fileId: writer.files.length, format, naming, stored };
  const { crc32, ...found } = await scanInRanges(writer, file, options) ??
    await scanSerially(writer, file, options);
  stored.checkUnchanged();
  writer.files.push({ ...listFile(path, stored.stamp, crc32!), ids: naming.kind, ...found });
}

type Scanned = Partial<Pick<ListedFile, "crc32" | "part" | "size" | "compressed">>;

async function scanSerially(
  writer: EntryWriter,
  file: OpenedData,
  options: IndexingOptions,
): Promise<Scanned> {
  const { path, format, stored } = file, filer = new EntryFiler(writer, file);
  const table = { start: 0, length: 0 };
  const pass = await beginCompressedPass(stored, (piece) => {
    table.start = writer.addBlockTable(piece).start - table.length;
    table.length += piece.length;
  }, options);
  using scan = new Scan(format, {
    path,
    forIndex: true,
    onEntry: (entry) => filer.add(entry),
    onListed: (entries) => filer.addListed(entries),
    onWarning: options.onWarning,
  });
  const source = await SummingSource.over(stored, { from: 0, to: stored.size });
  await scanWhole(scan, source, pass ?? false, options, () => filer.settle(pass?.data ?? stored));
  const crc32 = await source.checksum();
  if (!pass) return { crc32 };
  return {
    crc32,
    size: pass.data.size,
    compressed: { size: stored.size, ...table, kind: pass.kind },
  };
}

/** Scans a part, or the whole file on several threads. Gives nothing where neither applies. */
async function scanInRanges(
  writer: EntryWriter,
  file: OpenedData,
  options: IndexingOptions,
): Promise<Scanned | undefined> {
  const { stored, path } = file, { part } = options, threads = threadsFor(file, options);
  if (!(writer instanceof KeyCollector) || (!part && threads < 2)) return undefined;
  let bgzf: OpenedData["bgzf"];
  if (await isCompressed(stored)) {
    const blocks = await (await import("../io/compress/gzi.ts")).findBlocks(stored, options.signal);
    if (!blocks && !part) return undefined;
    if (!blocks) {
      const message =
        `Cannot index a part of ${path}: ordinary gzip has to be read from its start. ` +
        'Index it whole, or compress it with "flatdex bgzip"';
      throw new FormatError(message, { path });
    }
    const { BlockWindow } = await import("./block_window.ts");
    bgzf = { gzi: blocks.gzi, data: await BlockWindow.open(stored, blocks) };
  }
  const scanned = part
    ? await scanPart(writer, { ...file, bgzf }, part, options)
    : { crc32: await scanOnThreads(writer, { ...file, bgzf }, threads, options) };
  if (!bgzf) return scanned;
  const compressed = { size: stored.size, ...writer.addBlockTable(bgzf.gzi) };
  return { ...scanned, size: bgzf.data.size, compressed };
}

/**
 * Begins at a guess, which `merge` holds against the part before. A scan from there knows no line
 * numbers and may be mistaken, so at an error or warning it begins again from the file's start.
 */
async function scanPart(
  writer: KeyCollector,
  file: OpenedData,
  part: PartNumber,
  options: TaskOptions,
): Promise<Scanned> {
  const { stored, bgzf, format } = file;
  const source = await SummingSource.over(stored, partRange(part, stored.size));
  const data: ByteSource = bgzf?.data ?? source, range = partRange(part, data.size);
  const scan = (more: Parameters<typeof scanRange>[3]) =>
    scanRange(data, range, new EntryFiler(writer, file), { ...options, ...more });
  const scanFromGuess = async () => {
    if (range.from === 0 || !format.findEntryStart) return undefined;
    try {
      const guess = await entryStartFrom(format, bgzf?.data ?? stored, range.from);
      return await scan({ guess, onWarning: stopAtWarning });
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      writer.clear();
    }
  };
  const { start, end } = await scanFromGuess() ??
    await scan({ quietUntil: range.from - CHUNK_SIZE });
  const { number, count } = part;
  return { crc32: await source.checksum(options.signal), part: { number, count, start, end } };
}
