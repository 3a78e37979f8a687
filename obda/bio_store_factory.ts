import { basename, join } from "node:path";
import { ArgumentError, NotAStoreError, quote } from "../lib/core/errors.ts";
import { resolvePath } from "../lib/core/files.ts";
import { INSPECT, showHandle } from "../lib/core/handles.ts";
import { LOCAL_PATH, toLocation } from "../lib/core/locations.ts";
import {
  checkOptions,
  checkValue,
  POSITIVE_INTEGER,
  STORE_NAME,
  TASK_RULES,
  type TaskOptions,
} from "../lib/core/options.ts";
import { BioStore } from "./bio_store.ts";
import { CONFIG_KEYS, parseFormat } from "./config.ts";
import { CONFIG_FILE, NAMESPACE, primaryFile, secondaryFile } from "./file_names.ts";
import { checkReplaceable, occupant, StoreLock } from "./store_folder.ts";

/** What a new store is to be. */
export interface BioStoreFactoryOptions {
  /** The store's folder. */
  location: string | URL;
  /** Default: the folder's name. */
  name?: string;
  /** `fasta`, `swiss`, `embl`, `genbank`, an OBDA format URN, or a name of your own. */
  sequenceFormat?: string;
  /** Default: `ID`. */
  primaryNamespace?: string;
  /** Namespaces, as names or as names with the most bytes that a key may have. */
  keys?: readonly string[] | Record<string, number | undefined>;
  /** Whether to replace a store that is there already. Default: false. */
  overwrite?: boolean;
}

/**
 * Makes empty OBDA stores, to be filled through `BioStore` or `IndexedSequenceDB`.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { BioStoreFactory } from "@flatdex/flatdex";
 *
 * const factory = new BioStoreFactory({ location: "kinases", sequenceFormat: "fasta" });
 * await using store = await factory.addKey("ACC").createBioStore();
 * assert.deepEqual([factory.getStoreName(), store.secondaryNamespaces], ["kinases", ["ACC"]]);
 * ```
 */
export class BioStoreFactory {
  /** The `config.dat` key of the store's name. */
  static readonly STORE_NAME: string = CONFIG_KEYS.name;
  /** The `config.dat` key of the data's format. */
  static readonly SEQUENCE_FORMAT: string = CONFIG_KEYS.format;
  /** The `config.dat` key of the primary namespace. */
  static readonly PRIMARY_KEY_NAME: string = CONFIG_KEYS.primary;
  /** The `config.dat` key of the secondary namespaces. */
  static readonly KEYS: string = CONFIG_KEYS.secondary;

  readonly #options: BioStoreFactoryOptions;
  readonly #location: string;
  readonly #keys = new Map<string, number | null>();

  /** Collects the settings. Nothing is written until `createBioStore`. */
  constructor(options: BioStoreFactoryOptions) {
    checkOptions(options, {
      location: LOCAL_PATH,
      name: STORE_NAME,
      sequenceFormat: ["one word", (value) => typeof value === "string" && /^[!-~]+$/.test(value)],
      primaryNamespace: NAMESPACE,
      keys: ["a list or an object", (value) => typeof value === "object" && value !== null],
      overwrite: "boolean",
    });
    this.#location = toLocation("location", options.location, LOCAL_PATH);
    this.#options = { ...options };
    const { keys = [] } = options;
    if (Array.isArray(keys)) keys.forEach((name) => this.addKey(name));
    else Object.entries(keys).forEach(([name, byteLength]) => this.addKey(name, byteLength));
  }

  /** The path of a store's `config.dat`. */
  static makeConfigFile(location: string | URL): string {
    return join(toLocation("location", location, LOCAL_PATH), CONFIG_FILE);
  }

  /** The path of a store's primary key file. */
  static makePrimaryKeyFile(location: string | URL, namespace: string): string {
    checkValue("namespace", namespace, NAMESPACE);
    return join(toLocation("location", location, LOCAL_PATH), primaryFile(namespace));
  }

  /** The path of the index of a secondary namespace. */
  static makeSecondaryFile(location: string | URL, namespace: string): string {
    checkValue("namespace", namespace, NAMESPACE);
    return join(toLocation("location", location, LOCAL_PATH), secondaryFile(namespace));
  }

  /** BioJava's width for primary records. Ours are only as wide as the widest record. */
  static calculatePrimRecLen(idLength: number): number {
    const tabs = 3, fileDigits = 4, offsetDigits = 19, lengthDigits = 10;
    return idLength + tabs + fileDigits + offsetDigits + lengthDigits;
  }

  /** The width of a secondary record with a key and an id of these lengths. */
  static calculateSecRecLen(keyLength: number, idLength: number): number {
    return keyLength + 1 + idLength;
  }

  /** Declares a namespace. A key longer than `byteLength` is then an error, never cut. */
  addKey(name: string, byteLength?: number): this {
    checkValue("A namespace", name, NAMESPACE);
    if (byteLength !== undefined) checkValue("byteLength", byteLength, POSITIVE_INTEGER);
    this.#keys.set(name, byteLength ?? null);
    return this;
  }

  /** Takes a declared namespace back. */
  removeKey(name: string): this {
    if (!this.#keys.delete(name)) throw new ArgumentError(`No key ${quote(name)} was added`);
    return this;
  }

  /** The declared namespaces, in the order added. */
  getKeys(): string[] {
    return [...this.#keys.keys()];
  }

  /** The store's name: the one given, or else its folder's. */
  getStoreName(): string {
    return this.#options.name || basename(resolvePath(this.#location));
  }

  /** The store's folder, as a path. */
  getStoreLocation(): string {
    return this.#location;
  }

  /** The format as it was given, if one was. */
  getSequenceFormat(): string | undefined {
    return this.#options.sequenceFormat;
  }

  /** The primary namespace. */
  getPrimaryKey(): string {
    return this.#options.primaryNamespace ?? "ID";
  }

  /** What `console.log` shows. */
  [INSPECT](): string {
    return showHandle("BioStoreFactory", {
      location: this.#location,
      name: this.getStoreName(),
      sequenceFormat: this.getSequenceFormat(),
      primaryNamespace: this.getPrimaryKey(),
      keys: this.getKeys(),
    });
  }

  /**
   * Writes the empty store and opens it.
   *
   * @throws {NotAStoreError} If something is there that it may not replace.
   */
  async createBioStore(options: TaskOptions = {}): Promise<BioStore> {
    checkOptions(options, TASK_RULES);
    const { name, sequenceFormat, overwrite } = this.#options, location = this.#location;
    using lock = await StoreLock.acquire(location, options);
    checkReplaceable(location, overwrite);
    if (!overwrite && occupant(location) !== "nothing") {
      const message = `Cannot create ${location}: a store is there. Set overwrite to replace it`;
      throw new NotAStoreError(message, { path: location });
    }
    const { StoreWriter } = await import("./store_writer.ts");
    using writer = await StoreWriter.create(lock, {
      name,
      ...(sequenceFormat ? parseFormat(sequenceFormat) : {}),
      primaryNamespace: this.getPrimaryKey(),
      keyLengths: Object.fromEntries(this.#keys),
    });
    await writer.commit(options);
    return await BioStore.open(location);
  }
}
