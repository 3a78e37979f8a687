// A worker's share of indexing one file: it scans a range, sorts the keys and sends them back.
import type { ByteRange } from "../../obda/config.ts";
import { type Collected, type CollectorSettings, KeyCollector } from "../../obda/key_collector.ts";
import { LocalFile, type Stamp } from "../core/files.ts";
import type { Port } from "../core/worker_call.ts";
import { entryStartFrom } from "../formats/entry_start.ts";
import type { Format } from "../formats/interpreter.ts";
import { type FormatChoice, formatFor } from "../formats/registry.ts";
import type { KeyOptions } from "../formats/shared/keys/key_options.ts";
import { EntryFiler } from "./entry_filer.ts";
import { type Bounds, scanRange, stopAtWarning, SummingSource } from "./scan_range.ts";

/** What a built-in format is made from. */
export interface Recipe {
  choice: FormatChoice;
  keys?: KeyOptions;
}

export interface RangeJob {
  path: string;
  fileId: number;
  /** The file must still have it. */
  stamp: Stamp;
  /** For BGZF: the table of blocks, and the length of the data. */
  blocks?: { gzi: Uint8Array; size: number };
  /** The stored bytes to sum, and the range of the data in which entries must begin. */
  stored: ByteRange;
  data: ByteRange;
  keyed: boolean;
  recipe: Recipe;
  settings: CollectorSettings;
  /** An empty folder for its files. */
  folder: string;
}

export interface RangeResult extends Bounds {
  crc32: number;
  collected: Collected;
}

/** Throws at any error or warning, which the caller then meets for itself, with its line. */
export async function serve(job: RangeJob, port: Port): Promise<void> {
  const result = await indexRange(job), { primary, secondaries } = result.collected;
  const buffers = [primary, ...secondaries].flatMap(({ records }) =>
    "bytes" in records ? [records.bytes.buffer] : []
  );
  port.postMessage(result, buffers as ArrayBuffer[]);
}

async function indexRange(job: RangeJob): Promise<RangeResult> {
  const { path, fileId, folder } = job, format = await formatFrom(job.recipe);
  using stored = new LocalFile(path);
  if (JSON.stringify(stored.stamp) !== JSON.stringify(job.stamp)) throw new Error("another file");
  const source = await SummingSource.over(stored, job.stored);
  const inflated = job.blocks &&
    await (await import("./block_window.ts")).BlockWindow.open(stored, job.blocks);
  const guess = await entryStartFrom(format, inflated ?? stored, job.data.from);
  using collector = new KeyCollector(job.settings, { order: folder, scratch: folder });
  const naming = { kind: job.keyed ? "name" as const : "none" as const };
  const filer = new EntryFiler(collector, { path, fileId, format, naming });
  const options = { guess, onWarning: stopAtWarning };
  const { start, end } = await scanRange(inflated ?? source, job.data, filer, options);
  return { start, end, crc32: await source.checksum(), collected: collector.handOver() };
}

async function formatFrom({ choice, keys }: Recipe): Promise<Format> {
  if (!keys) return formatFor(choice);
  return (await import("../formats/shared/keys/keyed_format.ts")).withKeys(formatFor(choice), keys);
}
