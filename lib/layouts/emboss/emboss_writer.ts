// Writes NAME.ent, and a tree with its parameters for each field.
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import type { StoreLock } from "../../../obda/store_folder.ts";
import type { StoreSettings } from "../../../obda/store_writer.ts";
import { type Crc32, loadCrc32 } from "../../core/checksum.ts";
import { ArgumentError, DamagedIndexError, quote } from "../../core/errors.ts";
import { absolutePath, realPath, statIfPresent } from "../../core/files.ts";
import { relativeTo } from "../../core/listed_paths.ts";
import type { TaskOptions } from "../../core/options.ts";
import type { IndexStore } from "../../entries/index_store.ts";
import { fieldsOf, keysIn } from "../../formats/shared/keys/key_options.ts";
import { TOKEN_FIELDS } from "../../formats/shared/keys/keyed_format.ts";
import type { LayoutStore } from "../layout_store.ts";
import { inTheWay, LayoutWriter } from "../layout_writer.ts";
import { head, recognise } from "../recognise.ts";
import {
  DEFAULT_DATE,
  DEFAULT_RELEASE,
  formatEntryList,
  readEntryList,
  treePaths,
} from "./entry_list.ts";
import { EMBOSS_FIELDS, type EmbossField, FIELD_NAMES } from "./fields.ts";
import { PRIMARY, putOffset } from "./pages.ts";
import {
  checkShape,
  DEFAULT_SIZES,
  formatParameters,
  readParameters,
  type TreeSizes,
} from "./parameters.ts";
import { TreeWriter } from "./tree_writer.ts";

/** What dbxfasta's qualifiers decide. */
export interface EmbossSettings {
  /** The trees to write. Default: one for each of the store's fields. */
  trees?: EmbossField[];
  sizes?(field: EmbossField): TreeSizes;
  compressed?: boolean;
  /** What file names count from. Default: the deepest folder that holds all the files. */
  directory?: string;
  release?: string;
  date?: string;
  /** Leaves other fields' trees in place while they are current, so that fields can be added. */
  keepsOtherTrees?: boolean;
  /** Hears what each tree took. */
  onTree?(field: EmbossField, tree: TreeWriter, keys: number): void;
}

/** EMBOSS takes the limit from the index, so where no resource sets one, few keys need be cut. */
const ROOMY: TreeSizes = {
  ...DEFAULT_SIZES,
  keyLimit: 100,
  pageSize: 4096,
  secondaryPageSize: 2048,
};
const SORT_BUDGET = 32 << 20;

export class EmbossWriter extends LayoutWriter {
  readonly #emboss: EmbossSettings;
  readonly #crc32: Crc32;
  readonly #names: string[];
  readonly #trees = new Map<EmbossField, TreeWriter>();
  readonly #byNamespace = new Map<string, TreeWriter>();
  /** The place of the entry added last. */
  readonly #location = new Uint8Array(12);
  readonly #locationView = new DataView(this.#location.buffer);

  private constructor(
    lock: StoreLock,
    settings: StoreSettings,
    paths: string[],
    emboss: EmbossSettings,
    crc32: Crc32,
  ) {
    super(lock, settings);
    this.#emboss = emboss;
    this.#crc32 = crc32;
    this.#names = relativeNames(paths, emboss.directory);
    const { sizes = () => ROOMY, compressed: isCompressed = true } = emboss;
    for (const field of emboss.trees ?? fieldsOf(keysIn(settings.notes)).map(treeFor)) {
      const { namespace, isKeyword } = EMBOSS_FIELDS[field];
      const shape = { ...sizes(field), isCompressed, idLimit: isKeyword && sizes("id").keyLimit };
      checkShape(field, shape);
      const tree = new TreeWriter(shape, join(lock.scratch, field), SORT_BUDGET);
      this.#trees.set(field, tree);
      this.#byNamespace.set(namespace, tree);
    }
  }

  static async create(
    lock: StoreLock,
    settings: StoreSettings,
    paths: string[],
    emboss: EmbossSettings = {},
  ): Promise<EmbossWriter> {
    return new EmbossWriter(lock, settings, paths, emboss, await loadCrc32());
  }

  /** Refuses to replace files that are not an index, and another program's index unless told to. */
  static checkReplaceable(path: string, peerToo = false): void {
    for (const [tree, parameters] of FIELD_NAMES.map((field) => pathsOf(path, field))) {
      if (!isAbsentOr(tree, (bytes) => bytes[0] === PRIMARY.root)) throw inTheWay(tree, "other");
      if (!isAbsentOr(parameters, (bytes) => /^(Type|Orde)/.test(String.fromCharCode(...bytes)))) {
        throw inTheWay(parameters, "other");
      }
    }
    if (!statIfPresent(path)) return;
    if (recognise(path)?.layout !== "emboss" || !statIfPresent(path)!.isFile) {
      throw inTheWay(path, "other");
    }
    if (!peerToo && !entryListIfSound(path)?.record) throw inTheWay(path, "peer");
  }

  /** The settings with which the index was built. */
  static settingsOf(store: IndexStore): EmbossSettings {
    const { location: path, index: { dataFolder: directory } } = store as LayoutStore;
    const { release, date } = readEntryList(path);
    const trees = FIELD_NAMES.filter((field) => statIfPresent(pathsOf(path, field)[1]));
    const shapes = new Map(trees.map((field) => [field, readParameters(pathsOf(path, field)[1])]));
    const sizes = (field: EmbossField) => shapes.get(field) ?? DEFAULT_SIZES;
    return {
      trees,
      sizes,
      compressed: shapes.get(trees[0])?.isCompressed,
      directory,
      release,
      date,
    };
  }

  add(id: Uint8Array, start: number, end: number, fileId: number, offset: number): void {
    this.#locationView.setUint32(putOffset(this.#locationView, 0, offset), fileId, true);
    this.#trees.get("id")?.addLocation(id, start, end, this.#location);
  }

  addSecondary(
    namespace: string,
    key: Uint8Array,
    start: number,
    end: number,
    id: Uint8Array,
    idStart: number,
    idEnd: number,
  ): void {
    const tree = this.#byNamespace.get(namespace);
    if (tree?.shape.idLimit === undefined) tree?.addLocation(key, start, end, this.#location);
    else tree.addId(key, start, end, id, idStart, idEnd);
  }

  async commit({ signal, onProgress, onWarning }: TaskOptions): Promise<void> {
    const path = this.lock.target;
    let done = 0;
    const { release = DEFAULT_RELEASE, date = DEFAULT_DATE, compressed = true } = this.#emboss;
    for (const [field, tree] of this.#trees) {
      onProgress?.({ phase: "write", done: done++, total: this.#trees.size });
      const [treePath, parametersPath] = pathsOf(path, field);
      const file = this.newFile(treePath, this.#crc32);
      const totals = await tree.write(file, signal);
      this.seal(EMBOSS_FIELDS[field].extension, file);
      this.stage(parametersPath, formatParameters(tree.shape, totals));
      this.#emboss.onTree?.(field, tree, totals.keys);
      if (tree.cut === 0) continue;
      const message =
        `${field} keys are cut to ${tree.shape.keyLimit} characters, which shortens ` +
        `${tree.cut} of them; the longest has ${tree.longest}`;
      onWarning?.({ code: "keys-cut", message, path });
    }
    const record = this.record({ compressed });
    this.stage(path, formatEntryList(path, { names: this.#names, release, date, record }));
    await this.install(this.#outdatedTrees(), signal);
  }

  override [Symbol.dispose](): void {
    super[Symbol.dispose]();
    for (const tree of this.#trees.values()) tree[Symbol.dispose]();
  }

  #outdatedTrees(): string[] {
    const path = this.lock.target;
    const hasSameFiles = this.#emboss.keepsOtherTrees && statIfPresent(path) &&
      entryListIfSound(path)?.names.join("\n") === this.#names.join("\n");
    const isCurrent = (tree: string) =>
      this.files.every(({ mtime, ctime }) =>
        Math.max(mtime!, ctime!) <= (statIfPresent(tree)?.mtime?.getTime() ?? 0)
      );
    return FIELD_NAMES.filter((field) => !this.#trees.has(field))
      .map((field) => pathsOf(path, field))
      .filter(([tree]) => !(hasSameFiles && isCurrent(tree))).flat();
  }
}

function pathsOf(entryList: string, field: EmbossField): [string, string] {
  return treePaths(entryList, EMBOSS_FIELDS[field].extension);
}

function treeFor(field: string): EmbossField {
  const tree = field === "id" ? field : TOKEN_FIELDS[field];
  if (tree) return tree;
  throw new ArgumentError(`An EMBOSS index has no place for the field ${field}`);
}

/** An empty file is what an interrupted dbxfasta leaves. */
function isAbsentOr(path: string, looksRight: (head: Uint8Array) => boolean): boolean {
  const info = statIfPresent(path);
  return !info || (info.isFile && (info.size === 0 || looksRight(head(path, 4))));
}

function entryListIfSound(path: string) {
  try {
    return readEntryList(path);
  } catch (error) {
    if (!(error instanceof DamagedIndexError)) throw error;
  }
}

function relativeNames(paths: string[], directory?: string): string[] {
  const files = paths.map(absolutePath);
  let folder = realPath(directory ?? dirname(files[0] ?? "."));
  const isOutside = (name: string) => name.startsWith(`..${sep}`) || isAbsolute(name);
  while (dirname(folder) !== folder && files.some((file) => isOutside(relative(folder, file)))) {
    folder = dirname(folder);
  }
  return files.map((path) => {
    const name = relativeTo(folder, path);
    if (!/^#|[\s\p{Cc}]/u.test(name)) return name;
    const cause = 'EMBOSS cannot open a file whose name has white space or begins with "#"';
    throw new ArgumentError(`Cannot index ${quote(path)}: ${cause}`, { path });
  });
}
