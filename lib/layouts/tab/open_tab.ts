// Opens BioJava's TabIndexStore. Its index is unsorted, so it is read whole and sorted in memory.
import { basename, dirname, join } from "node:path";
import { sortByKey } from "../../../obda/sort/radix_sort.ts";
import { compareBytes, CR, decodeText, encodeText, LF, TAB } from "../../core/bytes.ts";
import { damagedIndex } from "../../core/errors.ts";
import { type LocalFile, realPath, statIfPresent } from "../../core/files.ts";
import type { KeyIndex, LayoutIndex, Location } from "../layout_index.ts";
import { listByName } from "../own_record.ts";
import { readStoreFile } from "./store_file.ts";

const MAX_INDEX_SIZE = 2 ** 31 - 1;
/** The sort has no room for more, and neither has an index of that size for so many different ids. */
const MAX_LINES = 130e6;
const SEMICOLON = 59;

/** Lines of `file TAB offset TAB id`. */
class TabIndex implements KeyIndex {
  readonly count: number;
  readonly limit = Infinity;
  readonly #bytes: Uint8Array;
  /** Where the ids begin, in their order. Each now ends in a tab. */
  readonly #ids: Uint32Array;

  constructor(file: LocalFile, isEmbl: boolean) {
    if (file.size > MAX_INDEX_SIZE) throw damagedIndex(file.path, "it is far too large");
    const bytes = this.#bytes = new Uint8Array(file.size);
    file.readSync(bytes, 0);
    if (file.size > 0 && bytes.at(-1) !== LF) {
      throw damagedIndex(file.path, "its last line is cut short");
    }
    const ids = new Uint32Array(Math.floor(file.size / "0\t0\ta\n".length));
    let count = 0;
    for (let at = 0; at < bytes.length; count++) {
      const lineEnd = bytes.indexOf(LF, at), start = afterNumber(bytes, afterNumber(bytes, at));
      let end = bytes[lineEnd - 1] === CR ? lineEnd - 1 : lineEnd;
      // BioJava keeps the semicolon of a modern ID line.
      if (isEmbl && bytes[end - 1] === SEMICOLON) end--;
      if (!(start < end)) throw damagedIndex(file.path, `line ${count + 1} is malformed`);
      bytes[end] = TAB;
      ids[count] = start;
      at = lineEnd + 1;
    }
    if (count > MAX_LINES) throw damagedIndex(file.path, "it has far too many lines");
    this.count = count;
    this.#ids = ids.subarray(0, count);
    sortByKey(bytes, this.#ids);
  }

  fold(text: string): string {
    return text;
  }

  keysFor(token: string): string[] {
    return token.endsWith(";") ? [token, token.slice(0, -1)] : [token];
  }

  *find(key: string): Generator<Location> {
    for (let i = this.#lowerBound(key); i < this.count && this.#id(i) === key; i++) {
      const [offset, before] = numberBefore(this.#bytes, this.#ids[i]);
      yield { offset, fileId: numberBefore(this.#bytes, before)[0] };
    }
  }

  *keys(prefix: string): Generator<string> {
    for (let i = this.#lowerBound(prefix), previous; i < this.count; i++) {
      const id = this.#id(i);
      if (!id.startsWith(prefix)) return;
      if (id !== previous) yield id;
      previous = id;
    }
  }

  #id(i: number): string {
    return decodeText(this.#bytes, this.#ids[i], this.#bytes.indexOf(TAB, this.#ids[i]));
  }

  #lowerBound(key: string): number {
    const wanted = encodeText(key), bytes = this.#bytes;
    let low = 0;
    for (let high = this.count; low < high;) {
      const middle = (low + high) >>> 1, start = this.#ids[middle];
      const order = compareBytes(bytes, start, bytes.indexOf(TAB, start), wanted, 0, wanted.length);
      if (order < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

const isDigit = (byte: number) => byte >= 48 && byte <= 57;

/** The position after a number and its tab, or NaN if they are not at `from`. */
function afterNumber(bytes: Uint8Array, from: number): number {
  let at = from;
  while (isDigit(bytes[at])) at++;
  return at > from && at - from < 16 && bytes[at] === TAB ? at + 1 : NaN;
}

/** The number whose tab precedes `position`, and where it begins. */
function numberBefore(bytes: Uint8Array, position: number): [value: number, start: number] {
  let value = 0, at = position - 2;
  for (let scale = 1; isDigit(bytes[at]); scale *= 10) value += (bytes[at--] - 48) * scale;
  return [value, at + 1];
}

export function openTab(
  path: string,
  open: (part: string) => LocalFile,
  dataDir?: string,
): LayoutIndex {
  const { name, format, indexFile, files, record } = readStoreFile(path);
  // The one beside the store first, so that a copy of the two reads the copy.
  const beside = join(dirname(realPath(path)), basename(indexFile));
  const file = open(statIfPresent(beside) || !statIfPresent(indexFile) ? beside : indexFile);
  const written = record?.manifest.parts.index;
  return {
    layout: "tab",
    name: name || basename(path),
    format,
    files: record?.files ?? files.map((listed) => listByName(listed, path, dataDir)),
    manifest: record && { ...record.manifest, parts: written ? { [file.path]: written } : {} },
    fields: new Map([["id", new TabIndex(file, format === "embl")]]),
  };
}
