import { ArgumentError, quote } from "../core/errors.ts";
import { readChunks } from "../core/files.ts";
import type { StoreRecord } from "../../obda/key_table.ts";
import {
  checkOptions,
  checkValue,
  listOf,
  oneOf,
  PATH,
  type Rule,
  TASK_RULES,
  type TaskOptions,
  toStrings,
} from "../core/options.ts";
import { MAX_TEXT_LENGTH, parseAll } from "../formats/parse_entry.ts";
import { FORMAT_RULES } from "../formats/registry.ts";
import { HTTP_RULE } from "../io/http_request.ts";
import { closing } from "../io/locations.ts";
import { KEY_RULES } from "../formats/shared/keys/key_options.ts";
import { type FileIndexOptions, openFileIndex } from "./file_index.ts";
import { KEY_LIST_RULES, keyFilter, type KeyListOptions } from "../entries/key_filter.ts";
import { Selection } from "./selection.ts";
import { slices } from "../core/slices.ts";
import { range, type StoreReader } from "../entries/store_reader.ts";
import type { Verification } from "../entries/verify.ts";
import { FETCH_RULES, type FetchOptions, selectRecords } from "../entries/select_records.ts";
import { INTERNAL } from "../../obda/internal.ts";
import type { Format } from "../formats/interpreter.ts";

/** Makes parsed data out of the joined text of one or more entries. */
export type Interpreter = (text: string) => unknown;

/** One entry index or several, counted from 0. */
export type Indices = number | Iterable<number>;
/** One key or several. */
export type Keys = string | Iterable<string>;

/** Options of {@link BioIndexedFile.open}. */
export interface BioIndexedFileOptions extends FileIndexOptions {
  /** False loads the index into memory; results are the same. Default: true, it stays on disk. */
  memoryMappedIndex?: boolean;
  /** What `read` uses. Default: the format's parser, if it has one. */
  interpreter?: Interpreter;
  /** Also tells `onWarning`, in words, how a build is going (code `progress`). Default: false. */
  verbose?: boolean;
}

const RULES: Record<keyof BioIndexedFileOptions, Rule> = {
  ...FORMAT_RULES,
  idFormat: KEY_RULES.idFormat,
  fields: KEY_RULES.fields,
  indexDir: PATH,
  indexFile: PATH,
  indexedByKeys: "boolean",
  build: oneOf("auto", "always", "never"),
  memoryMappedIndex: "boolean",
  interpreter: "function",
  verbose: "boolean",
  http: HTTP_RULE,
  ...TASK_RULES,
};

/**
 * The entries of one text file, by index or by key, without loading it. Keys match exactly and may
 * repeat; a key's entries come in file order.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { BioIndexedFile } from "@flatdex/flatdex";
 *
 * await using file = await BioIndexedFile.open("testdata/reads.fastq");
 * assert.deepEqual((await file.getIndexByKey("pair1")).indices, [0, 1]);
 * assert.match(await file.getEntryByIndex(2), /^@single/);
 * ```
 */
export class BioIndexedFile {
  /** The data file's path. */
  readonly inputFile: string;
  /** Whether entries can be asked for by key. */
  readonly indexedByKeys: boolean;
  /** False if the index was loaded into memory. */
  readonly memoryMappedIndex: boolean;
  readonly #reader: StoreReader;
  readonly #selection: Selection;
  readonly #ownParser?: Interpreter;
  #interpreter?: Interpreter;
  #closed = false;

  private constructor(
    selection: Selection,
    options: BioIndexedFileOptions,
    inputFile: string,
  ) {
    const { reader } = selection, format = reader.format!;
    this.#reader = reader;
    this.#selection = selection;
    this.#ownParser = format.parse && ((text) => parseAll(format, text));
    this.#interpreter = options.interpreter ?? this.#ownParser;
    this.inputFile = inputFile;
    this.indexedByKeys = options.indexedByKeys ?? true;
    this.memoryMappedIndex = options.memoryMappedIndex ?? true;
  }

  /**
   * Opens a file, first building its index unless a sound one is there. Format options that are
   * left out are taken from that index. A file on a web server needs its index there already.
   */
  static async open(path: string, options: BioIndexedFileOptions = {}): Promise<BioIndexedFile> {
    checkValue("path", path, PATH);
    checkOptions(options, RULES);
    const reader = await openFileIndex(
      path,
      options.verbose ? reportingProgress(path, options) : options,
    );
    using snapshot = reader.snapshot;
    if (options.memoryMappedIndex === false) await snapshot.load();
    await reader.format?.load?.(); // `interpreter` parses without waiting.
    snapshot.retain();
    return new BioIndexedFile(new Selection(reader), options, path);
  }

  /**
   * A handle with a hold of its own on the selection's index.
   * @internal
   */
  static [INTERNAL](
    selection: Selection,
    options: BioIndexedFileOptions,
    inputFile: string,
  ): BioIndexedFile {
    selection.reader.snapshot.retain();
    return new BioIndexedFile(selection, options, inputFile);
  }

  /** @internal */
  get [INTERNAL](): Selection {
    if (this.#closed) throw new ArgumentError(`Cannot use ${this.inputFile}: it is closed`);
    return this.#selection;
  }

  /** The format's name, in lower case. */
  get fileFormat(): string {
    return this.#reader.format!.name;
  }

  /** The path of the index, which is an OBDA store. */
  get indexFile(): string {
    return this.#reader.snapshot.location;
  }

  /** The number of entries. */
  get numEntries(): number {
    return this.#selection.count;
  }

  /** What `read` applies to the text. With none, `read` gives the text. */
  get interpreter(): Interpreter | undefined {
    return this.#interpreter;
  }

  set interpreter(interpreter: Interpreter | undefined) {
    if (interpreter !== undefined) checkValue("interpreter", interpreter, "function");
    this.#interpreter = interpreter;
  }

  /** The text of these entries, joined in the order asked. */
  async getEntryByIndex(indices: Indices): Promise<string> {
    using _held = this.#hold();
    return await this.#text(this.#byIndex(indices));
  }

  /** The text of all entries of these keys, in the order asked. An unknown key adds nothing. */
  async getEntryByKey(keys: Keys, options: FetchOptions = {}): Promise<string> {
    using _held = this.#hold();
    return await this.#text(this.#byKey(keys, options), options.signal);
  }

  /** Like `getEntryByIndex` in bounded memory: the file's own bytes, in chunks. */
  async *streamByIndex(
    indices: Indices,
    options: { signal?: AbortSignal } = {},
  ): AsyncIterableIterator<Uint8Array> {
    checkOptions(options, { signal: TASK_RULES.signal });
    using _held = this.#hold();
    yield* this.#reader.stream(this.#byIndex(indices), options.signal);
  }

  /** Like `getEntryByKey` in bounded memory: the file's own bytes, in chunks. */
  async *streamByKey(keys: Keys, options: FetchOptions = {}): AsyncIterableIterator<Uint8Array> {
    using _held = this.#hold();
    yield* this.#reader.stream(this.#byKey(keys, options), options.signal);
  }

  /** The indices of all entries of these keys, and a mask that is true at each key's last one. */
  async getIndexByKey(keys: Keys): Promise<{ indices: number[]; mask: boolean[] }> {
    using _held = this.#hold();
    this.#needKeys();
    const groups = await this.#selection.indicesOf(toStrings("keys", keys));
    const mask = groups.flatMap((group) => group.map((_, i) => i === group.length - 1));
    return { indices: groups.flat(), mask };
  }

  /** Every entry's key, in order, repeats included. */
  async getKeys(): Promise<string[]> {
    return (await Array.fromAsync(this.keyBatches())).flat();
  }

  /**
   * Streams the keys in arrays. They are those of `getKeys`; for a secondary namespace, the
   * distinct ones in byte order.
   */
  async *keyBatches(options: KeyListOptions = {}): AsyncIterableIterator<string[]> {
    checkOptions(options, KEY_LIST_RULES);
    using _held = this.#hold();
    this.#needKeys();
    const reader = this.#reader;
    if (reader.namespace(options.namespace) !== reader.namespace()) {
      for await (const keys of reader.sortedKeys(options)) {
        yield await this.#selection.keep(keys, options.namespace);
      }
      return;
    }
    const filter = keyFilter(options);
    for await (const keys of this.#selection.keys()) yield filter.apply(keys);
  }

  /** Another handle, to be closed too, over these entries in the order asked. None may repeat. */
  async getSubset(indicesOrKeys: Indices | Keys): Promise<BioIndexedFile> {
    using held = this.#hold();
    const wanted = indicesOrKeysIn(indicesOrKeys);
    const repeat = firstRepeat<string | number>(wanted);
    if (repeat !== undefined) {
      const shown = typeof repeat === "string" ? `key ${quote(repeat)}` : `index ${repeat}`;
      throw new ArgumentError(`A subset cannot repeat an entry, but the ${shown} is given twice`);
    }
    const indices = areKeys(wanted) ? (await this.getIndexByKey(wanted)).indices : wanted;
    const subset = new BioIndexedFile(this.#selection.subset(indices), {
      indexedByKeys: this.indexedByKeys,
      memoryMappedIndex: this.memoryMappedIndex,
    }, this.inputFile);
    subset.#interpreter = this.#interpreter === this.#ownParser
      ? subset.#ownParser
      : this.#interpreter;
    held.retain();
    return subset;
  }

  /** SAM only: the `@SQ` names or, when there are none, the references that the records name. */
  async getDictionary(): Promise<string[]> {
    using _held = this.#hold();
    if (!this.#reader.format!.holdsAlignments) {
      throw new ArgumentError(`getDictionary is for SAM files, not for ${this.fileFormat}`);
    }
    const { readTextHeader } = await import("../formats/sam/reader.ts");
    await this.#reader.data.check("whole");
    const file = await this.#reader.data.open(0);
    using _file = closing(file);
    const { sequenceDictionary = [] } = await readTextHeader(readChunks(file), file.path);
    const names = new Set(sequenceDictionary.map(({ name }) => name));
    if (names.size > 0) return [...names];
    for await (const records of this.#byIndex(range(0, this.numEntries))) {
      for await (const batch of this.#reader.parsed(records, (line) => line.split("\t", 3)[2])) {
        for (const name of batch) if (name !== "*") names.add(name);
      }
    }
    return [...names];
  }

  /** What the interpreter makes of these entries: by default an array of the format's records. */
  async read<T = unknown>(indicesOrKeys: Indices | Keys): Promise<T> {
    using _held = this.#hold();
    const wanted = indicesOrKeysIn(indicesOrKeys), interpreter = this.#interpreter;
    const selected = areKeys(wanted) ? this.#byKey(wanted, {}) : this.#byIndex(wanted);
    if (!interpreter || interpreter !== this.#ownParser) {
      const text = await this.#text(selected);
      return (interpreter ? interpreter(text) : text) as T;
    }
    // Entry by entry, so that an error can name its line in the file.
    const format = this.#reader.format!, batches: unknown[][] = [];
    for await (const records of selected) {
      batches.push(...await Array.fromAsync(this.#reader.parsed(records, (t) => format.parse!(t))));
    }
    return batches.flat() as T;
  }

  /** Checks the whole index against the whole file, and throws at the first fault. */
  async verify(options: TaskOptions = {}): Promise<Verification> {
    checkOptions(options, TASK_RULES);
    using _held = this.#hold();
    return await (await import("../entries/verify.ts")).verify(this.#reader, options);
  }

  /** Closes the index, once the calls under way have finished. Subsets stay open. */
  close(): Promise<void> {
    if (!this.#closed) this.#reader.snapshot.release();
    this.#closed = true;
    return Promise.resolve();
  }

  /** Closes the handle at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #hold() {
    return this[INTERNAL].reader.snapshot.retain();
  }

  #needKeys(): void {
    if (this.indexedByKeys) return;
    throw new ArgumentError(`${this.inputFile} was opened with indexedByKeys: false`);
  }

  async *#byIndex(indices: Indices): AsyncGenerator<StoreRecord[]> {
    for (const slice of slices(listOf(indices))) yield await this.#selection.records(slice);
  }

  #byKey(keys: Keys, options: FetchOptions): AsyncGenerator<StoreRecord[]> {
    checkOptions(options, FETCH_RULES);
    this.#needKeys();
    return selectRecords(
      this.#reader,
      toStrings("keys", keys),
      options,
      (hits) => this.#selection.narrow(hits),
    );
  }

  async #text(selected: AsyncIterable<StoreRecord[]>, signal?: AbortSignal): Promise<string> {
    let text = "";
    for await (const records of selected) {
      for await (const texts of this.#reader.texts(records, signal)) {
        const length = texts.reduce((sum, one) => sum + one.length, text.length);
        if (length > MAX_TEXT_LENGTH) {
          throw new ArgumentError("These entries are too long for one string; stream them instead");
        }
        text += texts.join("");
      }
    }
    return text;
  }
}

/** A handle on a store that is the index of one file. */
export function fileOver(reader: StoreReader): BioIndexedFile {
  return BioIndexedFile[INTERNAL](new Selection(reader), {}, reader.data.path(0));
}

/** Another handle on the same entries, with the format's own interpreter. */
export function duplicateFile(file: BioIndexedFile): BioIndexedFile {
  const { indexedByKeys, inputFile } = file;
  return BioIndexedFile[INTERNAL](file[INTERNAL], { indexedByKeys }, inputFile);
}

/** The numbers that a subset's entries have in the file, once that is found unchanged. */
export async function entryNumbersOf(file: BioIndexedFile): Promise<readonly number[] | undefined> {
  const { reader, numbers } = file[INTERNAL];
  using _held = reader.snapshot.retain();
  await reader.data.check("whole");
  return numbers;
}

/** The format of a file's entries, which may be a caller's own that is not registered. */
export function formatOfFile(file: BioIndexedFile): Format {
  return file[INTERNAL].reader.format!;
}

/** What `parse` makes of each of these entries. Its refusals get their place in the file. */
export async function parseEntries<T>(
  file: BioIndexedFile,
  indices: Iterable<number>,
  parse: (text: string) => T,
): Promise<T[]> {
  const selection = file[INTERNAL], { reader } = selection, batches: T[][] = [];
  using _held = reader.snapshot.retain();
  for (const slice of slices(indices)) {
    const records = await selection.records(slice);
    for await (const batch of reader.parsed(records, parse)) batches.push(batch);
  }
  return batches.flat();
}

function firstRepeat<T>(items: T[]): T | undefined {
  const seen = new Set<T>();
  for (const item of items) {
    if (seen.has(item)) return item;
    seen.add(item);
  }
}

function indicesOrKeysIn(wanted: Indices | Keys): number[] | string[] {
  return Array.from(listOf<string | number>(wanted)) as number[] | string[];
}

function areKeys(wanted: number[] | string[]): wanted is string[] {
  return typeof wanted[0] === "string";
}

function reportingProgress(path: string, options: BioIndexedFileOptions): BioIndexedFileOptions {
  let said = "";
  return {
    ...options,
    onProgress(progress) {
      options.onProgress?.(progress);
      const percent = 10 * Math.floor(10 * (progress.total ? progress.done / progress.total : 1));
      const message = `Indexing ${path}: ${progress.phase} ${percent}%`;
      if (message !== said) options.onWarning?.({ code: "progress", message, path });
      said = message;
    },
  };
}
