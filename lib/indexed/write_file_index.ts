import { basename } from "node:path";
import { KEY_NAMESPACE } from "../../obda/file_names.ts";
import type { StoreLock } from "../../obda/store_folder.ts";
import { StoreWriter } from "../../obda/store_writer.ts";
import { indexFile } from "../entries/add_entries.ts";
import { warnOfEmptyFields } from "./empty_fields.ts";
import type { FileIndexOptions, IndexPlan } from "./file_index.ts";

/** Gives a new index its table of positions. It runs beside the scan, and takes a core of its own. */
export type AddPositions = (writer: StoreWriter, signal: AbortSignal) => Promise<void>;

/** Builds the index of one file in place of the locked one. */
export async function writeFileIndex(
  lock: StoreLock,
  path: string,
  { location, head, choice, keys, format }: IndexPlan,
  options: FileIndexOptions,
  addPositions?: AddPositions,
): Promise<void> {
  const keyed = options.indexedByKeys ?? true;
  using writer = await StoreWriter.create(lock, {
    name: basename(path),
    format: format.obdaName ?? format.name,
    alphabet: format.alphabet?.(head),
    primaryNamespace: KEY_NAMESPACE,
    order: keyed ? "keyed" : "unkeyed",
    notes: { ...(keys && { keys }), format: choice },
    keyLengths: keyed ? { [KEY_NAMESPACE]: null } : {},
  });
  const scanned = keys
    ? (await import("../formats/shared/keys/keyed_format.ts")).withKeys(format, keys)
    : format;
  const over = new AbortController(), { signal } = options;
  const positions = addPositions?.(
    writer,
    signal ? AbortSignal.any([signal, over.signal]) : over.signal,
  );
  // An error of the scan comes first; one of the positions is met in `commit`.
  const settled = positions?.catch(() => {});
  try {
    await indexFile(writer, path, scanned, { kind: keyed ? "name" : "none" }, {
      ...options,
      recipe: { choice, keys },
      busyCores: positions ? 1 : 0,
    });
    await writer.commit(options, positions);
  } finally {
    over.abort();
    await settled;
  }
  warnOfEmptyFields(writer, location, options);
}
