// Scans and sorts one large file on several threads, each with a range of its bytes.
import { join } from "node:path";
import { joinChecksums } from "../../obda/join_checksums.ts";
import { type KeyCollector, SORT_BUDGET } from "../../obda/key_collector.ts";
import { attempt, resolvePath } from "../core/files.ts";
import { locationOf } from "../core/locations.ts";
import { type TaskOptions, untilAborted } from "../core/options.ts";
import { mayRead } from "../core/permissions.ts";
import { runtime } from "../core/runtime/mod.ts";
import { callOnWorker } from "../core/worker_call.ts";
import type { IndexingOptions, OpenedData } from "./add_entries.ts";
import { EntryFiler } from "./entry_filer.ts";
import type { RangeJob, RangeResult, Recipe } from "./index_worker.ts";
import { scanRange, SummingSource } from "./scan_range.ts";

export type { Recipe };

const DEFAULT_MOST_THREADS = 8;
/** About as many bytes are scanned while a worker starts, so this thread takes that many more. */
const HEAD_START = 56 << 20;
/** A thread compiles the scanner anew, and its keys must be merged, which a smaller share does not repay. */
const LEAST_SHARE = 100 << 20;
const LEAST_SORT_BUDGET = 16 << 20;

/** It is imported by name as well, so that a cache of the package has it. */
export const loadWorker = () => import("./index_worker.ts");

function workerUrl(): URL {
  return new URL("./index_worker.ts", import.meta.url);
}

export function threadsFor(
  { format, naming, stored }: OpenedData,
  options: IndexingOptions,
): number {
  const shares = Math.floor((stored.size - HEAD_START) / LEAST_SHARE);
  // A user's format or maker of ids is code, which cannot be sent to another thread.
  if (shares < 2 || !format.findEntryStart || format.isPlugIn || "idOf" in naming) return 1;
  if (!mayRead(locationOf(workerUrl()))) return 1;
  const cores = Math.min(runtime.cores(), options.threads ?? DEFAULT_MOST_THREADS);
  return Math.min(shares, cores - (options.busyCores ?? 0));
}

/**
 * Gives the file's checksum. A worker's result counts only if it begins just where the one before it
 * ends, and met no error or warning. Otherwise this thread scans the rest, so that the outcome is
 * always that of one scan from start to end.
 */
export async function scanOnThreads(
  writer: KeyCollector,
  file: OpenedData,
  threads: number,
  options: IndexingOptions,
): Promise<number> {
  const { stored, bgzf } = file, { signal } = options;
  const [own, ...shares] = sharesOf(stored.size, (bgzf?.data ?? stored).size, threads);
  using workers = new DisposableStack();
  const results = shares.map((share, i) => {
    const folder = join(writer.scratch, `file ${file.fileId} thread ${i + 1}`);
    attempt("write", folder, () => runtime.makeFolder(folder));
    const job = jobFor(writer, file, options.recipe, threads, { ...share, folder });
    return callOnWorker<RangeResult>(workerUrl(), job, workers);
  });

  const source = await SummingSource.over(stored, own.stored), data = bgzf?.data ?? source;
  const filer = new EntryFiler(writer, file);
  const first = await scanRange(data, own.data, filer, scaled(options, stored.size, own.data.to));
  let checksum = await source.checksum(signal);
  writer.sortHeld();
  const others = await untilAborted(Promise.all(results), signal);

  const fits = (one: RangeResult | undefined, i: number) =>
    one !== undefined && one.start === (i === 0 ? first : others[i - 1])?.end;
  if (!others.every(fits)) {
    const rest = await SummingSource.over(stored, { from: own.stored.to, to: stored.size });
    const range = { from: own.data.to, to: data.size },
      task = scaled(options, stored.size, data.size);
    await scanRange(bgzf?.data ?? rest, range, filer, { ...task, quietUntil: first.read });
    return joinChecksums(checksum, await rest.checksum(signal), stored.size - own.stored.to);
  }
  for (const [i, { stored: { from, to } }] of shares.entries()) {
    await writer.absorb(others[i]!.collected);
    checksum = joinChecksums(checksum, others[i]!.crc32, to - from);
  }
  return checksum;
}

/** Each thread's range of the stored bytes, which it sums, and of the data, which it scans. */
function sharesOf(storedSize: number, dataSize: number, threads: number) {
  // Inflating takes as long again as scanning.
  const headStart = HEAD_START / (dataSize === storedSize ? dataSize : 2 * dataSize);
  const cut = (i: number, size: number) =>
    i === 0
      ? 0
      : i === threads
      ? size
      : Math.floor(size * (headStart + (1 - headStart) * i / threads));
  return Array.from({ length: threads }, (_, i) => ({
    stored: { from: cut(i, storedSize), to: cut(i + 1, storedSize) },
    data: { from: cut(i, dataSize), to: cut(i + 1, dataSize) },
  }));
}

function jobFor(
  { settings: { primaryNamespace, keyLengths, order, sortBudget } }: KeyCollector,
  { path, fileId, naming, stored, bgzf }: OpenedData,
  recipe: Recipe,
  threads: number,
  share: Pick<RangeJob, "stored" | "data" | "folder">,
): RangeJob {
  sortBudget ??= Math.max(LEAST_SORT_BUDGET, Math.floor(SORT_BUDGET / threads / 4) * 4);
  return {
    ...share,
    path: resolvePath(path),
    fileId,
    stamp: stored.stamp,
    keyed: naming.kind === "name",
    recipe,
    blocks: bgzf && { gzi: bgzf.gzi, size: bgzf.data.size },
    settings: { primaryNamespace, keyLengths, order, sortBudget },
  };
}

/** Reports a scan that ends at `end` as one of all the file's `total` bytes. */
function scaled(options: TaskOptions, total: number, end: number): TaskOptions {
  const onProgress: TaskOptions["onProgress"] = ({ phase, done }) =>
    options.onProgress?.({ phase, done: Math.round(total * Math.min(1, done / end)), total });
  return { ...options, onProgress };
}
