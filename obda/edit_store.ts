import { encodeText } from "../lib/core/bytes.ts";
import { ArgumentError, NotAStoreError } from "../lib/core/errors.ts";
import { readChunks, realPath } from "../lib/core/files.ts";
import { type TaskOptions, yieldToEvents } from "../lib/core/options.ts";
import type { ListedFile } from "./config.ts";
import { filesAsFound, haveMoved } from "./moved_files.ts";
import { Snapshot } from "./snapshot.ts";
import { StoreLock } from "./store_folder.ts";
import { StoreWriter } from "./store_writer.ts";

export interface Edit {
  /** Files to drop. */
  remove?: readonly string[];
  /** Files to index. One that is listed already is replaced, unless `isCurrent` says it need not be. */
  add?: readonly string[];
  isCurrent?(path: string, listed: ListedFile): Promise<boolean>;
  /** Adds the entries of `paths` after those that stay. */
  fill?(writer: StoreWriter, paths: string[]): Promise<void>;
  /** Sees the writer once the new store is in place. */
  done?(writer: StoreWriter): void;
  dataDir?: string;
}

/** The paths without those that name a file again. */
export function distinctFiles(paths: readonly string[]): string[] {
  const firstNames = new Map<string, string>();
  for (const path of paths) {
    const real = realPath(path);
    if (!firstNames.has(real)) firstNames.set(real, path);
  }
  return [...firstNames.values()];
}

/** Rewrites a store with files added or dropped, all or nothing. */
export async function editStore(location: string, edit: Edit, options: TaskOptions): Promise<void> {
  using lock = await StoreLock.acquire(location, options);
  // Opened under the lock, so that another process's edit is not lost.
  using current = await Snapshot.open(location);
  const { config } = current;
  if (!config.manifest || current.order) {
    const reason = config.manifest ? "it is the index of one file" : "another program wrote it";
    throw new NotAStoreError(
      `Cannot change ${location}: ${reason}. Build a new database over all the files`,
      { path: location },
    );
  }

  if (config.files[0]?.part) {
    const message = `Cannot change ${location}: it holds a part of a file. Merge the parts first`;
    throw new NotAStoreError(message, { path: location });
  }

  const files = await filesAsFound(config.files, location, {
    dataDir: edit.dataDir,
    named: edit.add,
    signal: options.signal,
  });
  const ids = new Map(files.map((file, id) => [realPath(file.path), id]));
  const dropped = new Set<number>();
  for (const path of edit.remove ?? []) {
    const id = ids.get(realPath(path));
    if (id === undefined) throw new ArgumentError(`${path} is not a file of ${location}`, { path });
    dropped.add(id);
  }
  const added: string[] = [];
  for (const path of distinctFiles(edit.add ?? [])) {
    const id = ids.get(realPath(path));
    if (id !== undefined && await edit.isCurrent?.(path, files[id])) continue;
    if (id !== undefined) dropped.add(id);
    added.push(path);
  }
  if (dropped.size === 0 && added.length === 0 && !haveMoved(config.files, files, location)) return;

  await current.checkChecksums(options.signal); // Damage must not be copied under a new checksum.
  // Other fields of the manifest are unchecked, and must not stand in for the config's.
  const { keyLengths, notes } = config.manifest;
  using writer = await StoreWriter.create(lock, { ...config, keyLengths, notes });
  const newIds = files.map((file, id) => dropped.has(id) ? -1 : writer.files.push(file) - 1);
  for (const file of writer.files) {
    if (!file.compressed) continue;
    const { start, length } = file.compressed;
    file.compressed = { ...file.compressed, start: writer.addBlockTable(new Uint8Array(0)).start };
    for await (const piece of readChunks(current.blocks!, start, start + length)) {
      writer.addBlockTable(piece);
      await yieldToEvents(options.signal);
    }
  }
  await copyEntries(current, writer, newIds, options.signal);
  if (added.length > 0) await edit.fill?.(writer, added);
  await writer.commit(options);
  edit.done?.(writer);
}

async function copyEntries(
  from: Snapshot,
  to: StoreWriter,
  newIds: number[],
  signal?: AbortSignal,
): Promise<void> {
  for await (const batch of from.records()) {
    for (const { id, fileId, offset, length } of batch) {
      const bytes = encodeText(id);
      if (newIds[fileId] >= 0) to.add(bytes, 0, bytes.length, newIds[fileId], offset, length);
    }
    await yieldToEvents(signal);
  }
  for (const namespace of from.config.secondaryNamespaces) {
    for await (const pairs of from.pairs(namespace)) {
      const owners = newIds.includes(-1) && await from.find(pairs.map(([, id]) => id));
      pairs.forEach((pair, i) => {
        if (owners && newIds[owners[i][0].fileId] < 0) return;
        const [key, id] = pair.map(encodeText);
        to.addSecondary(namespace, key, 0, key.length, id, 0, id.length);
      });
      await yieldToEvents(signal);
    }
  }
}
