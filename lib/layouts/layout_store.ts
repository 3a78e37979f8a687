// An index in another layout, behind the interface that an OBDA store has.
import type { Config } from "../../obda/config.ts";
import { findDataFile } from "../../obda/data_files.ts";
import { matchNamespace } from "../../obda/file_names.ts";
import { groupHits, type Hits, joinHits } from "../../obda/hits.ts";
import type { StoreRecord } from "../../obda/key_table.ts";
import { checksumOf } from "../core/checksum.ts";
import { ArgumentError, damagedIndex, FormatError, quote, type Warning } from "../core/errors.ts";
import type { LocalFile } from "../core/files.ts";
import { SharedResource } from "../core/shared_resource.ts";
import { slices } from "../core/slices.ts";
import { besideStore, DataSet } from "../entries/data_set.ts";
import type { IndexStore } from "../entries/index_store.ts";
import type { OtherLayout } from "../entries/layout.ts";
import { formatOf } from "../entries/reader_over.ts";
import type { Format } from "../formats/interpreter.ts";
import type { FormatOptions } from "../formats/registry.ts";
import { EMBOSS_FIELDS, type EmbossField } from "./emboss/fields.ts";
import type { KeyIndex, LayoutIndex } from "./layout_index.ts";
import { LayoutLookup } from "./layout_lookup.ts";
import { LayoutReader } from "./layout_reader.ts";
import type { Recognised } from "./recognise.ts";
import { openPart } from "./small_file.ts";

export interface LayoutStoreOptions extends FormatOptions {
  dataDir?: string;
  onWarning?(warning: Warning): void;
}

const OPENERS = {
  emboss: async () => (await import("./emboss/open_trees.ts")).openTrees,
  cdrom: async () => (await import("./emboss/open_cd_rom.ts")).openCdRom,
  tab: async () => (await import("./tab/open_tab.ts")).openTab,
};
/** An index file up to this size is checksummed on opening, if we wrote it. */
const ALWAYS_CHECKED = 1 << 20;

export class LayoutStore implements IndexStore {
  readonly address: string;
  readonly location: string;
  readonly config: Config;
  readonly index: LayoutIndex;
  readonly reader: LayoutReader;
  readonly onWarning?: (warning: Warning) => void;
  readonly #parts: LocalFile[];
  readonly #lookup: LayoutLookup;
  readonly #closers: (() => void)[] = [];
  readonly #files: SharedResource = new SharedResource(() => {
    for (const close of this.#closers) close();
    for (const part of this.#parts) part.close();
  });

  private constructor(
    path: string,
    index: LayoutIndex,
    parts: LocalFile[],
    { data, format, onWarning }:
      & { data: DataSet; format?: Format }
      & Pick<LayoutStoreOptions, "onWarning">,
  ) {
    this.address = this.location = path;
    this.index = index;
    this.onWarning = onWarning;
    this.#parts = parts;
    const [primaryNamespace, ...secondaryNamespaces] = this.namespaces;
    this.config = {
      name: index.name,
      format: format && (format.obdaName ?? format.name),
      primaryNamespace,
      secondaryNamespaces,
      files: index.files,
      manifest: index.manifest,
    };
    const needFormat = () => {
      if (format) return format;
      const message =
        `Cannot tell the format of the data of ${path}. Name it with --format (format)`;
      throw new FormatError(message, { path });
    };
    this.#lookup = new LayoutLookup({ index, location: path, data, format: needFormat, onWarning });
    this.reader = new LayoutReader(this, data, format);
  }

  static async open(
    { layout, path }: Recognised,
    options: LayoutStoreOptions,
  ): Promise<LayoutStore> {
    const { dataDir, onWarning } = options, parts: LocalFile[] = [];
    const open = (path: string) => {
      const part = openPart(path);
      parts.push(part);
      return part;
    };
    try {
      const index = (await OPENERS[layout]())(path, open, dataDir);
      const data = new DataSet({ location: path }, index.files, besideStore(path, dataDir));
      // Keys can be listed without the data.
      const sample = index.files.findIndex((file) =>
        file.size > 0 && findDataFile(file, path, dataDir)
      );
      const format = await formatOf({ ...index, location: path }, data, sample, options);
      const store = new LayoutStore(path, index, parts, { data, format, onWarning });
      await store.checkChecksums(undefined, ALWAYS_CHECKED);
      return store;
    } catch (error) {
      for (const part of parts) part.close();
      throw error;
    }
  }

  get layout(): OtherLayout {
    return this.index.layout;
  }

  get name(): string {
    return this.index.name;
  }

  get misfiled(): number {
    return this.#lookup.misfiled;
  }

  get count(): number {
    return this.keyIndex().count;
  }

  get namespaces(): string[] {
    return [...this.index.fields.keys()].map((field) => EMBOSS_FIELDS[field].namespace);
  }

  namespace(name?: string): string {
    return EMBOSS_FIELDS[this.#field(name)].namespace;
  }

  keyIndex(namespace?: string): KeyIndex {
    return this.index.fields.get(this.#field(namespace))!;
  }

  find(keys: readonly string[], namespace?: string): Promise<StoreRecord[][]> {
    return groupHits(keys.length, this.#lookup.hits(keys, this.#field(namespace)));
  }

  async primaryHits(keys: readonly string[]): Promise<Hits> {
    return joinHits(await Array.fromAsync(this.#lookup.hits(keys, this.#field())));
  }

  secondaryHits(keys: readonly string[], namespace: string): AsyncGenerator<Hits> {
    return this.#lookup.hits(keys, this.#field(namespace));
  }

  /** The records of keys that a listing gave. */
  storedHits(
    keys: readonly string[],
    namespace?: string,
    fits?: (token: string, query: number) => boolean,
  ): AsyncGenerator<Hits> {
    return this.#lookup.hits(keys, this.#field(namespace), true, fits);
  }

  async *keys(prefix = "", namespace?: string): AsyncGenerator<string[]> {
    const index = this.keyIndex(namespace);
    yield* slices(index.keys(index.fold(prefix)));
  }

  async *records(prefix = ""): AsyncGenerator<StoreRecord[]> {
    for await (const keys of this.keys(prefix)) {
      for await (const { records } of this.storedHits(keys)) yield records;
    }
  }

  async checkChecksums(signal?: AbortSignal, upTo = Infinity): Promise<void> {
    for (const part of this.#parts) {
      const written = this.index.manifest?.parts[part.path];
      if (!written) continue;
      if (part.size !== written.size) {
        throw damagedIndex(part.path, "it is not the size that it was written with");
      }
      if (part.size <= upTo && await checksumOf(part, signal) !== written.crc32) {
        throw damagedIndex(part.path, "it fails its checksum");
      }
    }
  }

  /** The index's own files. */
  get paths(): string[] {
    const parts = this.#parts.map(({ path }) => path);
    const parameters = parts.map((path) => path.replace(/\.(x\w\w)$/, ".p$1"));
    return [this.location, ...parts, ...parameters];
  }

  retain(): this {
    this.#files.retain();
    return this;
  }

  onClose(close: () => void): void {
    this.#closers.push(close);
  }

  release(): void {
    this.#files.release();
  }

  [Symbol.dispose](): void {
    this.release();
  }

  /** A namespace goes by our name for it, or by EMBOSS's. */
  #field(name?: string): EmbossField {
    const fields = [...this.index.fields.keys()], { namespaces, location: path } = this;
    if (name === undefined) return fields[0];
    const found = fields[namespaces.indexOf(matchNamespace(name, namespaces) ?? "")] ??
      fields.find((field) => [field, EMBOSS_FIELDS[field].cdRom].includes(name.toLowerCase()));
    if (found) return found;
    throw new ArgumentError(
      `${path} has no namespace ${quote(name)}; it has ${namespaces.join(", ")}`,
      { path },
    );
  }
}
