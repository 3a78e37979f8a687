import type { LookupOptions } from "../../obda/bio_store.ts";
import { INTERNAL } from "../../obda/internal.ts";
import type { StoreRecord } from "../../obda/key_table.ts";
import { closedError, OpenIterators } from "../../obda/open_iterators.ts";
import { ArgumentError, quote } from "../core/errors.ts";
import { checkOpened, INSPECT, showHandle } from "../core/handles.ts";
import { nameOf, toLocation } from "../core/locations.ts";
import {
  checkOptions,
  checkValue,
  listOf,
  TASK_RULES,
  type TaskOptions,
  toStrings,
  untilAborted,
} from "../core/options.ts";
import { KEY_LIST_RULES, type KeyListOptions } from "../entries/key_filter.ts";
import { FETCH_RULES, type FetchOptions, selectRecords } from "../entries/select_records.ts";
import { stoppable } from "../entries/stoppable.ts";
import { range, type StoreReader } from "../entries/store_reader.ts";
import type { Verification } from "../entries/verify.ts";
import type { FormatInterpreter } from "../formats/interpreter.ts";
import { parseAll } from "../formats/parse_entry.ts";
import { openFileIndex } from "./file_index.ts";
import {
  type BioIndexedFileOptions,
  FILE_RULES,
  type Indices,
  type Interpreter,
  type Keys,
  type ReadResult,
  reportingProgress,
} from "./file_options.ts";
import { Selection } from "./selection.ts";

const SIGNAL_RULE = { signal: TASK_RULES.signal };
const LOOKUP_RULE = { namespace: FETCH_RULES.namespace, ...SIGNAL_RULE };

/**
 * The entries of one text file, by index or by key, without loading it. Keys match exactly and may
 * repeat; a key's entries come in file order. `Result` is what `read` gives, which follows from the
 * `format` or `interpreter` that the file is opened with.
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
export class BioIndexedFile<Result = unknown> {
  /** The data file's path. */
  readonly inputFile: string;
  /** Whether entries can be asked for by key. */
  readonly indexedByKeys: boolean;
  /** False if the index was loaded into memory. */
  readonly memoryMappedIndex: boolean;
  readonly #reader: StoreReader;
  readonly #selection: Selection;
  /** The format's parser of one entry, and of the joined text of any number. */
  readonly #parseEntry?: Interpreter;
  readonly #ownParser?: Interpreter;
  readonly #iterators: OpenIterators;
  #interpreter?: Interpreter;
  #closed = false;

  private constructor(
    selection: Selection,
    options: BioIndexedFileOptions,
    inputFile: string,
  ) {
    checkOpened(selection instanceof Selection, "BioIndexedFile");
    const { reader } = selection, format = reader.format!;
    this.#reader = reader;
    this.#selection = selection;
    this.#parseEntry = format.parse && ((text) => format.parse!(text));
    this.#ownParser = format.parse && ((text) => parseAll(format, text));
    this.#interpreter = options.interpreter ?? this.#ownParser;
    this.#iterators = new OpenIterators(nameOf(inputFile));
    this.inputFile = inputFile;
    this.indexedByKeys = options.indexedByKeys ?? true;
    this.memoryMappedIndex = options.memoryMappedIndex ?? true;
  }

  /**
   * Opens a file, first building its index unless a sound one is there. Format options that are
   * left out are taken from that index. A file on a web server needs its index there already.
   *
   * @throws {FormatError} If the file breaks its format, or that cannot be told.
   * @throws {NotAStoreError} If something else is where the index belongs, or a needed one is missing.
   * @throws {StaleIndexError} If the index is stale and may not be built again.
   */
  static open<Result>(
    file: string | URL,
    options: BioIndexedFileOptions & { interpreter: (text: string) => Result },
  ): Promise<BioIndexedFile<Result>>;
  /** With a format named or given, `read` gives an array of its records, or its text. */
  static open<const Given extends string | FormatInterpreter>(
    file: string | URL,
    options: BioIndexedFileOptions & { format: Given },
  ): Promise<BioIndexedFile<ReadResult<Given>>>;
  /** With the format left to the file's index or content. */
  static open(file: string | URL, options?: BioIndexedFileOptions): Promise<BioIndexedFile>;
  static async open(
    file: string | URL,
    options: BioIndexedFileOptions = {},
  ): Promise<BioIndexedFile> {
    const path = toLocation("path", file);
    checkOptions(options, FILE_RULES);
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
    if (this.#closed) throw closedError(nameOf(this.inputFile));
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

  /**
   * The text of these entries, joined in the order asked.
   * @throws {ArgumentError} If an index is out of range.
   */
  async getEntryByIndex(indices: Indices, options: { signal?: AbortSignal } = {}): Promise<string> {
    checkOptions(options, SIGNAL_RULE);
    using _held = this.#hold();
    return await this.#reader.joinedText(
      this.#selection.batches(indices, options.signal),
      options.signal,
    );
  }

  /** The text of all entries of these keys, in the order asked. An unknown key adds nothing. */
  async getEntryByKey(keys: Keys, options?: FetchOptions): Promise<string> {
    const text = this.#isPlainLookup(keys, options) ? this.#reader.textNow(keys) : undefined;
    if (text !== undefined) return text;
    using _held = this.#hold();
    return await this.#reader.joinedText(this.#byKey(keys, options), options?.signal);
  }

  /** Like `getEntryByIndex` in bounded memory: the file's own bytes, in chunks. */
  streamByIndex(
    indices: Indices,
    options: { signal?: AbortSignal } = {},
  ): AsyncIterableIterator<Uint8Array> {
    return this.#iterate(() => {
      checkOptions(options, SIGNAL_RULE);
      return this.#reader.stream(this.#selection.batches(indices, options.signal), options.signal);
    });
  }

  /** Like `getEntryByKey` in bounded memory: the file's own bytes, in chunks. */
  streamByKey(keys: Keys, options: FetchOptions = {}): AsyncIterableIterator<Uint8Array> {
    return this.#iterate(() => this.#reader.stream(this.#byKey(keys, options), options.signal));
  }

  /** The indices of all entries of these keys, and a mask that is true at each key's last one. */
  async getIndexByKey(
    keys: Keys,
    options: LookupOptions & { signal?: AbortSignal } = {},
  ): Promise<{ indices: number[]; mask: boolean[] }> {
    checkOptions(options, LOOKUP_RULE);
    using _held = this.#hold();
    this.#needKeys();
    const groups = await untilAborted(
      this.#selection.indicesOf(toStrings("keys", keys), options.namespace),
      options.signal,
    );
    const mask = groups.flatMap((group) => group.map((_, i) => i === group.length - 1));
    return { indices: groups.flat(), mask };
  }

  /** Every entry's key, in order, repeats included; or those that the options pick. */
  async getKeys(options: KeyListOptions = {}): Promise<string[]> {
    using _held = this.#hold();
    return (await Array.fromAsync(this.#keys(options))).flat();
  }

  /**
   * Streams the keys in arrays. They are those of `getKeys`; for a secondary namespace, the
   * distinct ones in byte order.
   */
  keyBatches(options: KeyListOptions = {}): AsyncIterableIterator<string[]> {
    return this.#iterate(() => this.#keys(options));
  }

  /** Another handle, to be closed too, over these entries in the order asked. None may repeat. */
  async getSubset(
    indicesOrKeys: Indices | Keys,
    options: LookupOptions & { signal?: AbortSignal } = {},
  ): Promise<BioIndexedFile<Result>> {
    using held = this.#hold();
    const wanted = indicesOrKeysIn(indicesOrKeys);
    checkOptions(options, areIndices(wanted) ? SIGNAL_RULE : LOOKUP_RULE);
    options.signal?.throwIfAborted();
    const repeat = firstRepeat<string | number>(wanted);
    if (repeat !== undefined) {
      const shown = typeof repeat === "string" ? `key ${quote(repeat)}` : `index ${repeat}`;
      throw new ArgumentError(`A subset cannot repeat an entry, but the ${shown} is given twice`);
    }
    const indices = areKeys(wanted) ? (await this.getIndexByKey(wanted, options)).indices : wanted;
    const subset = new BioIndexedFile<Result>(this.#selection.subset(indices), {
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
  async getDictionary(options: { signal?: AbortSignal } = {}): Promise<string[]> {
    checkOptions(options, SIGNAL_RULE);
    using _held = this.#hold();
    if (!this.#reader.format!.holdsAlignments) {
      throw new ArgumentError(`getDictionary is for SAM files, not for ${this.fileFormat}`);
    }
    const { referenceNames } = await import("./reference_names.ts");
    return await referenceNames(
      this.#reader,
      this.#selection.batches(range(0, this.numEntries)),
      options.signal,
    );
  }

  /**
   * What the interpreter makes of these entries: by default an array of the format's records.
   * With indices, the only option is `signal`.
   * @throws {FormatError} If an entry breaks its format.
   */
  async read<T = Result>(indicesOrKeys: Indices | Keys, options?: FetchOptions): Promise<T> {
    const parse = this.#interpreter === this.#ownParser ? this.#parseEntry : undefined;
    if (parse && this.#isPlainLookup(indicesOrKeys, options)) {
      const parsed = this.#reader.parsedNow(indicesOrKeys, parse);
      if (parsed !== undefined) return [parsed] as T;
    }
    return await this.#read(indicesOrKeysIn(indicesOrKeys), parse, options) as T;
  }

  /** Checks the whole index against the whole file, and throws at the first fault. */
  async verify(options: TaskOptions = {}): Promise<Verification> {
    checkOptions(options, TASK_RULES);
    using _held = this.#hold();
    return await this.#reader.verify(options);
  }

  /** Closes the files once the calls under way have finished. Unfinished iterators then throw; subsets stay open. */
  close(): Promise<void> {
    if (!this.#closed) this.#reader.snapshot.release();
    this.#closed = true;
    return this.#iterators.endAll();
  }

  /** Closes the handle at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** What `console.log` shows. */
  [INSPECT](): string {
    const { fileFormat, numEntries, indexFile } = this, closed = this.#closed || undefined;
    const inputFile = nameOf(this.inputFile);
    return showHandle("BioIndexedFile", { inputFile, fileFormat, numEntries, indexFile, closed });
  }

  /** Holds the index from the first step to the last, or until the handle is closed. */
  #iterate<T>(start: () => AsyncIterable<T>): AsyncGenerator<T> {
    const hold = () => this.#hold();
    return this.#iterators.track(async function* () {
      using _held = hold();
      yield* start();
    }());
  }

  #keys(options: KeyListOptions): AsyncGenerator<string[]> {
    checkOptions(options, KEY_LIST_RULES);
    this.#needKeys();
    return stoppable(this.#selection.keys(options), options.signal);
  }

  #hold() {
    return this[INTERNAL].reader.snapshot.retain();
  }

  #needKeys(): void {
    if (this.indexedByKeys) return;
    throw new ArgumentError(`${nameOf(this.inputFile)} was opened with indexedByKeys: false`);
  }

  #byKey(keys: Keys, options: FetchOptions = {}): AsyncGenerator<StoreRecord[]> {
    checkOptions(options, FETCH_RULES);
    this.#needKeys();
    return selectRecords(this.#reader, toStrings("keys", keys), options, this.#selection.narrow);
  }

  /** Whether a call asks for no more than one key of the whole file, which may need no wait. */
  #isPlainLookup(keys: unknown, options: object | undefined): keys is string {
    return typeof keys === "string" && options === undefined && !this.#closed &&
      this.indexedByKeys && this.#selection.numbers === undefined;
  }

  /** With `parse`, entry by entry, so that an error can name its line in the file. */
  async #read(
    wanted: number[] | string[],
    parse: Interpreter | undefined,
    options: FetchOptions = {},
  ): Promise<unknown> {
    using _held = this.#hold();
    checkOptions(options, areIndices(wanted) ? SIGNAL_RULE : FETCH_RULES);
    const selected = areKeys(wanted)
      ? this.#byKey(wanted, options)
      : this.#selection.batches(wanted, options.signal);
    if (!parse) {
      const interpreter = this.#interpreter,
        text = await this.#reader.joinedText(selected, options.signal);
      return interpreter ? interpreter(text) : text;
    }
    const batches: unknown[][] = [];
    for await (const records of selected) {
      batches.push(await this.#reader.allParsed(records, parse, options.signal));
    }
    return batches.flat();
  }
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

/** An empty list is neither these nor keys. */
function areIndices(wanted: number[] | string[]): boolean {
  return wanted.length > 0 && !areKeys(wanted);
}

function areKeys(wanted: number[] | string[]): wanted is string[] {
  return typeof wanted[0] === "string";
}
