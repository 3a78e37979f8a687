// Opens the index of one file, building it when that is needed and allowed.
import { basename, join } from "node:path";
import { parseConfig, storedSize } from "../../obda/config.ts";
import { findDataFile } from "../../obda/data_files.ts";
import { ORDER_FILE } from "../../obda/file_names.ts";
import { checkReplaceable, findConfig, occupant, StoreLock } from "../../obda/store_folder.ts";
import {
  ArgumentError,
  DamagedIndexError,
  IoError,
  NotAStoreError,
  staleIndex,
  StaleIndexError,
} from "../core/errors.ts";
import { realPath, statIfPresent } from "../core/files.ts";
import { requestsFor } from "../core/http_options.ts";
import { isUrl, locationOf, nameOf, withSuffix } from "../core/locations.ts";
import { atLocation, CHECKED_IF_TOUCHED, DataSet } from "../entries/data_set.ts";
import { newReader } from "../entries/reader_over.ts";
import { readHead } from "../entries/scan_data_file.ts";
import type { StoreReader } from "../entries/store_reader.ts";
import type { Format } from "../formats/interpreter.ts";
import {
  checkContent,
  choiceIn,
  chooseFormat,
  formatFor,
  knownName,
  otherFormat,
  sameChoice,
} from "../formats/registry.ts";
import type { FormatChoice, FormatOptions } from "../formats/registry.ts";
import {
  checkKeysFit,
  type KeyOptions,
  keysIn,
  settleKeys,
} from "../formats/shared/keys/key_options.ts";
import type { RemoteOptions } from "../io/locations.ts";
import type { CheckpointOptions } from "../io/seekable.ts";
import { openSnapshot } from "./open_store.ts";
import type { AddPositions } from "./write_file_index.ts";

/** Where the index of a file is, and what it must offer. */
export interface FileIndexOptions
  extends FormatOptions, Pick<KeyOptions, "idFormat" | "fields">, CheckpointOptions, RemoteOptions {
  /** The folder to keep `<source name>.idx` in. Default: the source's. */
  indexDir?: string | URL;
  /** The index's own path, instead of `indexDir`. */
  indexFile?: string | URL;
  /** Whether entries can be asked for by key. Without keys, entries need no names. Default: true. */
  indexedByKeys?: boolean;
  /**
   * When to build the index. `auto`, the default: when it is missing, stale, damaged or made with
   * other options. `never` throws in those cases. With `always` and a `format`, no option is taken
   * over from the old index.
   */
  build?: "auto" | "always" | "never";
}

export function indexLocation(path: string, options: FileIndexOptions): string {
  const indexDir = locationOf(options.indexDir), indexFile = locationOf(options.indexFile);
  if (indexDir !== undefined && indexFile !== undefined) {
    throw new ArgumentError("Give indexDir or indexFile, not both");
  }
  if (indexFile !== undefined || indexDir === undefined) {
    return indexFile ?? withSuffix(path, ".idx");
  }
  const name = `${basename(nameOf(path))}.idx`;
  return isUrl(indexDir)
    ? withSuffix(indexDir.replace(/\/$/, ""), `/${name}`)
    : join(indexDir, name);
}

export interface IndexPlan {
  location: string;
  head: string;
  choice: FormatChoice;
  format: Format;
  keys?: KeyOptions;
  /** What the present index was built with. */
  recorded?: Recorded;
}

type Recorded = FormatChoice & { keys?: KeyOptions };

/** What the options leave out comes from `recorded`. */
function chooseKeys(
  { idFormat, fields }: FileIndexOptions,
  recorded?: KeyOptions,
): KeyOptions | undefined {
  return settleKeys({
    idFormat: idFormat ?? recorded?.idFormat,
    fields: fields ?? recorded?.fields,
  });
}

function sameKeys(a?: KeyOptions, b?: KeyOptions): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

/** Settles how a file is to be read, from the options, its present index and its content. */
export async function planIndex(path: string, options: FileIndexOptions): Promise<IndexPlan> {
  const location = indexLocation(path, options), file = await readHead(path, options.http);
  const recorded = isUrl(location)
    ? undefined
    : stillFitting(readRecordedChoice(location, path), file.head);
  const afresh = options.build?.toLowerCase() === "always" && options.format !== undefined;
  const choice = chooseFormat(options, afresh ? undefined : recorded, file)!;
  const keys = chooseKeys(
    options,
    afresh || choice.name !== recorded?.name ? undefined : recorded.keys,
  );
  return {
    location,
    head: file.head,
    choice,
    keys,
    recorded,
    format: formatFor(choice, options.format),
  };
}

/** The index as it stands, if it is what the options ask for. */
async function openAsItIs(
  path: string,
  options: FileIndexOptions,
  level: "entry" | "whole",
  needsPositions: boolean,
  planned?: FormatChoice,
): Promise<StoreReader> {
  const remedy = isUrl(path)
    ? `. ${nameOf(path)} needs an index: run "flatdex index" on a local copy, and upload FILE.idx`
    : "";
  using snapshot = await openSnapshot(indexLocation(path, options), options, remedy);
  const built = choiceIn(snapshot.config.manifest, snapshot.location),
    [listed] = snapshot.config.files;
  const choice = planned ?? chooseFormat(options, built);
  const keys = keysIn(snapshot.config.manifest?.notes);
  const hasKeys = options.indexedByKeys === false || listed?.ids === "name";
  if (
    !built || !snapshot.order || !sameChoice(built, choice!) || !hasKeys ||
    !sameKeys(keys, chooseKeys(options, keys))
  ) {
    throw staleIndex(nameOf(path), "it was built with other options");
  }
  if (needsPositions && !snapshot.positions) {
    throw staleIndex(nameOf(path), "it has no table of positions");
  }
  // Every opening would have to read all of a large file, so building again pays at once.
  if (level === "entry" && storedSize(listed) > CHECKED_IF_TOUCHED) {
    const redated = statIfPresent(path)?.mtime?.getTime() !== listed.mtime;
    if (redated) throw staleIndex(path, "the file has another date");
  }
  const data = DataSet.of(snapshot, atLocation(path, options.http));
  await data.check(level, options.signal);
  const reader = await newReader(snapshot, data, formatFor(built, options.format));
  snapshot.retain();
  return reader;
}

/** With `addPositions`, an index must have a table of positions, which that adds to a new one. */
export async function openFileIndex(
  path: string,
  options: FileIndexOptions,
  addPositions?: AddPositions,
): Promise<StoreReader> {
  const needsPositions = addPositions !== undefined;
  const build = options.build?.toLowerCase() ?? "auto";
  if (isUrl(path) || isUrl(indexLocation(path, options))) {
    if (build === "always") throw new ArgumentError("Only local files can be indexed");
    using requests = requestsFor(options);
    return await openAsItIs(path, { ...options, http: requests.http }, "whole", needsPositions);
  }
  const plan = await planIndex(path, options);
  const { location, head, choice, keys, format, recorded } = plan;
  const open = (level: "entry" | "whole") =>
    openAsItIs(path, options, level, needsPositions, choice);
  const reuse = (level: "entry" | "whole") =>
    open(level).catch((error) => {
      const mendable = [StaleIndexError, DamagedIndexError].some((kind) => error instanceof kind);
      if (mendable || (error instanceof NotAStoreError && !findConfig(location))) return undefined;
      throw error;
    });

  if (build === "never") {
    if (occupant(location) !== "nothing") return await open("whole");
    const message = `${path} has no index at ${location}. Build one with "flatdex index"`;
    throw new NotAStoreError(message, { path: location });
  }
  let reader = build === "auto" ? await reuse("entry") : undefined;
  if (reader) return reader;
  checkContent(format, path, head);
  checkKeysFit(format, keys);

  let lock: StoreLock;
  try {
    lock = await StoreLock.acquire(location, options);
  } catch (error) {
    if (!(error instanceof IoError)) throw error;
    reader = build === "auto" ? await reuse("whole") : undefined;
    if (reader) return reader;
    const message = `${error.message}. Choose another folder for it with --index-dir (indexDir)`;
    throw new IoError(message, error, { cause: error.cause });
  }
  using _lock = lock;
  // Whoever held the lock before may have built just what is needed.
  reader = build === "auto" ? await reuse("entry") : undefined;
  if (reader) return reader;
  checkReplaceable(location);

  const { writeFileIndex } = await import("./write_file_index.ts");
  await writeFileIndex(lock, path, plan, options, addPositions);
  if (
    build === "auto" && recorded && !(sameChoice(recorded, choice) && sameKeys(recorded.keys, keys))
  ) {
    const message = `${location} was built with other options, and now records the ones given`;
    options.onWarning?.({ code: "options-changed", message, path: location });
  }
  return await open("whole");
}

/** What the index there was built with. Anything there that is not such an index is an error. */
function readRecordedChoice(location: string, path: string): Recorded | undefined {
  checkReplaceable(location);
  const found = findConfig(location);
  try {
    const config = found && parseConfig(found.text, location);
    if (!config?.manifest) return undefined;
    if (config.manifest.parts[ORDER_FILE]) {
      // In a shared folder of indexes it may be that of another file with the same name.
      const indexed = config.files.length > 0 && findDataFile(config.files[0], location);
      if (indexed && realPath(indexed) !== realPath(path)) return undefined;
      const choice = choiceIn(config.manifest, location);
      return choice && { ...choice, keys: keysIn(config.manifest.notes) };
    }
  } catch (error) {
    if (error instanceof DamagedIndexError) return undefined;
    throw error;
  }
  throw new NotAStoreError(
    `Cannot use ${location} as the index of one file: it is a database. Open it by its own name`,
    { path: location },
  );
}

/** A file may have been replaced by one in another format. */
function stillFitting(recorded: Recorded | undefined, head: string): Recorded | undefined {
  const known = recorded && knownName(recorded.name);
  return known && otherFormat(formatFor(recorded), head) ? undefined : recorded;
}
