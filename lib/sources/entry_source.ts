import { candidatePaths } from "../../obda/data_files.ts";
import { INTERNAL } from "../../obda/internal.ts";
import { Snapshot } from "../../obda/snapshot.ts";
import { ArgumentError, DamagedIndexError, StaleIndexError } from "../core/errors.ts";
import { checkOpened, INSPECT, showHandle } from "../core/handles.ts";
import { isUrl, nameOf, toLocation } from "../core/locations.ts";
import { checkOptions, listOf, TASK_RULES, toStrings } from "../core/options.ts";
import { brokenPromise } from "../core/output_names.ts";
import type { IndexStore } from "../entries/index_store.ts";
import type { KeyListOptions } from "../entries/key_filter.ts";
import { readerOver } from "../entries/reader_over.ts";
import { FETCH_RULES, type FetchOptions } from "../entries/select_records.ts";
import { formatNameOfPath } from "../formats/extensions.ts";
import { choiceIn, chooseFormat, formatNamed, knownName } from "../formats/registry.ts";
import { BioIndexedFile } from "../indexed/bio_indexed_file.ts";
import { fileOver, formatOfFile } from "../indexed/file_internals.ts";
import type { Indices, Keys } from "../indexed/file_options.ts";
import type { IndexedSequenceDB } from "../indexed/indexed_sequence_db.ts";
import { openIfStore, type SettledOptions, settleOptions, type SourceOptions } from "./locate.ts";

/** Options of {@link EntrySource}'s fetches. */
export interface RebuildOptions {
  /**
   * Whether a local data file is indexed again when the fetch finds its index stale or damaged. That
   * is done once, and only before the call has given an entry or reported a miss. Default: true.
   */
  rebuild?: boolean;
  /** Stops the call. */
  signal?: AbortSignal;
}

type Handle = BioIndexedFile | IndexedSequenceDB;
type Listeners = Pick<FetchOptions, "onMissing" | "onPattern">;
type Fetch = (handle: Handle, listeners: Listeners) => AsyncIterable<Uint8Array>;

/**
 * Entries by key from whatever a user names: a data file, which is indexed on first use, or a store
 * of any layout. It is what `flatdex get` and `flatdex keys` use.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { EntrySource } from "@flatdex/flatdex";
 *
 * await using source = await EntrySource.open("testdata/entries.dat");
 * let text = "";
 * for await (const bytes of source.streamByKey(["X00001", "GLB2_TEST"])) {
 *   text += new TextDecoder().decode(bytes);
 * }
 * assert.match(text, /^ID +KIN1_TEST.*^ID +GLB2_TEST/ms);
 * ```
 */
export class EntrySource {
  readonly #location: string;
  readonly #options: SettledOptions;
  readonly #isLocalData: boolean;
  #handle: Handle;
  #rebuilding?: Promise<void>;
  #closed = false;

  private constructor(
    opened: { handle: Handle; isLocalData: boolean },
    location: string,
    options: SettledOptions,
  ) {
    checkOpened(opened?.handle !== undefined, "EntrySource");
    this.#handle = opened.handle;
    this.#isLocalData = opened.isLocalData;
    this.#location = location;
    this.#options = options;
  }

  /**
   * Opens a data file or a store. A data file or an OBDA store may be on a web server.
   *
   * @throws {IoError} If nothing is there.
   * @throws {NotAStoreError} For a folder that is no store, or a remote file without an index.
   * @throws {FormatError} If a data file cannot be indexed.
   */
  static async open(source: string | URL, options: SourceOptions = {}): Promise<EntrySource> {
    const location = toLocation("The source", source);
    using settled = settleOptions(options);
    using store = await openIfStore(location, settled);
    const handle = store
      ? await handleOver(store, settled)
      : await openDataFile(location, settled, "auto");
    return new EntrySource({ handle, isLocalData: !store && !isUrl(location) }, location, settled);
  }

  /** The handle underneath, for its other methods. A rebuild replaces it, and `close` closes it. */
  get handle(): BioIndexedFile | IndexedSequenceDB {
    return this.#handle;
  }

  /** The name of the entries' format, unless the store leaves that to their content. */
  get format(): string | undefined {
    if (this.#handle instanceof BioIndexedFile) return this.#handle.fileFormat;
    using store = this.#hold();
    const choice = choiceIn(store.config.manifest, store.location) ??
      chooseFormat(this.#options, undefined);
    return choice?.name ?? knownName(store.config.format ?? "");
  }

  /** The local files that it may read, data and index. An output must not replace any of them. */
  localFiles(): string[] {
    using store = this.#hold();
    const files = filesInUse(store, this.#options.dataDir);
    return this.#isLocalData ? [this.#location, ...files] : files;
  }

  /**
   * For an output that is to get entries as they are: refuses a name that promises another format,
   * such as `found.fa` for GenBank entries. Tables may go under any name.
   *
   * @throws {ArgumentError} If it does.
   */
  checkOutputName(output: string | URL): void {
    const path = toLocation("The output", output), own = formatNamed(this.format ?? "");
    const promised = formatNamed(formatNameOfPath(path) ?? "");
    const holdsSequences = own?.toSequence !== undefined || own?.holdsAlignments === true;
    if (!promised || !holdsSequences || promised.name === own.name) return;
    const but = `but the entries are ${own.title ?? own.name}. Convert them with --to (convert)`;
    throw brokenPromise(path, promised.title ?? promised.name, but);
  }

  /**
   * The entries of these keys in the order asked, as chunks of the files' own bytes. Without a
   * `namespace`, `orAccession` is on: a key is an id or, failing that, an accession. A key that has
   * no entry adds nothing, and is told to `onMissing`.
   *
   * @throws {StaleIndexError} If the data has changed, and the index was not rebuilt.
   */
  async *streamByKey(
    keys: Keys,
    options: FetchOptions & RebuildOptions = {},
  ): AsyncIterableIterator<Uint8Array> {
    checkOptions(options, { ...FETCH_RULES, rebuild: "boolean" });
    const { rebuild: _, ...rest } = options, wanted = toStrings("keys", keys);
    const orAccession = options.orAccession ?? options.namespace === undefined;
    const fetch: Fetch = (handle, listeners) =>
      handle.streamByKey(wanted, { ...rest, orAccession, ...listeners });
    yield* this.#fetch(fetch, options);
  }

  /**
   * The same by the entries' numbers in a data file, counted from 0. `indices` may be a function of
   * the number of entries, which is called again after a rebuild.
   *
   * @throws {ArgumentError} For a database, which keeps no order, or an index out of range.
   */
  async *streamByIndex(
    indices: Indices | ((count: number) => Indices),
    options: RebuildOptions = {},
  ): AsyncIterableIterator<Uint8Array> {
    checkOptions(options, { rebuild: "boolean", signal: TASK_RULES.signal });
    const wanted = typeof indices === "function" ? indices : [...listOf(indices)];
    yield* this.#fetch((handle) => {
      if (!(handle instanceof BioIndexedFile)) {
        throw new ArgumentError(`${nameOf(this.#location)} is a database, which keeps no order`);
      }
      const numbers = typeof wanted === "function" ? wanted(handle.numEntries) : wanted;
      return handle.streamByIndex(numbers, { signal: options.signal });
    }, options);
  }

  /**
   * Streams the keys in arrays: a data file's in file order with repeats, others in byte order. An
   * annotation row that has no key adds none.
   */
  async *keyBatches(options: KeyListOptions = {}): AsyncIterableIterator<string[]> {
    const handle = this.#handle;
    const areOptional = handle instanceof BioIndexedFile && formatOfFile(handle).keysOptional;
    for await (const keys of handle.keyBatches(options)) {
      yield areOptional ? keys.filter((key) => key !== "") : keys;
    }
  }

  /** Closes the source's files. */
  close(): Promise<void> {
    this.#closed = true;
    return this.#handle.close();
  }

  /** Closes the source at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** What `console.log` shows. */
  [INSPECT](): string {
    if (this.#closed) return showHandle("EntrySource", { closed: true });
    const handle = this.#handle;
    const entries = handle instanceof BioIndexedFile ? handle.numEntries : handle.size;
    const location = nameOf(this.#location);
    return showHandle("EntrySource", { location, format: this.format, entries });
  }

  #hold(): IndexStore {
    const handle = this.#handle;
    return handle instanceof BioIndexedFile
      ? handle[INTERNAL].reader.snapshot.retain()
      : handle.getIndexStore()[INTERNAL].build.retain() as IndexStore;
  }

  /** The listeners hear nothing until an entry follows, since the index may yet prove stale. */
  async *#fetch(
    fetch: Fetch,
    options: RebuildOptions & Listeners,
  ): AsyncGenerator<Uint8Array> {
    await this.#rebuilding;
    const handle = this.#handle, missed: string[] = [], patterns: string[] = [];
    const held: Listeners = {
      onMissing: (key) => missed.push(key),
      onPattern: (key) => patterns.push(key),
    };
    const report = () => {
      for (const key of patterns.splice(0)) options.onPattern?.(key);
      for (const key of missed.splice(0)) options.onMissing?.(key);
    };
    let mayRebuild = options.rebuild !== false && this.#isLocalData;
    try {
      for await (const chunk of fetch(handle, held)) {
        mayRebuild = false;
        report();
        yield chunk;
      }
    } catch (error) {
      const isFaulty = error instanceof StaleIndexError || error instanceof DamagedIndexError;
      const isReplaced = handle !== this.#handle;
      if (!mayRebuild || this.#closed || !(isFaulty || isReplaced)) throw error;
      if (!isReplaced) {
        this.#rebuilding ??= this.#rebuild(options.signal).finally(() =>
          this.#rebuilding = undefined
        );
      }
      return yield* this.#fetch(fetch, { ...options, rebuild: false });
    }
    report();
  }

  async #rebuild(signal?: AbortSignal): Promise<void> {
    const rebuilt = await openDataFile(this.#location, { ...this.#options, signal }, "always");
    const previous = this.#handle;
    this.#handle = rebuilt;
    await previous.close();
    if (this.#closed) await rebuilt.close();
  }
}

export function openDataFile(
  location: string,
  { dataDir: _, ...options }: SettledOptions,
  build: "auto" | "always" | "never",
): Promise<BioIndexedFile> {
  return BioIndexedFile.open(location, { ...options, build });
}

/** The handle that suits a store. It has a hold of its own. */
export async function handleOver(store: IndexStore, options: SettledOptions): Promise<Handle> {
  if (store instanceof Snapshot && store.order && store.config.files[0]?.ids === "name") {
    return fileOver(await readerOver(store, options));
  }
  const { BioStore } = await import("../../obda/bio_store.ts");
  const { IndexedSequenceDB } = await import("../indexed/indexed_sequence_db.ts");
  const { indexDir: _, signal: _signal, onProgress: _progress, threads: _threads, ...rest } =
    options;
  return await IndexedSequenceDB.open(BioStore[INTERNAL](store.retain()), rest);
}

/** A local index's own files, and wherever its data may be. */
function filesInUse(store: IndexStore, dataDir?: string): string[] {
  if (isUrl(store.address)) return [];
  const data = isUrl(dataDir ?? "")
    ? []
    : store.config.files.flatMap((file) => candidatePaths(file, store.location, dataDir));
  return [...store.paths, ...data];
}
