import { decimalWidth } from "../../lib/core/bytes.ts";
import { loadCrc32 } from "../../lib/core/checksum.ts";
import { realPath } from "../../lib/core/files.ts";
import { KeyMemory } from "../../lib/core/key_memory.ts";
import { yieldToEvents } from "../../lib/core/options.ts";
import { matchNamespace, primaryFile, secondaryFile } from "../file_names.ts";
import { filesAsFound } from "../moved_files.ts";
import { prefixWarning } from "../peer_quirks.ts";
import type { SortedRecords } from "../sort/runs.ts";
import { checkReplaceable, StoreLock } from "../store_folder.ts";
import { StoreWriter } from "../store_writer.ts";
import { joinParts, type Source, withLinesOfParts } from "./join_parts.ts";
import { KeyFileRun } from "./key_file_run.ts";
import { type KeyFile, MergeInput } from "./merge_input.ts";
import { checkHasIds, isRepeat, type SeenFiles, sharedSettings } from "./merge_rules.ts";
import type { MergedStore, MergeOptions } from "./merge_stores.ts";

type Options = MergeOptions & { dataDir?: string };

export async function writeMerged(
  locations: string[],
  target: string,
  options: Options,
): Promise<MergedStore> {
  const crc32 = await loadCrc32();
  checkReplaceable(target, options.overwrite);
  new MergeInput(locations[0], crc32); // Fails before any folder is made.
  using lock = await StoreLock.acquire(target, options);
  checkReplaceable(target, options.overwrite);
  // Read under the lock, since the target may be one of them.
  const given: MergeInput[] = [];
  for (const location of locations) {
    given.push(new MergeInput(location, crc32));
    await checkHasIds(given.at(-1)!);
    await yieldToEvents(options.signal);
  }
  const filled = given.filter(({ config }) => config.files.length > 0);
  const settings = sharedSettings(filled.length > 0 ? filled : given, options);
  const name = options.name ??
    given.find(({ location }) => realPath(location) === lock.target)?.config.name;
  using writer = await StoreWriter.create(lock, { ...settings, name });

  const sources = joinParts(await sourcesOf(filled, options));
  const stores = await listFiles(sources, writer, options);
  const primary = await primaryRecords(stores, settings.primaryNamespace, options.signal);
  const declared = Object.keys(settings.keyLengths!).filter((one) => one !== primary.namespace);
  await writer.commitSorted(primary, await secondaryRecords(stores, declared), options)
    .catch((error) => withLinesOfParts(error, sources));
  if (writer.prefixOfAnother !== undefined) {
    options.onWarning?.(prefixWarning(writer.prefixOfAnother, target));
  }
  // Some ids may be second spellings of others, for readers that upper-case their queries.
  const copies = writer.files.reduce((sum, file) => sum + Number(Object(file).copies ?? 0), 0);
  return { entries: primary.count - copies, files: writer.files.length };
}

async function sourcesOf(stores: MergeInput[], { dataDir, signal }: Options): Promise<Source[]> {
  const sources: Source[] = [];
  for (const store of stores) {
    await yieldToEvents(signal);
    const files = await filesAsFound(store.config.files, store.location, { dataDir });
    sources.push({ stores: [store], files });
  }
  return sources;
}

/** Gives the writer the stores' files and block tables, and returns the stores that had new ones. */
async function listFiles(
  sources: Source[],
  writer: StoreWriter,
  { signal, onWarning }: Options,
): Promise<MergeInput[]> {
  const seen: SeenFiles = new Map(), kept: MergeInput[] = [];
  for (const { stores, files } of sources) {
    await yieldToEvents(signal);
    const [store] = stores, { location } = store, paths = files.map(({ path }) => realPath(path));
    if (isRepeat(location, files, paths, seen)) {
      const message = `${location} adds nothing: the stores before it have all its files`;
      onWarning?.({ code: "store-repeated", message, path: location });
      continue;
    }
    for (const one of stores) {
      one.firstFileId = writer.files.length;
      kept.push(one);
    }
    let tablesAt: number | undefined;
    for (const piece of store.blockTables()) {
      const { start } = writer.addBlockTable(piece);
      tablesAt ??= start;
      await yieldToEvents(signal);
    }
    files.forEach((file, i) => {
      seen.set(paths[i], { file, location });
      const compressed = file.compressed &&
        { ...file.compressed, start: tablesAt! + file.compressed.start };
      writer.files.push({ ...file, compressed });
    });
  }
  return kept;
}

async function primaryRecords(
  stores: MergeInput[],
  namespace: string,
  signal?: AbortSignal,
): Promise<SortedRecords> {
  const files: KeyFile[] = [];
  for (const store of stores) files.push(await store.keyFile(primaryFile(namespace)));
  return merged(namespace, files, true, await widestRenumbered(files, signal));
}

/**
 * A key file begins with its width, and file ids gain digits. Where a store's ids gain different
 * numbers of them, and that could decide the width, only its records can tell.
 */
async function widestRenumbered(files: KeyFile[], signal?: AbortSignal): Promise<number> {
  const bounds = files.filter(({ count }) => count > 0).map((file) => {
    const { firstFileId, config } = file.store;
    const gains = new Set(
      config.files.map((_, id) => decimalWidth(firstFileId + id) - decimalWidth(id)),
    );
    return { file, least: file.width + Math.min(...gains), most: file.width + Math.max(...gains) };
  });
  let widest = bounds.reduce((widest, { least }) => Math.max(widest, least), 0);
  const memory = new KeyMemory(), buffer = new Uint8Array(1 << 18);
  for (const { file, most } of bounds) {
    if (most <= widest) continue;
    const run = new KeyFileRun(file, true, memory);
    while (run.widest < most && run.read(buffer) > 0) await yieldToEvents(signal);
    widest = Math.max(widest, run.widest);
  }
  return widest;
}

async function secondaryRecords(
  stores: MergeInput[],
  declared: string[],
): Promise<SortedRecords[]> {
  const groups = new Map<string, KeyFile[]>();
  for (const store of stores) {
    for (const own of store.config.secondaryNamespaces) {
      const namespace = matchNamespace(own, [...declared, ...groups.keys()]) ?? own;
      if (!groups.has(namespace)) groups.set(namespace, []);
      groups.get(namespace)!.push(await store.keyFile(secondaryFile(own)));
    }
  }
  return [...groups].map(([namespace, files]) =>
    merged(namespace, files, false, files.reduce((most, { width }) => Math.max(most, width), 0))
  );
}

function merged(
  namespace: string,
  files: KeyFile[],
  isPrimary: boolean,
  widest: number,
): SortedRecords {
  return {
    namespace,
    widest,
    count: files.reduce((sum, { count }) => sum + count, 0),
    runs() {
      const memory = new KeyMemory();
      return files.map((file) => new KeyFileRun(file, isPrimary, memory));
    },
  };
}
